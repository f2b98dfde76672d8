"""Infers what a table without a header holds, and whether symbols are its rows or its columns."""

import enum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from . import states
from .labels import as_cells, possible_order
from .states import Reals, have_one_length, lengths_of
from .table import MOST_SYMBOLS, ConstellationTable, is_possible_count, require_count

HEADERS = "h_re,h_im,v_re,v_im or h,v or theta,phi[,offset] or s1,s2,s3[,offset]"
# S0 should equal the length of (S1, S2, S3). This relative tolerance allows for values that were
# all rounded to one digit.
_S0_TOLERANCE = 0.1


def _have_one_energy(rows: Reals) -> bool:
    lengths = lengths_of(rows)
    return bool(0 < lengths.max() < 1.02 * lengths.min())


class _Evidence(enum.IntEnum):
    """Structure that supports a reading of a table. A higher value is less likely by chance."""

    NONE = 0
    # Three columns form vectors of equal length, like Stokes vectors beside labels or offsets.
    THREE_OF_ONE_LENGTH = 1
    EQUAL_ENERGIES = 2
    STOKES = 3


class _Reading(NamedTuple):
    # One row of real numbers for each symbol or state.
    values: Reals
    is_complex: bool

    def is_stokes(self) -> bool:
        values = self.values
        if self.is_complex or values.shape[1] != 4:
            return values.shape[1] == 3
        return np.allclose(lengths_of(values[:, 1:]), values[:, 0], _S0_TOLERANCE, 0)

    def evidence(self) -> _Evidence:
        if self.is_stokes():
            return _Evidence.STOKES
        if _have_one_energy(self.values):
            return _Evidence.EQUAL_ENERGIES
        is_square = self.values.shape == (4, 4)
        if is_square and any(_have_one_energy(np.delete(self.values, k, axis=1)) for k in (0, 3)):
            return _Evidence.THREE_OF_ONE_LENGTH
        return _Evidence.NONE


def _reading(table: NDArray[Any]) -> _Reading | None:
    """Reads the table with a symbol in each row, or returns None if its shape forbids that."""
    is_complex = np.iscomplexobj(table)
    if table.shape[1] not in ((2,) if is_complex else (2, 3, 4)) or not is_possible_count(
        len(table)
    ):
        return None
    values = np.array(table, complex if is_complex else float, order="C").view(float)
    return _Reading(values, is_complex)


def _are_distinct(rows: Reals) -> bool:
    return len(np.unique(rows, axis=0)) == len(rows)


def _is_by_columns(by_rows: _Reading | None, by_columns: _Reading | None) -> bool:
    """Whether the symbols are the table's columns. A small table may be readable both ways.

    Rows are preferred, unless only the columns form Stokes vectors. If the columns fit better in
    any other way, the table is refused as ambiguous.
    """
    if by_rows is None or by_columns is None or not _are_distinct(by_columns.values):
        return by_rows is None
    if by_columns.evidence() == _Evidence.STOKES > by_rows.evidence():
        return True
    is_wide = len(by_columns.values) > len(by_rows.values)
    if (by_columns.evidence(), is_wide) > (by_rows.evidence(), False):
        raise InputError(
            "line 1: its rows could be the symbols, and so could its columns. Put a symbol in each "
            f"row, under the header {HEADERS}"
        )
    return False


def _may_be_angles(values: Reals) -> bool:
    """Whether two real columns could be theta and phi, with theta from 0 to pi or to 180.

    Rows of equal energy with no value above 1 are taken as real H and V instead.
    """
    are_plain_points = _have_one_energy(values) and np.abs(values).max() <= 1.001
    return bool(((values[:, 0] >= 0) & (values[:, 0] <= 180)).all()) and not are_plain_points


def _may_be_stokes_and_offset(values: Reals) -> bool:
    """Whether four real columns could be S1, S2, S3 and a phase offset.

    The first three coordinates of points can have equal lengths too, as in PSK on H or in half of
    dual QPSK. Such tables are not counted.
    """
    vectors = values[:, :3]
    if not (have_one_length(vectors) and _are_distinct(vectors)):
        return False
    powers = np.mean(values**2, axis=0)
    is_flat = np.linalg.matrix_rank(vectors, 1e-3 * np.abs(vectors).max()) < 3
    return not (_have_one_energy(values) and (is_flat or np.allclose(powers, powers[0], 0.02, 0)))


def _other_meaning(values: Reals) -> str | None:
    """Describes what else the real columns could be, or returns None if they are clearly points."""
    if values.shape[1] == 2:
        return (
            "its two columns could be H and V, or theta and phi" if _may_be_angles(values) else None
        )
    for number, column in enumerate(values.T):
        are_others_states = have_one_length(np.delete(values, number, axis=1))
        if possible_order(as_cells(column)) and (len(values) > 2 or are_others_states):
            return f"its column {number + 1} counts the rows, or could be their labels"
    first, lengths = values[:, 0], lengths_of(values[:, 1:])
    if (first > 0).all() and ((first == first[0]).all() or (first >= lengths).all()):
        return "its first column could be S0, but is not the length of the others"
    if _may_be_stokes_and_offset(values):
        return "it could hold points, or S1 to S3 and an offset"
    return None


def _settle(path: str, reading: _Reading, lines: list[int]) -> ConstellationTable:
    values = reading.values
    if values.shape[1] == 3 and not have_one_length(values):
        fault = states.unequal_length(values, lines)
        raise InputError(f"{fault}, so these may be no Stokes vectors. Add the header {HEADERS}")
    if reading.is_stokes():
        return ConstellationTable(path, True, states.from_stokes(values[:, -3:], lines), lines)
    if not reading.is_complex and (doubt := _other_meaning(values)):
        raise InputError(
            f"line {lines[0]}: {doubt}. Save it as CSV with a header: {HEADERS}, and label for the "
            "labels. Two complex columns are always H and V"
        )
    if values.shape[1] == 2:
        values = values.astype(complex).view(float)
    return ConstellationTable(path, False, values, lines)


def from_bare_table(
    path: str, table: NDArray[Any], lines: list[int] | None = None
) -> ConstellationTable:
    """Interprets a table with no header. `lines` has the rows' line numbers if it was text."""
    is_small = table.ndim == 2 and table.size <= 4 * MOST_SYMBOLS
    by_rows, by_columns = (_reading(table), _reading(table.T)) if is_small else (None, None)
    lines = lines or list(range(1, min(len(np.atleast_1d(table)), 1 << 20) + 1))
    if by_rows is None and by_columns is None:
        if table.ndim == 2 and table.shape[1] in (2, 3, 4):
            require_count(lines)
        raise InputError(
            f"line {[*lines, 1][0]}: a table of the shape {table.shape} is neither four real "
            f"columns, two complex ones nor S1 to S3. Save it as CSV under {HEADERS}"
        )
    for line, row in zip(lines, table, strict=True):
        if not np.isfinite(row).all():
            raise InputError(f"line {line}: its numbers must be finite")
    if by_columns is not None and _is_by_columns(by_rows, by_columns):
        return _settle(path, by_columns, list(range(1, len(by_columns.values) + 1)))
    assert by_rows is not None
    return _settle(path, by_rows, lines)
