"""Keeps a small, weighted sample of the measured channel matrices, for computing the theory.

Under fading, the rare deep fades cause nearly all the errors, and a plain random sample would miss
them. So the sample is stratified: frames fall into classes by the SNRs of the channel's two
eigenmodes, and each class keeps a few examples.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..analysis.geometry import Points, Reals

_WEAK_STEP_DB, _STRONG_STEP_DB = 1.5, 3
_EXAMPLES = 4


class Channels(NamedTuple):
    """Gram matrices Hᴴ H, scaled to a weighted mean gain of 1. The weights add up to 1."""

    grams: Points
    weights: Reals

    def matrices(self) -> Points:
        """Returns an H for each Gram matrix. In white noise it is equivalent to the measured H."""
        powers, directions = np.linalg.eigh(self.grams)
        return np.sqrt(np.maximum(powers, 1e-6))[..., None] * directions.conj().swapaxes(1, 2)


@dataclass
class _Class:
    frames: int = 0
    power_sum: float = 0
    examples: list[Points] = field(default_factory=list)


class ChannelSample:
    def __init__(self) -> None:
        self._rng = np.random.default_rng(0)
        self._classes: dict[tuple[int, int], _Class] = {}

    def add(self, gram: Points) -> None:
        weak_db, strong_db = 10 * np.log10(np.maximum(np.linalg.eigvalsh(gram), 1e-2))
        key = (round(weak_db / _WEAK_STEP_DB), round(strong_db / _STRONG_STEP_DB))
        alike = self._classes.setdefault(key, _Class())
        power = np.trace(gram).real / 2
        alike.frames += 1
        alike.power_sum += power
        # Reservoir sampling gives each frame of the class the same chance of being kept.
        if len(alike.examples) < _EXAMPLES:
            alike.examples.append(gram / power)
        elif (place := int(self._rng.integers(alike.frames))) < _EXAMPLES:
            alike.examples[place] = gram / power

    def channels(self) -> Channels:
        classes = [self._classes[key] for key in sorted(self._classes)]
        frames = sum(each.frames for each in classes)
        mean_power = sum(each.power_sum for each in classes) / frames
        grams, weights = [], []
        for each in classes:
            grams += [gram * each.power_sum / each.frames / mean_power for gram in each.examples]
            weights += [each.frames / frames / len(each.examples)] * len(each.examples)
        return Channels(np.array(grams), np.array(weights))
