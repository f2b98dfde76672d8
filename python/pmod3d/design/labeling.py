"""Assigns bit labels to points by tabu search, so that likely symbol errors cost few bits."""

import numpy as np
from numpy.typing import NDArray

from ..analysis.labels import hamming_table, phase_step_bits


def assign_phase_steps(
    confusion: NDArray[np.float64], rng: np.random.Generator, steps: int
) -> NDArray[np.int64]:
    """Chooses a rotation of each state's ring of phases, so that neighbours share phase labels.

    confusion[l, m, k] is the probability that state l is mistaken for state m, k phase steps
    further on. Rotating a ring by whole steps moves its labels but none of its points. The result
    is the number of steps for each state, after `steps` moves of a tabu search.
    """
    count, _, phases = confusion.shape
    rows, ring = np.arange(count), np.arange(phases)
    # pair[l, m, t] is the cost between states l and m when l is rotated t steps further than m.
    pair = confusion @ phase_step_bits(phases)[ring[:, None] - ring]
    pair[rows, rows] = 0
    phase_steps = np.zeros(count, np.int64)
    moved = pair.sum(1)
    barred_until = np.zeros((count, phases))
    best, best_cost = phase_steps.copy(), moved[:, 0].sum()
    for step in range(1, steps + 1 if phases > 1 else 0):
        change = np.where(barred_until < step, moved - moved[rows, phase_steps][:, None], np.inf)
        change[rows, phase_steps] = np.inf
        state, phase_step = divmod(int(np.argmin(change)), phases)
        barred_until[state, phase_steps[state]] = step + rng.integers(
            1, count * (phases - 1) // 2 + 2
        )
        moved += pair[:, state, ring - phase_step] - pair[:, state, ring - phase_steps[state]]
        phase_steps[state] = phase_step
        if moved[rows, phase_steps].sum() < best_cost - 1e-9:
            best, best_cost = phase_steps.copy(), moved[rows, phase_steps].sum()
    return best


def assign_labels(
    confusion: NDArray[np.float64], rng: np.random.Generator, steps: int = 20_000
) -> NDArray[np.int64]:
    """Returns each point's label, minimising sum(confusion * Hamming distance) by tabu search.

    `confusion` is symmetric, and gives the probability that each pair of points is confused.
    """
    count = len(confusion)
    weights = confusion * (1 - np.eye(count))
    hamming = hamming_table(count)
    labels = rng.permutation(count)
    apart = hamming[np.ix_(labels, labels)]
    # moved[i, j] is the cost of point i if it had the label of point j.
    moved = weights @ apart
    barred_until = np.where(np.eye(count), steps + 1, 0)
    best, best_cost = labels.copy(), np.trace(moved)
    for step in range(1, steps + 1):
        own = np.diag(moved)
        change = 2 * (moved + moved.T - own[:, None] - own + 2 * weights * apart)
        allowed = (barred_until < step) | (own.sum() + change < best_cost - 1e-9)
        i, j = divmod(int(np.argmin(np.where(allowed, change, np.inf))), count)
        barred_until[i, j] = barred_until[j, i] = step + rng.integers(1, 4 * count)
        moved += np.outer(weights[:, i] - weights[:, j], apart[j] - apart[i])
        pair, swapped = [i, j], [j, i]
        labels[pair], apart[pair] = labels[swapped], apart[swapped]
        apart[:, pair], moved[:, pair] = apart[:, swapped], moved[:, swapped]
        if np.trace(moved) < best_cost - 1e-9:
            best, best_cost = labels.copy(), np.trace(moved)
    return best
