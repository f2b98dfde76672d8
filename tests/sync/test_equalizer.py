"""The equaliser alone: trained on 192 symbols, and judged on the 2000 that follow."""

import numpy as np
import pytest
from scipy.stats import unitary_group

import stages
from support.pulses import error_db, random_symbols, samples_of, with_noise

TRAINING, COUNT, START = 192, 2192, 40


def loss_db(rng, channel, snr_db):
    """The error over that of a matched filter on a clean channel, as the mean of six frames."""
    errors = []
    for _ in range(6):
        x = random_symbols(rng, COUNT)
        y = with_noise(rng, channel(x), snr_db, sps=2)
        got = np.array(stages.equalize(y, COUNT, START, x[:, :TRAINING]))
        errors.append(error_db(got[:, TRAINING:], x[:, TRAINING:]))
    return np.mean(errors) - (10 * np.log10(2) - snr_db)


def test_a_flat_channel_pays_next_to_nothing_for_the_other_taps(rng):
    # Least squares on all 32 taps would cost 0.8 dB.
    mixing = unitary_group.rvs(2, random_state=rng)
    assert loss_db(rng, lambda x: mixing @ samples_of(x, START), 20) < 0.2


@pytest.mark.parametrize("skew", [0.25, -0.5, 0.5])
def test_skew_is_undone(rng, skew):
    def channel(x):
        late = samples_of(x, START + 2 * skew)[1]
        return np.array([samples_of(x, START)[0, : 2 * COUNT + 60], late[: 2 * COUNT + 60]])

    assert loss_db(rng, channel, 22) < 0.7


@pytest.mark.parametrize("delay", [0.5, 1, 2])
def test_an_echo_is_undone(rng, delay):
    def channel(x):
        direct, echo = (samples_of(x, START + d)[:, : 2 * COUNT + 60] for d in (0, 2 * delay))
        return direct + 0.178j * echo

    # Left alone, the echo would stand 4 dB over the noise.
    assert loss_db(rng, channel, 22) < 1


def test_a_dead_branch_leaves_the_other_usable(rng):
    x = random_symbols(rng, COUNT)
    got = np.array(
        stages.equalize(samples_of(x, START) * [[1], [0]], COUNT, START, x[:, :TRAINING])
    )
    assert np.isfinite(got).all() and error_db(got[:1], x[:1]) < -35
