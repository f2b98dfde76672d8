"""Records the channel's metrics over time, and the spectrum, in a fixed amount of memory."""

import numpy as np
from numpy.typing import NDArray

from ..recordings.formats import Samples
from .frames import PatternFrame

METRICS = ("snr_db", "cfo_hz", "clock_ppm", "xpd_db", "pdl_db")
_MOST_BINS = 600
# A bin is shown only if its weight exceeds this fraction of the heaviest bin's. A bin that holds
# only weak frames would show their estimation noise and not the channel.
_LEAST_WEIGHT = 0.05
_SPECTRUM_BINS = 512
_SEGMENT_SPACING = 3000


class History:
    """Weighted means of the metrics in time bins. When the bins run out, pairs of them merge."""

    def __init__(self, symbol_rate: float) -> None:
        self._symbol_rate = symbol_rate
        self._start: float | None = None
        self._bin_seconds = 0.0
        # Each row is a bin: the sum of the weights, then weighted sums of the time and the METRICS.
        self._sums = np.zeros((_MOST_BINS, 2 + len(METRICS)))

    def add(self, frame: PatternFrame, seconds: float) -> None:
        if self._start is None:
            self._start = seconds
            self._bin_seconds = frame.burst_symbols / self._symbol_rate
        while seconds - self._start >= _MOST_BINS * self._bin_seconds:
            pairs = self._sums[0::2] + self._sums[1::2]
            self._sums = np.vstack([pairs, np.zeros_like(pairs)])
            self._bin_seconds *= 2
        attenuation_db = frame.mark.attenuation_db
        metrics = frame.metrics | {"snr_db": frame.metrics["snr_db"] + attenuation_db}
        # The error in each estimate grows with the attenuation.
        weight = 10 ** (-attenuation_db / 10)
        place = max(int((seconds - self._start) / self._bin_seconds), 0)
        self._sums[place] += weight * np.array([1, seconds, *map(metrics.get, METRICS)])

    def means(self) -> tuple[NDArray[np.float64], dict[str, NDArray[np.float64]]]:
        """Returns the bins' times in seconds, and each metric's mean in each bin.

        The SNR is what it would be without the pattern's attenuation.
        """
        weights = self._sums[:, 0]
        used = self._sums[weights > _LEAST_WEIGHT * weights.max()]
        times, *columns = (used[:, 1:] / used[:, :1]).T
        return times, dict(zip(METRICS, columns, strict=True))


class Spectrum:
    """Welch's estimate of the power spectral density, from about a sixth of the samples."""

    def __init__(self) -> None:
        self._window = np.hanning(_SPECTRUM_BINS + 1)[:-1]
        self._sums = np.zeros((2, _SPECTRUM_BINS))
        self._segments = 0

    def add(self, h: Samples, v: Samples) -> None:
        starts = np.arange(0, len(h) - _SPECTRUM_BINS + 1, _SEGMENT_SPACING)
        places = starts[:, None] + np.arange(_SPECTRUM_BINS)
        segments = np.array([h[places], v[places]])
        if len(starts) and np.isfinite(segments).all():
            self._sums += (np.abs(np.fft.fft(segments * self._window)) ** 2).sum(1)
            self._segments += len(starts)

    def density(self, sample_rate: float) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
        """Returns the frequencies in Hz, and the densities of H and V in dBFS/Hz."""
        scale = max(self._segments, 1) * (self._window**2).sum() * sample_rate
        frequencies = np.fft.fftshift(np.fft.fftfreq(_SPECTRUM_BINS, 1 / sample_rate))
        return frequencies, 10 * np.log10(np.fft.fftshift(self._sums, 1) / scale + 1e-25)
