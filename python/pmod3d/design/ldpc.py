"""The quasi-cyclic LDPC tables. Writes data/ldpc.csv to standard output.

Each rate has one base graph of 48 columns, and one set of shifts for each family of lifting
sizes Z = a * 2^j, with a from 8 to 15.
"""

import itertools

import numpy as np
from numpy.typing import NDArray

from .._native import link

COLUMNS = 48
FAMILIES = range(8, 16)
DOUBLINGS = 6
# The degrees of the information columns. A few high degrees lower the threshold.
_DEGREES_BY_RATE = {
    "1/2": [10] * 7 + [4] * 2 + [3] * 15,
    "2/3": [9] * 7 + [4] * 4 + [3] * 21,
    "3/4": [8] * 8 + [4] * 6 + [3] * 22,
    "5/6": [7] * 7 + [4] * 12 + [3] * 21,
}
DEGREES = {link.code_rates[name].check_rows: degrees for name, degrees in _DEGREES_BY_RATE.items()}

Edge = tuple[int, int]


def parity_shifts(rows: int) -> dict[Edge, int]:
    """A column of weight three and a staircase, which can be encoded by running sums."""
    first = COLUMNS - rows
    shifts = {(0, first): 1, (rows // 2, first): 0, (rows - 1, first): 1}
    for step in range(1, rows):
        shifts[step - 1, first + step] = shifts[step, first + step] = 0
    return shifts


def base_graph(rows: int, rng: np.random.Generator) -> NDArray[np.bool_]:
    """Keeps the rows level, and spreads the columns of low degree over different rows."""
    graph = np.zeros((rows, COLUMNS), bool)
    for edge in parity_shifts(rows):
        graph[edge] = True
    for column, degree in enumerate(DEGREES[rows]):
        for _ in range(degree):
            frailty = 1 / np.maximum(graph.sum(0), 1) ** 2
            overlap = graph @ (frailty * graph[graph[:, column]].sum(0))
            cost = 0.3 * graph.sum(1) + overlap + 0.05 * rng.random(rows)
            graph[np.argmin(np.where(graph[:, column], np.inf, cost)), column] = True
    return graph


def short_cycles(
    graph: NDArray[np.bool_], edges: list[Edge]
) -> tuple[NDArray[np.int8], NDArray[np.float64]]:
    """Each cycle of length 4 or 6 as signs on the edges, and how harmful it is."""
    index = {edge: number for number, edge in enumerate(edges)}
    degrees = graph.sum(0)
    cycles, harm = [], []
    for length in (2, 3):
        for rows in itertools.combinations(range(len(graph)), length):
            hops = list(zip(rows, rows[1:] + rows[:1], strict=True))
            for columns in itertools.product(
                *(np.flatnonzero(graph[a] & graph[b]) for a, b in hops)
            ):
                if len(set(columns)) < length:
                    continue
                signs = np.zeros(len(edges), np.int8)
                for (a, b), column in zip(hops, columns, strict=True):
                    signs[index[a, column]], signs[index[b, column]] = 1, -1
                cycles.append(signs)
                # A cycle with few edges that lead out of it traps the decoder.
                exits = sum(degrees[column] - 2 for column in columns)
                harm.append((300 if length == 2 else 1) / (1 + exits) ** 3)
    return np.array(cycles), np.array(harm)


def design(rows: int, seed: int = 0) -> tuple[list[Edge], NDArray[np.int64]]:
    """The edges, and their shifts for each family, chosen in turn to close the fewest cycles."""
    rng = np.random.default_rng([seed, rows])
    graph, fixed = base_graph(rows, rng), parity_shifts(rows)
    edges = [(int(row), int(column)) for row, column in np.argwhere(graph)]
    cycles, harm = short_cycles(graph, edges)
    free = {n: np.flatnonzero(cycles[:, n]) for n, edge in enumerate(edges) if edge not in fixed}
    table = []
    for family in FAMILIES:
        sizes = family << np.arange(DOUBLINGS)
        shifts = np.array([fixed.get(edge, rng.integers(sizes[-1])) for edge in edges])
        sums = cycles @ shifts
        for edge in list(free) * 4:
            through = free[edge]
            signs = cycles[through, edge]
            closing = shifts[edge] - signs * sums[through]
            cost = 1e-9 * rng.random(sizes[-1])
            for size in sizes:
                closed = np.bincount(closing % size, harm[through], size)
                cost += size**2 * np.tile(closed, sizes[-1] // size)
            best = np.argmin(cost)
            sums[through] += signs.astype(int) * (best - shifts[edge])
            shifts[edge] = best
        table.append(shifts)
    return edges, np.transpose(table)


def main() -> None:
    print("rows,row,column," + ",".join(f"shift{family}" for family in FAMILIES))
    for rows in DEGREES:
        for edge, shifts in zip(*design(rows), strict=True):
            print(",".join(map(str, [rows, *edge, *shifts])))


if __name__ == "__main__":
    main()
