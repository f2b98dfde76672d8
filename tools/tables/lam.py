"""Lattice amplitude modulation, with labels. Writes data/lam.csv to standard output."""

import itertools

import numpy as np
from gnuradio.pmod3d.analysis.labels import hamming_table
from gnuradio.pmod3d.design.labeling import assign_labels
from numpy.typing import NDArray
from scipy.spatial.distance import pdist, squareform

Grid = NDArray[np.int64]


def _confusion(points: Grid) -> NDArray[np.float64]:
    """Pairwise error probabilities, but for a factor, near a BER of 1e-5."""
    squared = pdist(points, "sqeuclidean")
    return squareform(np.exp(-9 * (squared / squared.min() - 1)))


def lattice_cut(count: int, rng: np.random.Generator) -> Grid:
    """The points of D4 nearest a deep hole, seen from it: those whose coordinates have an odd sum.

    Of the last shell it takes opposite pairs, which keeps the mean at 0, with few neighbours.
    """
    grid = np.array([p for p in itertools.product(range(-3, 4), repeat=4) if sum(p) % 2])
    norms = (grid**2).sum(1)
    edge = np.sort(norms)[count - 1]
    inner = grid[norms < edge]
    half_shell = np.split(grid[norms == edge], 2)[0]
    pairs = (count - len(inner)) // 2

    def cut(order: Grid) -> Grid:
        return np.vstack([inner, half_shell[order[:pairs]], -half_shell[order[:pairs]]])

    def cost(order: Grid) -> float:
        points = cut(order)
        imbalance = abs(((points**2) @ [1, 1, -1, -1]).mean())
        return float(_confusion(points).sum() + imbalance)

    best = rng.permutation(len(half_shell))
    for _ in range(2000):
        order, swap = best.copy(), rng.integers(len(best), size=2)
        order[swap] = order[swap[::-1]]
        best = min(order, best, key=cost)
    return cut(best)


def in_label_order(points: Grid, rng: np.random.Generator, restarts: int) -> Grid:
    confusion, hamming = _confusion(points), hamming_table(len(points))
    orders = (np.argsort(assign_labels(confusion, rng, 100 * len(points))) for _ in range(restarts))
    return points[min(orders, key=lambda order: (confusion[np.ix_(order, order)] * hamming).sum())]


def main() -> None:
    print("M,label,re_h,im_h,re_v,im_v")
    for count in (1 << bits for bits in range(1, 9)):
        rng = np.random.default_rng([4, count])
        points = in_label_order(lattice_cut(count, rng), rng, 10 if count < 256 else 2)
        for label, point in enumerate(points):
            print(count, label, *point, sep=",")


if __name__ == "__main__":
    main()
