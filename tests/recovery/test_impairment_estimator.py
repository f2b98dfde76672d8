"""One impairment is put in, and the estimate must name it and nothing else."""

import numpy as np
import pytest
from gnuradio.pmod3d._native import stages
from scipy import stats

from support.air import Air, transmit
from support.faults import tone
from support.parts import buffer_of, find_frames

MIXING = stats.unitary_group.rvs(2, random_state=5)
NOTHING = {"spurs": [[], []], "swapped": [False, False], "lag": 0, "has_sender_skew": False}


def heard(rng, snr_db=15, **impairments):
    x = transmit([rng.bytes(300) for _ in range(10)])
    return Air(snr_db, mixing=MIXING, **impairments)(np.pad(x, ((0, 0), (300, 0))), rng)


def first_failure(y):
    found = find_frames(y)[0]
    return stages.suspect_frame(int(found.start), stages.decoder().decode(found)["snr_db"])


def estimate(y, *failure, **scope):
    found = stages.estimate_impairments(buffer_of(y), *failure, **scope)
    return found and {
        "spurs": [[round(spur.frequency, 4) for spur in branch] for branch in found.spurs],
        "swapped": found.swapped,
        "lag": found.lag,
        "has_sender_skew": found.has_sender_skew,
    }


@pytest.mark.parametrize("snr_db", [6, 25])
def test_a_sound_signal_gets_no_correction_even_if_it_is_too_weak(rng, snr_db):
    y = heard(rng, snr_db)
    assert estimate(y, first_failure(y)) is None


def test_a_strong_spur(rng):
    y = heard(rng)
    y[1] += 2 * tone(y.shape[1], -0.123)
    assert estimate(y) == NOTHING | {"spurs": [[], [-0.123]]}


def test_a_weak_spur_counts_only_if_it_mends_a_frame(rng):
    y = heard(rng, 25)
    y[0] += 0.1 * tone(y.shape[1], 0.05)
    assert estimate(y) is None
    assert estimate(y, first_failure(y)) == NOTHING | {"spurs": [[0.05], []]}


@pytest.mark.parametrize("swapped", [[True, False], [False, True], [True, True]])
def test_swapped_i_and_q(rng, swapped):
    y = heard(rng)
    y[swapped] = y[swapped].conj()
    assert estimate(y) == NOTHING | {"swapped": swapped}


@pytest.mark.parametrize("lag", [-5000, 333])
def test_a_long_delay_if_it_is_asked_to_search(rng, lag):
    y = np.pad(heard(rng), ((0, 0), (0, abs(lag))))
    y[int(lag > 0)] = np.roll(y[int(lag > 0)], abs(lag))
    assert estimate(y) == NOTHING | {"lag": lag}
    assert estimate(y, delays=stages.delay_search.never) is None


@pytest.mark.parametrize(
    ("skew", "cure"), [({"skew": 6}, {"lag": 12}), ({"tx_skew": 6}, {"has_sender_skew": True})]
)
def test_a_short_skew_is_cured_at_the_end_where_it_arose(rng, skew, cure):
    y = heard(rng, **skew)
    assert estimate(y, first_failure(y), delays=stages.delay_search.never) == NOTHING | cure
