"""Records the link's recent throughput, frame loss and SNR. This module needs no Qt."""

import threading
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

_BINS = 120
# Throughput and loss are averaged over this many bins. In a single bin, one frame more or less
# would make them jump.
_RECENT_BINS = 4
_FRAMES, _FAILED, _DELIVERED, _SNR_DB = range(4)


class Trends(NamedTuple):
    """A value for each time bin, oldest first. Loss and SNR are NaN where no frame came."""

    throughput: NDArray[np.float64]
    loss: NDArray[np.float64]
    snr_db: NDArray[np.float64]
    # What the throughput counts per second: "bit" or "symbol".
    unit: str


class TrendRecorder:
    """Sums the frames in time bins. One thread may add frames while another reads.

    Times are in seconds, and must all come from the same clock.
    """

    def __init__(self, seconds: float) -> None:
        self.seconds = seconds
        self.unit = "bit"
        self._bin_seconds = seconds / _BINS
        # One row of sums for each bin. The last row is the bin that is being filled.
        self._sums = np.zeros((_BINS + _RECENT_BINS, 4))
        self._newest: int | None = None
        self._first: int | None = None
        self._lock = threading.Lock()

    def _move_to(self, now: float) -> int:
        number = int(now / self._bin_seconds)
        passed = 0 if self._newest is None else min(number - self._newest, len(self._sums))
        if passed > 0:
            self._sums = np.roll(self._sums, -passed, 0)
            self._sums[-passed:] = 0
        self._newest = max(number, self._newest or number)
        return self._newest

    def add(self, now: float, crc_ok: bool, size: int, snr_db: float) -> None:
        with self._lock:
            number = self._move_to(now)
            self._first = number if self._first is None else self._first
            self._sums[-1] += [1, not crc_ok, size * crc_ok, snr_db]

    def trends(self, now: float) -> Trends:
        with self._lock:
            number = self._move_to(now)
            ended = self._sums[:-1].copy()
            age = 0 if self._first is None else number - self._first
        recent = np.lib.stride_tricks.sliding_window_view(ended, _RECENT_BINS, 0).sum(-1)
        single = ended[_RECENT_BINS - 1 :]
        throughput = recent[:, _DELIVERED] / (_RECENT_BINS * self._bin_seconds)
        throughput[: max(_BINS - age, 0)] = np.nan
        with np.errstate(invalid="ignore"):
            loss = recent[:, _FAILED] / recent[:, _FRAMES]
            return Trends(throughput, loss, single[:, _SNR_DB] / single[:, _FRAMES], self.unit)
