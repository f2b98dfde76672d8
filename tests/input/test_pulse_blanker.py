"""Pulses are set to zero, and nothing else is."""

import numpy as np
import pytest

import stages
from support.parts import chunks, contents
from tools.trials.air import Air, transmit
from tools.trials.motion import pulses
from tools.trials.reference import complex_normal


def blanked(y, sps=2, chunk=4096):
    given, blanker = stages.sample_buffer(0), stages.pulse_blanker(sps)
    for each in chunks(y, chunk):
        given.append(each)
        blanker.follow(given)
    return contents(blanker.output())


@pytest.mark.parametrize(("sps", "length"), [(2, 1), (2, 20), (8, 4)])
def test_pulses_go_and_the_rest_stays(rng, sps, length):
    clean = Air(15)(transmit([rng.bytes(1000)] * 10, sps=sps), rng, sps)
    added = pulses(rng, clean.shape, length, 40)
    y = (clean + added).astype(np.complex64)
    out = blanked(y, sps)
    is_zero, is_hit = out == 0, added[:, : out.shape[1]] != 0
    assert is_zero[is_hit].mean() > 0.97
    assert is_zero[~is_hit].mean() < 0.002
    assert np.array_equal(out[~is_zero], y[:, : out.shape[1]][~is_zero])
    assert np.array_equal(out, blanked(y, sps, chunk=77))
    assert stages.share_of_pulses(y, sps) == pytest.approx(0.01, rel=0.2)


@pytest.mark.parametrize("mode", ["2x1", "16x8"])
def test_the_shortest_bursts_in_deep_silence_are_no_pulses(rng, mode):
    bursts = [transmit([b"x"], mode, "none") for _ in range(50)]
    x = np.hstack([np.pad(burst, ((0, 0), (rng.integers(300, 900), 0))) for burst in bursts])
    assert stages.share_of_pulses(Air(60)(x, rng), 2) == 0


def test_noise_has_none(rng):
    assert stages.share_of_pulses(complex_normal(rng, 2, 100_000), 2) == 0
