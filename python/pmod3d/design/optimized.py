"""Designs a packing for use without a code, such as the built-in "optimized" packings.

A ring is one state with its N phases. The design has four steps:

1. From many random starts, the rings repel each other to maximise the minimum distance.
2. The packings with the largest minimum distance get bit labels.
3. Their rings move again, giving up a little distance for a lower union bound.
4. The packing that needs the lowest SNR is kept.
"""

import itertools
from dataclasses import dataclass

import numpy as np

from .._native import constellation
from ..analysis.bounds import required_snr
from ..analysis.labels import gray
from ..analysis.snr import HIGHEST_DB
from . import rings
from .labeling import assign_labels, assign_phase_steps
from .rings import NO_CHANNEL, States

# For each number of states: the random starts, how many of them get labels, and the tabu steps.
EFFORT = {
    2: (4, 2, 20),
    4: (12, 6, 50),
    8: (60, 24, 300),
    16: (80, 20, 1500),
    32: (160, 12, 4000),
    64: (50, 6, 8000),
    128: (20, 3, 15_000),
    256: (8, 2, 15_000),
}
# The result keeps at least this fraction of the largest minimum distance that was found.
KEPT_DISTANCE = 0.998
# A smaller gain in SNR does not justify a loss of distance. Nor does it justify leaving the paper's
# packing, which suits the cascade receiver.
WORTHWHILE_DB = 0.01
USUAL_BER = 1e-5


@dataclass(frozen=True)
class _Task:
    phases: int
    channel: States
    # The design minimises the SNR at which the union bound falls to this BER.
    ber: float

    def distance(self, states: States) -> float:
        return rings.smallest_distance(states, self.phases, self.channel)

    def needed_snr_db(self, states: States) -> float:
        rotated = states[:, None] * rings.phasors(self.phases)[np.argsort(gray(self.phases)), None]
        return required_snr(rotated.reshape(-1, 2), self.ber, self.channel)

    def spread(self, count: int, rng: np.random.Generator) -> States:
        states = rng.normal(size=(count, 4)).view(complex)
        first = (count * self.phases) ** (2 / 3) * rng.uniform(0.3, 2)
        for sharpness in first * 4.0 ** np.arange(5):
            states = rings.descend(
                states, self.phases, rings.crowding(sharpness), 150, self.channel
            )
        return states

    def label(self, states: States, rng: np.random.Generator, steps: int) -> States:
        squared = rings.squared_distances(states, self.phases, self.channel)
        confusion = rings.confusion(squared, min(self.needed_snr_db(states), HIGHEST_DB))
        rotated = (
            states * rings.phasors(self.phases)[assign_phase_steps(confusion, rng, steps), None]
        )
        return rotated[np.argsort(assign_labels(confusion.sum(-1), rng, steps))]

    def polish(self, states: States, floor: float) -> States:
        for stiffness in (30.0, 1e3, 1e5):
            snr_db = min(self.needed_snr_db(states), HIGHEST_DB)
            # A soft penalty lets pairs come slightly too close, so it begins just above the
            # distance floor.
            cost = rings.error_rate(len(states), self.phases, snr_db, floor * 1.0005, stiffness)
            states = rings.descend(states, self.phases, cost, 200, self.channel)
        return states


def _lower_peaks(states: States, rng: np.random.Generator) -> States:
    """Rotates the whole sphere to lower the peak power on H and V. All distances are kept."""
    a, b = rng.normal(size=(2, 4000, 2)).view(complex)[..., 0]
    rotations = np.array([[a, b], [-b.conj(), a.conj()]]) / np.hypot(np.abs(a), np.abs(b))
    rotated = states @ rotations.T
    return np.ascontiguousarray(rotated[np.abs(rotated).max((1, 2)).argmin()])


def design(
    count: int, phases: int, seed: int = 0, channel: States | None = None, ber: float = USUAL_BER
) -> constellation:
    """Designs a packing of `count` states with `phases` phases each.

    `channel` must have a mean gain of 1. After that channel, the result needs no more SNR than the
    paper's packing for a union bound of `ber`. At USUAL_BER or below, its minimum distance is no
    smaller either.
    """
    rng = np.random.default_rng([seed, count, phases])
    starts, finalists, steps = EFFORT[count]
    task = _Task(phases, NO_CHANNEL if channel is None else channel, ber)
    paper = constellation(count, phases)
    papers_states = np.ascontiguousarray(paper.points()[::phases])

    found = [*(task.spread(count, rng) for _ in range(starts)), papers_states]
    found.sort(key=task.distance, reverse=True)
    floor = max(KEPT_DISTANCE * task.distance(found[0]), task.distance(papers_states))
    # At a high BER the nearest pairs do not cause most errors, so more distance may be given up.
    floor *= 1 if ber <= USUAL_BER else 0.5
    candidates = []
    for states in found[:finalists]:
        for _ in range(2):
            labelled = task.label(states, rng, steps)
            states = task.polish(labelled, floor)
            candidates += [x for x in (labelled, states) if task.distance(x) > floor - 1e-12]
    if not candidates:
        return paper
    needs = np.array([task.needed_snr_db(states) for states in candidates])
    best = max(
        itertools.compress(candidates, needs <= needs.min() + WORTHWHILE_DB), key=task.distance
    )
    if task.needed_snr_db(best) >= task.needed_snr_db(papers_states) - WORTHWHILE_DB:
        return paper
    # With a channel, rotating the sphere would change the distances, so the peaks are not lowered.
    return rings.as_constellation(_lower_peaks(best, rng) if channel is None else best, phases)
