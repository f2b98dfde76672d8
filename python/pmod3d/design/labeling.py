"""Bit labels for a set of points, so that likely confusions cost few bits."""

import numpy as np
from numpy.typing import NDArray


def hamming_table(count: int) -> NDArray[np.float64]:
    """The number of differing bits for each pair of labels below `count`."""
    labels = np.arange(count, dtype=np.uint8)
    return np.unpackbits((labels[:, None] ^ labels)[..., None], axis=-1).sum(-1).astype(float)


def assign_labels(
    confusion: NDArray[np.float64], rng: np.random.Generator, steps: int = 20_000
) -> NDArray[np.int64]:
    """Each point's label, minimising sum(confusion * bit difference) by tabu search.

    `confusion` is symmetric, and says how likely each pair of points is to be mixed up.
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
