"""The resampler alone, on tones, whose value at any time is known."""

import numpy as np
import pytest

import stages

INSIDE = slice(200, -200)


def tone(cycles_per_sample, times):
    return np.exp(2j * np.pi * cycles_per_sample * times)


@pytest.mark.parametrize("step", [0.0625, 0.4, 1, 1 + 1e-4, 1.25, 3.885, 16])
@pytest.mark.parametrize("share_of_rate", [0.05, -0.35])
def test_a_tone_in_the_band_is_interpolated(simd_target, step, share_of_rate):
    frequency, delay = share_of_rate / max(step, 1), 2.37
    got = stages.resample(tone(frequency, np.arange(20_000)), step, delay)
    wanted = tone(frequency, np.arange(len(got)) * step - delay)
    assert len(got) == pytest.approx((20_000 + delay) / step, abs=1 + 4 / step)
    assert np.abs(got - wanted)[INSIDE].max() < 3e-3


@pytest.mark.parametrize("step", [2, 3.885, 16])
def test_a_tone_that_would_alias_into_the_band_is_rejected(step):
    got = stages.resample(tone(0.65 / step, np.arange(20_000)), step)
    assert 20 * np.log10(np.abs(got[INSIDE]).max()) < -62
