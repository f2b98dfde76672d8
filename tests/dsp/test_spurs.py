"""Spectra and spurs, against NumPy and against what was put in."""

import numpy as np
import pytest

import stages
from tools.trials.faults import tone
from tools.trials.reference import complex_normal


@pytest.mark.parametrize(("count", "size"), [(8, 8), (100, 128), (4096, 4096)])
def test_the_spectrum_is_numpys(rng, count, size):
    x = complex_normal(rng, count)
    wanted = np.abs(np.fft.fft(x, size)) ** 2
    assert stages.power_spectrum(x, size) == pytest.approx(wanted, abs=1e-5 * wanted.max())


def test_spurs_are_found_with_their_levels(rng):
    x = complex_normal(rng, 32768) + 30 * tone(32768, 0.1234) + 0.5 * tone(32768, -0.3)
    frequencies, levels = zip(*stages.find_spurs(x), strict=True)
    assert frequencies == pytest.approx([0.1234, -0.3], abs=1e-6)
    assert levels == pytest.approx([900, 0.25], rel=0.05)


@pytest.mark.parametrize("gain", [1e-6, 1, 1e4])
@pytest.mark.parametrize("drift", [0, 1e-11])
def test_a_spur_60_decibels_up_is_cancelled_and_the_signal_kept(simd_target, rng, gain, drift):
    n = np.arange(100_000)
    signal = complex_normal(rng, len(n))
    x = signal + 1000 * np.exp(2j * np.pi * n * (0.07 + drift * n / 2))
    left = stages.cancel_spurs(gain * x, [0.07]) / gain - signal
    assert np.mean(np.abs(left[20_000:]) ** 2) < (0.05 if drift else 0.001)
