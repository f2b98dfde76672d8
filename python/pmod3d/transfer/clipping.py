"""Finds clipping by the values that sit exactly on a channel's highest or lowest level."""

import math

import numpy as np

from ..recordings.formats import Samples

_LEAST_SHARE = 0.005
_FEWEST_VALUES = 1000


class _Rail:
    def __init__(self) -> None:
        self.level = -math.inf
        self.hits = 0

    def add(self, extreme: float, hits: int) -> None:
        if extreme > self.level:
            self.level = extreme
            self.hits = 0
        if extreme == self.level:
            self.hits += hits


class ClippingMeter:
    """For one channel."""

    def __init__(self) -> None:
        self._values = 0
        self._top = _Rail()
        self._bottom = _Rail()

    def add(self, samples: Samples) -> None:
        values = np.ascontiguousarray(samples).view(np.float32)
        if not len(values):
            return
        self._values += len(values)
        for rail, sign, extreme in [(self._top, 1, values.max()), (self._bottom, -1, values.min())]:
            # Silence is on no rail.
            if extreme:
                rail.add(sign * float(extreme), int(np.count_nonzero(values == extreme)))

    def share(self) -> float:
        """Of the values that clip, or 0 if they are too few to matter."""
        share = (self._top.hits + self._bottom.hits) / max(self._values, 1)
        is_flat = self._top.level == -self._bottom.level
        return (
            share if share >= _LEAST_SHARE and self._values >= _FEWEST_VALUES and not is_flat else 0
        )
