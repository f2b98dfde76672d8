"""Trains of root-raised-cosine pulses at any timing, from the pulse's spectrum."""

import numpy as np
from scipy.integrate import trapezoid

from tools.trials.reference import complex_normal

_TIMES = np.linspace(-12, 12, 4801)
_BAND = np.linspace(0, 0.675, 2001)
_SPECTRUM = np.cos(np.pi / 0.7 * np.maximum(_BAND - 0.325, 0))
_WAVES = np.cos(2 * np.pi * np.outer(_TIMES, _BAND))
_PULSE = 2 * trapezoid(_SPECTRUM * _WAVES, _BAND)
_FILTERED_PULSE = 2 * trapezoid(_SPECTRUM**2 * _WAVES, _BAND)


def root_raised_cosine(times):
    return np.interp(times, _TIMES, _PULSE)


def random_symbols(rng, count):
    """Dual QPSK of energy 1, with shape (2, count)."""
    return 1j ** rng.integers(4, size=(2, count)) / np.sqrt(2)


def pulse_train(symbols, times, filtered=False):
    """The signal at `times`, in symbols from the first one; or the matched filter's output."""
    padded = np.pad(symbols, [(0, 0), (0, 1)])
    total = np.zeros((2, len(times)), complex)
    for offset in range(-12, 13):
        n = np.round(times).astype(int) + offset
        shape = np.interp(times - n, _TIMES, _FILTERED_PULSE if filtered else _PULSE)
        total += padded[:, np.where((n >= 0) & (n < symbols.shape[1]), n, -1)] * shape
    return total


def samples_of(symbols, start, clock_error=0):
    """Two a symbol. Symbol n is at sample start + 2 (1 + clock_error) n."""
    indices = np.arange(2 * symbols.shape[1] + 2 * int(start) + 20)
    return pulse_train(symbols, (indices - start) / (2 * (1 + clock_error)))


def with_noise(rng, signal, snr_db, sps=1):
    return signal + complex_normal(rng, *signal.shape) * np.sqrt(sps * 10 ** (-snr_db / 10))


def error_db(got, wanted):
    """Against symbols of energy 1."""
    return 10 * np.log10((np.abs(np.asarray(got) - wanted) ** 2).sum(0).mean())
