"""The LDPC code of frame version 2. Writes data/nested_ldpc.csv to standard output.

One base graph serves all rates: a core of four rows, and further rows that each add a parity
column of their own. Each row in turn is the one with which the decoder has the least work to do.
"""

import sys

import numpy as np

from .density_evolution import Floats, Shape, iterations_needed, shannon_limit, threshold
from .shifts import COLUMN_NAMES, Cycle, Graph, choose_shifts, harm_of, staircase

MESSAGE_COLUMNS = 22
SHAPE = Shape(punctured_columns=2, core_rows=4)
CORE_COLUMNS = MESSAGE_COLUMNS + SHAPE.core_rows
ROWS = 68
# Of a cycle, at each doubling of the lifting size. Short codewords have the most to lose.
WEIGHTS = [0.3, 1, 1, 1, 1, 1, 1, 1]
# Of a flooding decoder. More would gain 0.04 dB on long codewords, but leave the punctured
# columns so slow to start that short ones often fail.
ITERATIONS = 36
STARTS = 3


def rate_of(rows: int) -> float:
    return MESSAGE_COLUMNS / (MESSAGE_COLUMNS + rows - SHAPE.punctured_columns)


def core() -> Graph:
    """Each message column but the first misses one row, so that the rows are about level.

    The decoder can only begin at a row with a single punctured column.
    """
    graph = np.zeros((SHAPE.core_rows, CORE_COLUMNS), bool)
    graph[:, :MESSAGE_COLUMNS] = True
    for column in range(1, MESSAGE_COLUMNS):
        graph[column % SHAPE.core_rows, column] = False
    for edge in staircase(SHAPE.core_rows, MESSAGE_COLUMNS):
        graph[edge] = True
    return graph


def _neighbours(row: Graph) -> Graph:
    """The row itself, then those with an edge more or less, or with one moved."""
    single = np.eye(len(row), dtype=bool)
    moves = (single[row][:, None] ^ single[~row]).reshape(-1, len(row))
    rows = np.vstack([row, row ^ single, row ^ moves])
    return rows[rows.sum(1) >= 2]


def _work(graph: Graph, rows: Graph, snr: float) -> Floats:
    """Edges times iterations, with each of `rows` added to the graph."""
    graphs = np.array([np.vstack([graph, row]) for row in rows])
    return graphs.sum((1, 2)) * iterations_needed(graphs, SHAPE, snr, 2 * ITERATIONS)


def _improve(graph: Graph, row: Graph) -> Graph:
    while True:
        snr = threshold(np.vstack([graph, row]), SHAPE, ITERATIONS)
        rows = _neighbours(row)
        work = _work(graph, rows, snr)
        if work.min() > 0.998 * work[0]:
            return row
        row = rows[work.argmin()]


def _next_row(graph: Graph, rng: np.random.Generator) -> Graph:
    starts = rng.random((STARTS, CORE_COLUMNS)) < 1 / np.sqrt(len(graph))
    starts[:, : SHAPE.punctured_columns] = [[1, 0], [0, 1], [1, 1]]
    starts[np.arange(STARTS), rng.integers(2, CORE_COLUMNS, STARTS)] = True
    rows = [_improve(graph, start) for start in starts]
    return min(rows, key=lambda row: threshold(np.vstack([graph, row]), SHAPE, ITERATIONS))


def base_graph(rng: np.random.Generator, rows: int = ROWS) -> Graph:
    """Without the columns that the rows after the core have to themselves."""
    graph = core()
    while len(graph) < rows:
        graph = np.vstack([graph, _next_row(graph, rng)])
        rate = rate_of(len(graph))
        gap_db = 10 * np.log10(threshold(graph, SHAPE, ITERATIONS) / shannon_limit(rate))
        print(f"rate {rate:.3f}: {gap_db:.2f} dB from the limit", file=sys.stderr)
    return graph


def table(graph: Graph, rng: np.random.Generator) -> list[str]:
    degrees = np.cumsum(graph, axis=0)

    def harm(cycle: Cycle) -> float:
        """At the highest rate that has the cycle."""
        return harm_of(cycle, degrees[max(*cycle.rows, SHAPE.core_rows - 1)], 1e7)

    fixed = staircase(SHAPE.core_rows, MESSAGE_COLUMNS)
    edges, shifts = choose_shifts(graph, fixed, harm, WEIGHTS, rng)
    return [",".join(map(str, [*edge, *its])) for edge, its in zip(edges, shifts, strict=True)]


def main() -> None:
    print("row,column," + COLUMN_NAMES)
    print(*table(base_graph(np.random.default_rng(0)), np.random.default_rng(1)), sep="\n")


if __name__ == "__main__":
    main()
