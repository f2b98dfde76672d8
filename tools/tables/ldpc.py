"""The LDPC codes of frame version 1. Writes data/ldpc.csv to standard output.

Each rate has one base graph of 48 columns.
"""

import numpy as np
from gnuradio.pmod3d._native import link
from numpy.typing import NDArray

from .shifts import COLUMN_NAMES, Edge, choose_shifts, harm_of, staircase

COLUMNS = 48
# Of a cycle, at each doubling of the lifting size.
WEIGHTS = [4**doublings for doublings in range(6)]
# The degrees of the information columns. A few high degrees lower the threshold.
_DEGREES_BY_RATE = {
    "1/2": [10] * 7 + [4] * 2 + [3] * 15,
    "2/3": [9] * 7 + [4] * 4 + [3] * 21,
    "3/4": [8] * 8 + [4] * 6 + [3] * 22,
    "5/6": [7] * 7 + [4] * 12 + [3] * 21,
}
DEGREES = {link.code_rate(name).check_rows: degrees for name, degrees in _DEGREES_BY_RATE.items()}


def base_graph(rows: int, rng: np.random.Generator) -> NDArray[np.bool_]:
    """Keeps the rows level, and spreads the columns of low degree over different rows."""
    graph = np.zeros((rows, COLUMNS), bool)
    for edge in staircase(rows, COLUMNS - rows):
        graph[edge] = True
    for column, degree in enumerate(DEGREES[rows]):
        for _ in range(degree):
            frailty = 1 / np.maximum(graph.sum(0), 1) ** 2
            overlap = graph @ (frailty * graph[graph[:, column]].sum(0))
            cost = 0.3 * graph.sum(1) + overlap + 0.05 * rng.random(rows)
            graph[np.argmin(np.where(graph[:, column], np.inf, cost)), column] = True
    return graph


def design(rows: int, seed: int = 0) -> tuple[list[Edge], NDArray[np.int64]]:
    """The edges, and their shifts for each family."""
    rng = np.random.default_rng([seed, rows])
    graph = base_graph(rows, rng)
    degrees = graph.sum(0)
    fixed = staircase(rows, COLUMNS - rows)
    return choose_shifts(graph, fixed, lambda cycle: harm_of(cycle, degrees, 300), WEIGHTS, rng)


def main() -> None:
    print("rows,row,column," + COLUMN_NAMES)
    for rows in DEGREES:
        for edge, shifts in zip(*design(rows), strict=True):
            print(",".join(map(str, [rows, *edge, *shifts])))


if __name__ == "__main__":
    main()
