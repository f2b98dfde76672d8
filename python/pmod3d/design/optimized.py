"""The "optimized" packings. Writes data/optimized.csv to standard output.

Random rings repel each other in four dimensions. The widest packings get labels, and then give
up a little of their distance for a lower union bound. The one that needs the least SNR is kept.
"""

import itertools
import sys

import numpy as np

from .._native import constellation
from ..analysis.bounds import required_snr
from ..analysis.schemes import MODES
from . import rings
from .labeling import assign_labels, assign_turns
from .rings import States

# By the number of states: random starts, how many of them get labels, and tabu steps.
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
# The share of the greatest distance found that is never given up.
KEPT_DISTANCE = 0.998
# A smaller gain is worth neither distance nor leaving the paper's packing, which suits the cascade.
WORTHWHILE_DB = 0.01


def _as_constellation(states: States, phases: int) -> constellation:
    theta, phi, offsets = rings.angles_of(states)
    return constellation.from_angles(theta, phi, phases, offsets)


def _spread(count: int, phases: int, rng: np.random.Generator) -> States:
    states = rng.normal(size=(count, 4)).view(complex)
    for sharpness in (count * phases) ** (2 / 3) * rng.uniform(0.3, 2) * 4.0 ** np.arange(5):
        states = rings.descend(states, phases, rings.crowding(sharpness), 150)
    return states


def _label(states: States, phases: int, rng: np.random.Generator, steps: int) -> States:
    snr_db = required_snr(_as_constellation(states, phases))
    confusion = rings.confusion(rings.squared_distances(states, phases), snr_db)
    turned = states * rings.phasors(phases)[assign_turns(confusion, rng, steps), None]
    return turned[np.argsort(assign_labels(confusion.sum(-1), rng, steps))]


def _polish(states: States, phases: int, floor: float) -> States:
    for stiffness in (30.0, 1e3, 1e5):
        snr_db = required_snr(_as_constellation(states, phases))
        # A penalty lets pairs in a little, so it starts just outside the floor.
        cost = rings.error_rate(len(states), phases, snr_db, floor * 1.0005, stiffness)
        states = rings.descend(states, phases, cost, 200)
    return states


def _lower_peaks(states: States, rng: np.random.Generator) -> States:
    """Turns the whole sphere, which keeps every distance, to ease both amplifiers."""
    a, b = rng.normal(size=(2, 4000, 2)).view(complex)[..., 0]
    turns = np.array([[a, b], [-b.conj(), a.conj()]]) / np.hypot(np.abs(a), np.abs(b))
    turned = states @ turns.T
    return np.ascontiguousarray(turned[np.abs(turned).max((1, 2)).argmin()])


def design(count: int, phases: int, seed: int = 0) -> constellation:
    """No worse than the paper's packing, in distance or in the SNR for a bound of 1e-5."""
    rng = np.random.default_rng([seed, count, phases])
    starts, finalists, steps = EFFORT[count]
    paper = constellation(count, phases)

    def distance(states: States) -> float:
        return rings.smallest_distance(states, phases)

    found = [_spread(count, phases, rng) for _ in range(starts)]
    found.append(np.ascontiguousarray(paper.points()[::phases]))
    found.sort(key=distance, reverse=True)
    floor = max(KEPT_DISTANCE * distance(found[0]), paper.min_distance())
    candidates = []
    for states in found[:finalists]:
        for _ in range(2):
            labelled = _label(states, phases, rng, steps)
            states = _polish(labelled, phases, floor)
            candidates += [each for each in (labelled, states) if distance(each) > floor - 1e-12]
    if not candidates:
        return paper
    needs = np.array([required_snr(_as_constellation(states, phases)) for states in candidates])
    best = max(itertools.compress(candidates, needs < needs.min() + WORTHWHILE_DB), key=distance)
    made = _as_constellation(_lower_peaks(best, rng), phases)
    return made if required_snr(made) < required_snr(paper) - WORTHWHILE_DB else paper


def main() -> None:
    print("L,N,label,theta,phi,offset")
    for count, phases in MODES:
        c = design(count, phases)
        print(f"{c.mode()}: {c.min_distance():.4f}, {required_snr(c):.2f} dB", file=sys.stderr)
        for label, angles in enumerate(zip(*c.angles(), c.offsets(), strict=True)):
            print(count, phases, label, *(f"{angle:.12f}" for angle in angles), sep=",")


if __name__ == "__main__":
    main()
