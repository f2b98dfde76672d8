"""Reads a constellation's table and its labels, from a file or from an array."""

import dataclasses
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._native import constellation
from ..errors import InputError
from ..io.array_files import is_array_file, load_arrays
from ..io.files import open_input
from ..io.number_tables import read_numbers
from ..io.spreadsheets import Row, column_name, read_table
from .columns import KNOWN_NAMES, form_of, from_named_columns, ignore_columns
from .labels import (
    Columns,
    as_cells,
    bit_rows,
    label_order,
    names_labels,
    possible_order,
    stated_order,
    with_bits_joined,
)
from .layouts import HEADERS, from_bare_table
from .table import ARRAY, MOST_SYMBOLS, ConstellationTable

Source = str | os.PathLike[str] | ArrayLike
_Arrays = Mapping[str, NDArray[Any]]
# A sheet is the table in the order of the file's rows, and the columns that hold no coordinates.
_Sheet = tuple[ConstellationTable, Columns]
_Read = TypeVar("_Read")

_MOST_BYTES = 1 << 20


def _read(
    given: Source,
    from_text: Callable[[str, bytes], _Read],
    from_arrays: Callable[[str, _Arrays], _Read],
) -> _Read:
    """Passes the source to `from_text` or `from_arrays`, and puts its name in any InputError."""
    path = os.fsdecode(given) if isinstance(given, str | bytes | os.PathLike) else ARRAY
    try:
        if not isinstance(given, str | bytes | os.PathLike):
            return from_arrays(path, {"array": _as_array(given)})
        with open_input(path) as file:
            content = file.read(_MOST_BYTES + 1)
        if len(content) > _MOST_BYTES:
            raise InputError("it is over 1 MB, too large for a constellation")
        if is_array_file(path, content):
            return from_arrays(path, load_arrays(path))
        if content.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
            raise InputError("line 1: this is a workbook or an archive. Save its sheet as CSV")
        return from_text(path, content)
    except InputError as error:
        raise InputError(f"{path}, {error}") from None


def _as_array(given: ArrayLike) -> NDArray[Any]:
    try:
        return np.asarray(given)
    except ValueError:
        raise InputError("its rows differ in length") from None


def _named_sheet(path: str, columns: Columns, lines: list[int], header_line: int = 1) -> _Sheet:
    others = {name: cells for name, cells in columns.items() if name not in KNOWN_NAMES}
    return from_named_columns(path, columns, lines, header_line), others


def _columns_under(header: Row, rows: Iterable[Row]) -> tuple[Columns, list[int]]:
    """Returns the cells of each named column, and the line number of each row."""
    named = {row.line: row.by_name() for row in rows}
    return {name: [row.get(name, "") for row in named.values()] for name in header.names}, list(
        named
    )


def _sheet_of_text(path: str, content: bytes) -> _Sheet:
    header, rows = read_table(content, lambda names: form_of(names) is not None)
    if header is not None and form_of(header.names):
        return _named_sheet(path, *_columns_under(header, rows), header.line)
    try:
        names, values, lines = read_numbers(rows)
    except InputError as error:
        raise InputError(f"{error}, and no header was found: {HEADERS}") from None
    if header is not None and names:
        raise InputError(f"line {header.line}: its header is none of {HEADERS}")
    return from_bare_table(path, values, lines), {}


def _is_vector(values: NDArray[Any]) -> bool:
    return values.size in values.shape


def _columns_among(arrays: _Arrays, count: int) -> dict[str, list[str]]:
    """Returns, as columns, the arrays with a value or a row of bits for each of `count` symbols."""
    # Arrays with known names are never read as bits. In a table of two rows, two zero offsets or
    # two coordinates could look like the bits of two labels.
    others = {name: x for name, x in arrays.items() if column_name(name) not in KNOWN_NAMES}
    bits = {name: bit_rows(each, count) for name, each in others.items()}
    if labels := {f"{name} (labels)": rows for name, rows in bits.items() if rows}:
        # Numeric labels beside a matrix of bits are dropped. They repeat the same labels, but
        # perhaps with the opposite bit order.
        repeats = [name for name, x in others.items() if possible_order(as_cells(x))]
        arrays = {name: x for name, x in arrays.items() if name not in repeats}
    vectors = {name: x for name, x in arrays.items() if x.size == count and _is_vector(x)}
    return labels | {column_name(name): as_cells(x) for name, x in vectors.items()}


def _sheet_of_arrays(path: str, arrays: _Arrays) -> _Sheet:
    if any(each.dtype.kind not in "iufcb" for each in arrays.values()):
        raise InputError("it does not hold numbers. A constellation, an array or a file is needed")
    if len(arrays) == 1:
        return from_bare_table(path, next(iter(arrays.values()))), {}
    small = {name: x for name, x in arrays.items() if 1 < x.size <= 8 * MOST_SYMBOLS}
    fields = {name.rpartition(".")[2]: x for name, x in small.items()}
    sizes = {column_name(name): x.size for name, x in fields.items() if _is_vector(x)}
    if (form := form_of(sizes)) and len({sizes[name] for name in form}) == 1:
        count = sizes[form[0]]
        return _named_sheet(path, _columns_among(fields, count), list(range(1, count + 1)))
    tables = [name for name, x in small.items() if not _is_vector(x)]
    tables = [
        name for name in tables if not bit_rows(small[name], max(small[name].shape))
    ] or tables
    if len(tables) != 1:
        shapes = ", ".join(f"{name} {x.shape}" for name, x in arrays.items() if x.size > 1)
        raise InputError(
            f"it must hold one table of points, and perhaps their labels. It has: {shapes[:200]}"
        )
    table = from_bare_table(path, small.pop(tables[0]))
    return table, _columns_among(small, len(table.lines))


def _given_order(labels: Source, count: int) -> list[int]:
    """Returns the row numbers in label order, for labels given separately from their table."""

    def from_columns(columns: Columns, lines: Sequence[int]) -> list[int]:
        if len(lines) != count or not columns:
            raise InputError(f"it must hold a label, or a row of bits, for each of {count} symbols")
        if len(columns) == 1:
            return label_order("a label", next(iter(columns.values())), lines)
        order, names = stated_order(with_bits_joined(columns), lines)
        if not names:
            raise InputError(f"none of {', '.join(columns)} holds labels")
        return order

    def from_arrays(path: str, arrays: _Arrays) -> list[int]:
        return from_columns(_columns_among(arrays, count), range(1, count + 1))

    def from_text(path: str, content: bytes) -> list[int]:
        header, rows = read_table(content, names_labels)
        if header is not None and names_labels(header.names):
            return from_columns(*_columns_under(header, rows))
        return from_arrays(path, {"labels": read_numbers(rows).values})

    try:
        return _read(labels, from_text, from_arrays)
    except InputError as error:
        raise InputError(f"`labels`: {error}") from None


def constellation_table(given: Source, labels: Source | None = None) -> ConstellationTable:
    """Reads a table from a file or an array, and sorts its rows by label."""
    table, others = _read(given, _sheet_of_text, _sheet_of_arrays)
    order = None if labels is None else _given_order(labels, len(table.lines))
    try:
        others = with_bits_joined(others)
        if order is None:
            order, used = stated_order(others, table.lines)
        else:
            used = [name for name, cells in others.items() if possible_order(cells)]
        ignore_columns(table, {name: cells for name, cells in others.items() if name not in used})
    except InputError as error:
        raise InputError(f"{table.path}, {error}") from None
    lines = [table.lines[row] for row in order]
    return dataclasses.replace(table, values=table.values[order], lines=lines)


def read_constellation(
    path: Source, N: int | None = None, labels: Source | None = None
) -> constellation:
    """Reads a constellation from a CSV, .npy, .npz or .mat file, or from an array.

    The table has one row for each point or polarization state. The number of rows must be a power
    of two from 2 to 256. The header, or the names of the variables in a .mat or .npz file, says
    what the table holds:

    - `h_re,h_im,v_re,v_im`, or `h,v` for complex numbers: Points, which are scaled to unit mean
      energy. M points have the mode Mx1.
    - `theta,phi[,offset]`: States, as angles on the Poincaré sphere in radians. The optional offset
      is the angle of the state's first phase. Each state has `N` phases.
    - `s1,s2,s3[,offset]`: States, as Stokes vectors that all have the same length.

    A table of states may have a column `phases`, which gives N.

    Without a header, four real columns or two complex columns are points. Columns of S1 to S3, or
    of S0 to S3, are states. Such a table may be transposed. A table that could be read in two ways
    is refused, and needs a header.

    The rows are in label order, unless labels are given. A label is a number that counts from 0 or
    from 1, or a string of bits with the most significant first. The table may hold its labels in a
    column such as `label`, `bits` or `index`, or in the columns `b0`, `b1` and so on. A .mat or
    .npz file may hold them as a matrix of bits beside the points.

    Args:
        path: The name of the file, or the table itself as an array.
        N: The number of phases of each state, a power of two. None uses the column `phases` if
            there is one, and otherwise 8, or fewer if 8 would give over 256 symbols. A table of
            points takes no N.
        labels: Labels that are separate from the table: a file or an array with one number, or one
            row of bits, for each row of the table. None uses the table's own labels, or else the
            order of its rows.

    Returns:
        A `constellation`.

    >>> np.savetxt("poles.csv", [[1, 0, 0], [-1, 0, 0]], delimiter=",")
    >>> pmod3d.read_constellation("poles.csv", N=4).mode()
    '2x4'
    >>> pmod3d.read_constellation("poles.csv", N=4, labels=[1, 0]).stokes()[:, 1]
    array([-1.,  1.])
    """
    table = constellation_table(path, labels)
    if N not in (None, 1) and not table.has_states:
        raise InputError(
            f"{table.path} holds points of H and V, which take no N. For states with {N} phases "
            "each, give angles or Stokes vectors"
        )
    return table.with_phases(N)
