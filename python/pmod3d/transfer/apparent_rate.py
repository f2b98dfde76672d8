"""The samples a symbol that a signal seems to have, when none of its frames could be read."""

import numpy as np
from numpy.typing import NDArray

from ..recordings.formats import Samples

_EXCERPT_SAMPLES = 1 << 18
_FEWEST_SAMPLES = 1 << 12
_SEGMENTS = 32
# The line must stand this far over the median of its block of bins, which noise does not.
_LEAST_LINE = 40
_BLOCK = 128
# As shares of the symbol rate that the spectrum's width suggests.
_SEARCHED = (0.7, 1.4)


class LoudestExcerpt:
    """Keeps the strongest stretch of a stream, which is the likeliest to hold a signal."""

    def __init__(self) -> None:
        self._pieces: list[Samples] = []
        self._length = 0
        self._energy = 0.0
        self._loudest: list[Samples] = []
        self._loudest_energy = 0.0

    def add(self, h: Samples, v: Samples, energy: float) -> None:
        self._pieces.append(np.stack([h[:_EXCERPT_SAMPLES], v[:_EXCERPT_SAMPLES]]))
        self._length += len(h)
        self._energy += energy
        if self._energy > self._loudest_energy:
            self._loudest = self._pieces
            self._loudest_energy = self._energy
        if self._length >= _EXCERPT_SAMPLES:
            self._pieces = []
            self._length = 0
            self._energy = 0

    def samples(self) -> Samples:
        return np.hstack(self._loudest) if self._loudest else np.zeros((2, 0), np.complex64)


def _width(samples: NDArray[np.complex128]) -> float:
    """In cycles a sample. A raised cosine's area over its height is its symbol rate."""
    size = samples.shape[1] // _SEGMENTS
    segments = samples[:, : size * _SEGMENTS].reshape(-1, size) * np.hanning(size)
    powers = (np.abs(np.fft.fft(segments)) ** 2).mean(axis=0)
    # The median of neighbours takes out DC and tones.
    powers = np.sort(np.median([np.roll(powers, shift) for shift in range(-4, 5)], axis=0))
    excess = powers - powers[size // 8]
    cumulative = np.cumsum(np.maximum(excess, 0))
    height = excess[np.searchsorted(cumulative, cumulative[-1] / 2)]
    area = excess[excess > height / 4].sum()
    return float(area / height / size) if height > 0 else 0


def apparent_samples_per_symbol(excerpt: Samples) -> float | None:
    """From the line that shaped symbols leave in the spectrum of their power, if there is one."""
    if excerpt.shape[1] < _FEWEST_SAMPLES or not np.isfinite(excerpt).all():
        return None
    samples = excerpt.astype(np.complex128)
    samples -= samples.mean(axis=1, keepdims=True)
    size = samples.shape[1]
    first, last = (round(share * _width(samples) * size) for share in _SEARCHED)
    last = min(last, size // 2)
    if not 0 < first < last:
        return None
    power = (np.abs(samples) ** 2).sum(axis=0)
    spectrum = np.abs(np.fft.fft(power - power.mean())) ** 2
    blocks = spectrum[first : first + ((last - first) // _BLOCK + 1) * _BLOCK].reshape(-1, _BLOCK)
    lines = (blocks / (np.median(blocks, axis=1, keepdims=True) + 1e-300)).ravel()
    lines = lines[: last + 1 - first]
    return float(size / (first + lines.argmax())) if lines.max() > _LEAST_LINE else None
