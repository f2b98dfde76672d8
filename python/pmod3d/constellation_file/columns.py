"""Interprets a table whose columns have names, from a header or from variable names."""

import re
import warnings
from collections.abc import Collection, Sequence

import numpy as np

from ..errors import InputError
from ..io.cells import read_number
from ..io.number_tables import read_numbers
from ..io.spreadsheets import Row
from . import states
from .labels import Columns
from .table import ConstellationTable, require_count

_PARTS = ("h_re", "h_im", "v_re", "v_im")
_FIELDS = ("h", "v")
_ANGLES = ("theta", "phi")
_STOKES = ("s1", "s2", "s3")
# A table may hold the same symbols in several forms. The first form in this list is then used.
_FORMS = (_PARTS, _ANGLES, _STOKES, _FIELDS)
KNOWN_NAMES = frozenset([*_PARTS, *_FIELDS, *_ANGLES, *_STOKES, "s0", "offset", "phases"])
_PROBABILITY = re.compile(r"^p_?x?$|prob|prior|pmf|weight")


def form_of(names: Collection[str]) -> tuple[str, ...] | None:
    return next((form for form in _FORMS if set(form) <= set(names)), None)


def _numbers(columns: Columns, names: Sequence[str], lines: list[int]) -> states.Reals:
    """Parses the named columns. Only h and v may be complex, and a missing offset is 0."""
    cells = [columns.get(name, [""] * len(lines)) for name in names]
    rows = (
        Row(
            line,
            [cell or "0" * (name == "offset") for name, cell in zip(names, row, strict=True)],
            names,
        )
        for line, *row in zip(lines, *cells, strict=True)
    )
    values = read_numbers(rows).values if lines else np.zeros((0, len(names)))
    for row, column in np.argwhere(~np.isfinite(values) | (values.imag != 0) & (names != _FIELDS)):
        name, cell = names[column], cells[column][row]
        raise InputError(f"line {lines[row]}: {name} must be a finite number, not {cell[:40]!r}")
    return values.astype(complex).view(float) if names == _FIELDS else np.array(values.real)


def _stated_phases(columns: Columns, lines: list[int]) -> int | None:
    if not any(columns.get("phases", "")):
        return None
    counts = _numbers(columns, ("phases",), lines)[:, 0]
    for row in np.flatnonzero((counts != counts[0]) | ~np.isin(counts, 2 ** np.arange(8))):
        raise InputError(
            f"line {lines[row]}: phases must be one power of two, the same in every row"
        )
    return int(counts[0])


def from_named_columns(
    path: str, columns: Columns, lines: list[int], header_line: int = 1
) -> ConstellationTable:
    form = form_of(columns)
    assert form is not None
    has_states = form in (_ANGLES, _STOKES)
    for name in columns:
        if has_states and "offset" in name and name != "offset":
            raise InputError(f"line {header_line}: the column {name} must be called offset")
    # The numbers are parsed before the rows are counted. A row of units is then reported as such,
    # and not as a wrong number of rows.
    values = _numbers(columns, (*form, "offset") if has_states else form, lines)
    require_count(lines, header_line)
    if has_states and any(columns.get("s0", "")):
        powers = _numbers(columns, ("s0",), lines)
        if not states.have_one_length(powers):
            raise InputError(f"{states.unequal_length(powers, lines)}. {states.RINGS_ADVICE}")
    if form is _STOKES:
        values = states.from_stokes(values[:, :3], lines, values[:, 3])
    elif form is _ANGLES:
        values = states.from_angles(path, values, lines)
    phases = _stated_phases(columns, lines) if has_states else None
    return ConstellationTable(path, has_states, values, lines, phases)


def ignore_columns(table: ConstellationTable, columns: Columns) -> None:
    """Warns of unused columns, and refuses those that could change the table's meaning."""
    for name, cells in columns.items():
        numbers = {read_number(cell) for cell in cells if cell}
        varies = len(numbers) > 1 and None not in numbers
        where = f"line {table.lines[0]}: {name or 'a column without a name'}"
        if varies and _PROBABILITY.search(name):
            raise InputError(
                f"{where} seems to give probabilities, but all symbols are equally likely"
            )
        if varies and table.has_states:
            raise InputError(
                f"{where} differs between the states, and cannot be used. Remove it if it is only "
                f"a note. {states.RINGS_ADVICE}"
            )
        if numbers:
            warnings.warn(f"{table.path}: the column {name!r} is ignored", stacklevel=1)
