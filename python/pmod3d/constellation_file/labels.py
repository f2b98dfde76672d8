"""Finds the bit label of each row of a constellation's table."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..io.cells import read_number

# The cells of each column, by its name.
Columns = Mapping[str, Sequence[str]]

_LABELS = re.compile(r"label|gr[ae]y|binary|codeword|^bits$|^bit_(pattern|string)|^l(bin)?$")
_INDICES = re.compile(r"index|idx|symbol")
_BITS: dict[int | None, str] = {0: "0", 1: "1"}
_ONE_BIT = re.compile(r"(b|bit)_?\d")


def _label(cell: str) -> int | None:
    """Parses a label, or returns None. Binary digits are read as decimal, which keeps the order."""
    text = cell.lower().strip("'\"[]() ").removeprefix("0b")
    if re.fullmatch(r"0x[0-9a-f]+", text):
        return int(text, 16)
    if re.fullmatch(r"[01]((, | )[01])+", text):
        text = re.sub(r"\D", "", text)
    number = read_number(text)
    is_whole = number is not None and not number.imag and number.real.is_integer()
    return int(number.real) if number is not None and is_whole else None


def label_order(name: str, cells: Sequence[str], lines: Sequence[int]) -> list[int]:
    """Returns the row numbers in label order. Labels count from 0, from 1, or in binary."""
    rows: dict[int, int] = {}
    for row, cell in enumerate(cells):
        if (label := _label(cell)) is None:
            raise InputError(f"line {lines[row]}: {name} must be a whole number, not {cell[:40]!r}")
        if (first := rows.setdefault(label, row)) != row:
            raise InputError(f"line {lines[row]}: it repeats the label of line {lines[first]}")
    count = len(cells)
    ways = [range(count), range(1, count + 1), [int(f"{n:b}") for n in range(count)]]
    if strays := min((rows.keys() - set(way) for way in ways), key=len):
        stray = max(strays)
        raise InputError(
            f"line {lines[rows[stray]]}: label {stray} is not one of the {count} labels"
        )
    return [rows[label] for label in sorted(rows)]


def possible_order(cells: Sequence[str]) -> list[int] | None:
    """Returns the result of `label_order`, or None if these cells cannot be labels."""
    try:
        return label_order("", cells, range(len(cells)))
    except InputError:
        return None


def as_cells(values: NDArray[Any]) -> list[str]:
    return [str(value) for value in values.ravel().tolist()]


def bit_rows(values: NDArray[Any], count: int) -> list[str] | None:
    """Returns each label as a string of bits, or None unless `values` is a matrix of bits."""
    bits = count.bit_length() - 1
    rows = values if values.shape == (count, bits) else values.T
    if rows.shape != (count, bits) or not np.isin(rows, (0, 1)).all():
        return None
    return ["".join("01"[bit == 1] for bit in row) for row in rows.tolist()]


def names_labels(names: Sequence[str]) -> bool:
    return any(_LABELS.search(name) or _ONE_BIT.fullmatch(name) for name in names)


def with_bits_joined(columns: Columns) -> dict[str, Sequence[str]]:
    """Joins columns such as b0, b1 and b2 into one. The first is the most significant bit."""
    names = [name for name in columns if _ONE_BIT.fullmatch(name)]
    if names not in (sorted(names), sorted(names, reverse=True)):
        raise InputError(f"put the columns {', '.join(names)} in order, the most significant first")
    joined = {name: cells for name, cells in columns.items() if name not in names}
    if names:
        rows = zip(*(columns[name] for name in names), strict=True)
        joined[f"{', '.join(names)} (labels)"] = [
            "".join(_BITS.get(_label(cell), "?") for cell in row) for row in rows
        ]
    return joined


def stated_order(columns: Columns, lines: Sequence[int]) -> tuple[list[int], list[str]]:
    """Returns the row numbers in label order, and the names of the columns that could be labels.

    A column with a name such as "label" takes precedence over one with a name such as "index".
    Without either, the rows are taken to be in label order. The table is refused if no column is
    named as labels, but a column with an unknown name could give another order.
    """
    usual = list(range(len(lines)))
    possible = {name: order for name in columns if (order := possible_order(columns[name]))}
    labels = [name for name in columns if _LABELS.search(name.rpartition(".")[2])]
    # If some label columns hold valid labels, the others are taken for symbol names and ignored.
    labels = [name for name in labels if name in possible] or labels
    orders = {name: label_order(name, columns[name], lines) for name in labels}
    if not orders:
        for name, order in possible.items():
            if order != usual and not _INDICES.fullmatch(name):
                raise InputError(
                    f"line {lines[0]}: {name or 'the column without a name'} could be the labels. "
                    "If it is, call it label, and otherwise remove it"
                )
        indices = [name for name in columns if _INDICES.fullmatch(name)]
        orders = {name: label_order(name, columns[name], lines) for name in indices[:1]}
    if len(set(map(tuple, orders.values()))) > 1:
        raise InputError(f"line {lines[0]}: {' and '.join(orders)} give different labels: keep one")
    return next(iter(orders.values()), usual), [*orders, *possible]
