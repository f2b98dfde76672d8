"""Chooses the shifts of a quasi-cyclic LDPC code, so that its lifted graph has few short cycles.

There is one set of shifts for each family of lifting sizes Z = a * 2^j, with a from 8 to 15.
"""

import itertools
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

FAMILIES = range(8, 16)
COLUMN_NAMES = ",".join(f"shift{family}" for family in FAMILIES)
_PASSES = 4

Graph = NDArray[np.bool_]
Edge = tuple[int, int]


class Cycle(NamedTuple):
    """Column k joins row k to the next row."""

    rows: tuple[int, ...]
    columns: tuple[int, ...]


def staircase(rows: int, first: int) -> dict[Edge, int]:
    """The shifts of parity columns from `first` on that can be encoded by running sums."""
    shifts = {(0, first): 1, (rows // 2, first): 0, (rows - 1, first): 1}
    for step in range(1, rows):
        shifts[step - 1, first + step] = 0
        shifts[step, first + step] = 0
    return shifts


def harm_of(cycle: Cycle, degrees: NDArray[np.int64], short_factor: float) -> float:
    """A cycle with few edges that lead out of it traps the decoder, one of length 4 much more."""
    exits = sum(degrees[column] - 2 for column in cycle.columns)
    return float((short_factor if len(cycle.rows) == 2 else 1) / (1 + exits) ** 3)


def _hops(rows: tuple[int, ...]) -> Iterator[tuple[int, int]]:
    return zip(rows, rows[1:] + rows[:1], strict=True)


def _short_cycles(graph: Graph) -> Iterator[Cycle]:
    """Those of length 4 and 6."""
    shared = [[np.flatnonzero(a & b).tolist() for b in graph] for a in graph]
    for length in (2, 3):
        for rows in itertools.combinations(range(len(graph)), length):
            for columns in itertools.product(*(shared[a][b] for a, b in _hops(rows))):
                if len(set(columns)) == length:
                    yield Cycle(rows, columns)


def _signs(cycles: list[Cycle], edges: list[Edge]) -> sparse.csc_matrix:
    """A cycle survives the lifting if its row of signs times the shifts is 0 modulo Z."""
    index = {edge: number for number, edge in enumerate(edges)}
    entries = []
    for number, cycle in enumerate(cycles):
        for (here, there), column in zip(_hops(cycle.rows), cycle.columns, strict=True):
            entries.append((1, number, index[here, column]))
            entries.append((-1, number, index[there, column]))
    signs, *places = np.transpose(entries)
    return sparse.csc_matrix((signs, places), shape=(len(cycles), len(edges)))


def choose_shifts(
    graph: Graph,
    fixed: dict[Edge, int],
    harm: Callable[[Cycle], float],
    weights: Sequence[float],
    rng: np.random.Generator,
) -> tuple[list[Edge], NDArray[np.int64]]:
    """The edges, and their shifts for each family, chosen in turn to close the fewest cycles.

    `weights` says how much a cycle counts at each doubling of the lifting size.
    """
    edges = [(int(row), int(column)) for row, column in np.argwhere(graph)]
    cycles = list(_short_cycles(graph))
    harms = np.array([harm(cycle) for cycle in cycles])
    signs = _signs(cycles, edges)
    free = {n: signs[:, n] for n, edge in enumerate(edges) if edge not in fixed}
    table = []
    for family in FAMILIES:
        sizes = family << np.arange(len(weights))
        shifts = np.array([fixed.get(edge, rng.integers(sizes[-1])) for edge in edges])
        sums = signs @ shifts
        for edge, through in list(free.items()) * _PASSES:
            closing = shifts[edge] - through.data * sums[through.indices]
            cost = 1e-9 * rng.random(sizes[-1])
            for size, weight in zip(sizes, weights, strict=True):
                closed = np.bincount(closing % size, harms[through.indices], size)
                cost += family**2 * weight * np.tile(closed, sizes[-1] // size)
            best = np.argmin(cost)
            sums[through.indices] += through.data * (best - shifts[edge])
            shifts[edge] = best
        table.append(shifts)
    return edges, np.transpose(table)
