"""Converts the rows of a text table of real or complex numbers into an array."""

import array
import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from .cells import read_number, refuse_grouped_digits
from .spreadsheets import Row

# The check for thousands separators looks only at this many rows, and this many cells in each.
_PROBED_ROWS = 256
_PROBED_CELLS = 1000


class NumberTable(NamedTuple):
    # The column names. The list is empty if the table has no header.
    names: list[str]
    values: NDArray[Any]
    # The line number of each row in the file.
    lines: list[int]


def _append_row(row: Row, parts: "array.array[float]") -> None:
    value: complex | None
    for column, cell in enumerate(row.cells):
        try:
            value = float(cell.replace("_", "?"))
        except ValueError:
            value = read_number(cell)
        if value is None:
            name = row.names[column] if row.names else ""
            fault = f"{cell[:40]!r} is not a number" if cell else "a number is missing"
            raise InputError(f"line {row.line}: {fault}" + f", under {name}" * bool(name))
        parts.extend((value.real, value.imag))


def _counts_rows(column: NDArray[Any]) -> bool:
    return column[0] in (0, 1) and bool((np.diff(column) == 1).all())


def read_numbers(rows: Iterable[Row]) -> NumberTable:
    """Parses the rows into one array, and refuses any cell that is not a number."""
    parts = array.array("d")
    lines: list[int] = []
    head: list[Row] = []
    for row in rows:
        if len(head) < _PROBED_ROWS:
            head.append(row)
        width = len(head[0].cells)
        if len(row.cells) != width:
            found = len(row.cells)
            raise InputError(f"line {row.line}: it has {found} cells, and those above it {width}")
        _append_row(row, parts)
        lines.append(row.line)
    if not lines:
        raise InputError("line 1: it is text, but holds no table of numbers")
    refuse_grouped_digits([(row.line, cell) for row in head for cell in row.cells[:_PROBED_CELLS]])
    values = np.frombuffer(parts, np.complex128).reshape(len(lines), -1)
    is_complex = values.imag.any() or any(re.search(r"[\d.][ijIJ]", cell) for cell in head[0].cells)
    names = list(head[0].names)
    # An unnamed first column that counts the rows is the index that pandas and R write.
    if names[:1] == [""] and _counts_rows(values[:, 0]):
        names, values = names[1:], values[:, 1:]
    has_names = not all(name.isdigit() for name in names)
    return NumberTable(names if has_names else [], values if is_complex else values.real, lines)
