"""A user's own constellation in a file: its points, or its states as angles or Stokes vectors."""

import math
import os
import re
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import constellation, link
from .io.array_files import is_array_file, load_arrays
from .io.files import open_input
from .io.number_tables import counts_rows, read_numbers
from .io.spreadsheets import Row, read_table

MOST_SYMBOLS = 256
DEFAULT_PHASES = 8
_POINT_COLUMNS = ("h_re", "h_im", "v_re", "v_im")
_ANGLE_COLUMNS = ("theta", "phi")
_STOKES_COLUMNS = ("s1", "s2", "s3")
# The first that a file has counts.
_LABEL_COLUMNS = ("label", "labels", "bits", "bit_pattern", "index", "idx", "symbol")
_HEADERS = "h_re,h_im,v_re,v_im or theta,phi[,offset] or s1,s2,s3"
_MOST_BYTES = 1 << 20
# Twice what the library takes for one point, at unit mean energy.
_SAME_POINT = 2e-6
# How far a rounded pi may lie beyond it.
_ROUNDING = 0.005
# Stokes vectors that were rounded to one digit differ less in length.
_LENGTH_TOLERANCE = 0.1
# What messages call a table that is in no file.
_ARRAY = "the array"

# The files that this process has read, by the names that frames and results give their points.
_file_names: dict[str, str] = {}


def note_file_name(packing: str, name: str) -> None:
    # A plot would take a dollar for a formula, and a spreadsheet a sign at the start.
    _file_names[packing] = re.sub(r"[^\w .+-]|^[ +-]", "_", name)


def file_name_of(packing: str) -> str:
    return _file_names.get(packing, "")


def with_file_name(packing: str) -> str:
    """Such as "custom-3fa91 (own.csv)", for people."""
    return f"{packing} ({_file_names[packing]})" if packing in _file_names else packing


@dataclass(frozen=True)
class ConstellationFile:
    path: str
    has_angles: bool
    # A row for each label: the four coordinates, or theta, phi and the offset.
    values: NDArray[np.float64]
    lines: list[int]

    def fits(self, mode: tuple[int, int]) -> bool:
        return len(self.lines) == self._rows_of(mode)

    def build(self, mode: tuple[int, int] | None = None) -> constellation:
        """Angles take their number of phases from the mode. Points need none."""
        c = self._build(mode)
        if self.path != _ARRAY:
            note_file_name(link.format(c).packing(), os.path.basename(self.path))
        return c

    def _build(self, mode: tuple[int, int] | None) -> constellation:
        if mode is not None:
            self._require_fit(mode)
        if not self.has_angles:
            points: NDArray[np.complex128] = self.values.copy().view(np.complex128)
            points /= np.abs(points).max() or 1
            self._require_distinct(points / (np.sqrt(2 * np.mean(abs(points) ** 2)) or 1), 1)
            return constellation.from_points(points)
        phases = mode[1] if mode else min(DEFAULT_PHASES, MOST_SYMBOLS // len(self.lines))
        theta, phi, offsets = self.values.T
        constellation(len(theta), phases)  # says what is wrong with an impossible mode
        h = np.cos(theta / 2) * np.exp(1j * (offsets - phi / 2))
        v = np.sin(theta / 2) * np.exp(1j * (offsets + phi / 2))
        self._require_distinct(np.column_stack([h, v]), phases)
        return constellation.from_angles(theta, phi, phases, offsets)

    def in_every_mode(self) -> list[constellation]:
        """For a receiver, which learns the number of phases from each frame."""
        if not self.has_angles:
            return [self.build()]
        made = [self.build((len(self.lines), 1))]
        while len(made[-1].points()) < MOST_SYMBOLS:
            try:
                made.append(self.build((made[-1].L(), 2 * made[-1].N())))
            except ValueError:  # more phases bring two states' symbols together
                break
        return made

    def _rows_of(self, mode: tuple[int, int]) -> int:
        return mode[0] if self.has_angles else math.prod(mode)

    def _require_fit(self, mode: tuple[int, int]) -> None:
        if not self.fits(mode):
            wanted = self._rows_of(mode)
            line = sorted(self.lines)[: wanted + 1][-1]
            raise ValueError(
                f"{self.path}, line {line}: mode {mode[0]}x{mode[1]} needs {wanted} rows of "
                f"{'states' if self.has_angles else 'points'}, and the file has {len(self.lines)}"
            )

    def _require_distinct(self, points: NDArray[np.complex128], phases: int) -> None:
        turns = np.exp(2j * np.pi * np.arange(phases) / phases)[:, None, None]
        for later in range(1, len(points)):
            distances = np.linalg.norm(turns * points[:later] - points[later], axis=-1).min(0)
            if distances.min() < _SAME_POINT:
                raise ValueError(
                    f"{self.path}, line {self.lines[later]}: it repeats the point of line "
                    f"{self.lines[distances.argmin()]}"
                )


def _number(row: Row, column: str, has_decimal_points: bool) -> float:
    text = row.cells.get(column, "")
    if not text and column == "offset":
        return 0.0
    if not text:
        raise ValueError(f"line {row.line}: {column} is missing")
    if "," in text and has_decimal_points:
        raise ValueError(
            f"line {row.line}: {column} is {text!r}, while other numbers have a decimal point. "
            "Save the numbers without thousands separators"
        )
    plain = text.replace(",", ".").replace("−", "-").removeprefix("'")
    is_number = re.fullmatch(r"[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?", plain)
    if not is_number or not math.isfinite(float(plain)):
        raise ValueError(f"line {row.line}: {column} must be a finite number, not {text[:40]!r}")
    return float(plain)


def _label(row: Row, column: str) -> int:
    """Binary digits are read as if they were decimal, which keeps their order."""
    text = row.cells.get(column, "")
    digits = text.removeprefix("'").removeprefix("0b").replace(",", ".")
    if re.fullmatch(r"\d+(\.\d*)?([eE]\+?\d{1,2})?", digits) and float(digits).is_integer():
        return int(float(digits))
    raise ValueError(f"line {row.line}: {column} must be a whole number, not {text[:40]!r}")


def _in_label_order(rows: list[Row], column: str) -> list[Row]:
    """A column of labels keeps a sorted sheet right. They count from 0 or 1, or in binary."""
    by_label: dict[int, Row] = {}
    for row in rows:
        if (first := by_label.setdefault(_label(row, column), row)) is not row:
            raise ValueError(f"line {row.line}: it repeats the label of line {first.line}")
    count = len(rows)
    ways = [range(count), range(1, count + 1), [int(f"{n:b}") for n in range(count)]]
    if strays := min((by_label.keys() - set(way) for way in ways), key=len):
        row = by_label[max(strays)]
        raise ValueError(f"line {row.line}: label {max(strays)} is not one of the {count} labels")
    return [by_label[label] for label in sorted(by_label)]


def _check_angles(path: str, values: NDArray[np.float64], rows: list[Row]) -> None:
    for (theta, *others), row in zip(values, rows, strict=True):
        if not -_ROUNDING <= theta <= math.pi + _ROUNDING:
            raise ValueError(f"line {row.line}: theta must be 0 to pi radians, not {theta:g}")
        if max(map(abs, others)) > 2 * math.pi + _ROUNDING:
            warnings.warn(
                f"{path}, line {row.line}: an angle is beyond 2 pi, and is read as radians",
                stacklevel=1,
            )
    values[:, 0] = np.clip(values[:, 0], 0, math.pi)


def _require_count(lines: list[int], header_line: int = 1) -> None:
    if len(lines) not in 2 ** np.arange(1, 9):
        raise ValueError(
            f"line {[header_line, *lines][-1]}: the table ends after {len(lines)} rows, but "
            f"needs a power of two from 2 to {MOST_SYMBOLS}"
        )


def _unequal_length(vectors: NDArray[np.float64], lines: list[int]) -> str | None:
    lengths = np.hypot.reduce(vectors[:, :3], axis=1)
    usual = np.median(lengths)
    odd = np.abs(lengths - usual).argmax()
    if abs(lengths[odd] - usual) <= _LENGTH_TOLERANCE * usual:
        return None
    return f"line {lines[odd]}: its vector has the length {lengths[odd]:.3g}, and most {usual:.3g}"


def _from_stokes(path: str, values: NDArray[np.float64], lines: list[int]) -> ConstellationFile:
    """Rows of S1 to S3, of which only the direction counts, and of the offset if there is one."""
    s1, s2, s3, *offsets = values.T
    for line, vector in zip(lines, values[:, :3], strict=True):
        if not vector.any():
            raise ValueError(f"line {line}: its Stokes vector is zero")
    angles = [np.arctan2(np.hypot(s2, s3), s1), np.arctan2(s3, s2), *(offsets or [0 * s1])]
    return ConstellationFile(path, True, np.column_stack(angles), lines)


def _from_named_columns(path: str, header: Row, rows: list[Row]) -> ConstellationFile:
    kinds = (_POINT_COLUMNS, _ANGLE_COLUMNS, _STOKES_COLUMNS)
    kind = next(each for each in kinds if header.cells.keys() >= set(each))
    columns = kind if kind is _POINT_COLUMNS else (*kind, "offset")
    near_miss = [name for name in header.cells if "offset" in name and name not in columns]
    if kind is not _POINT_COLUMNS and near_miss:
        raise ValueError(f"line {header.line}: the column {near_miss[0]} must be called offset")

    has_decimal_points = any("." in row.cells.get(name, "") for row in rows for name in columns)
    # Before the rows are counted, so that a row of units or a remark is named as the fault.
    numbers = {
        row.line: [_number(row, name, has_decimal_points) for name in columns] for row in rows
    }
    _require_count(list(numbers), header.line)
    labels = [name for name in _LABEL_COLUMNS if name in header.cells][:1]
    if labels:
        rows = _in_label_order(rows, labels[0])
    for name, written in header.cells.items():
        is_filled = any(row.cells.get(name) for row in rows)
        if is_filled and name not in (*columns, *labels, "s0"):
            order = "" if labels else ", so the rows count as being in label order"
            warnings.warn(f"{path}: the column {written!r} is ignored{order}", stacklevel=1)
    lines = [row.line for row in rows]
    values = np.array([numbers[line] for line in lines])
    if kind is _STOKES_COLUMNS:
        if fault := _unequal_length(values, lines):
            warnings.warn(f"{path}, {fault}. Only its direction counts", stacklevel=1)
        return _from_stokes(path, values, lines)
    if kind is _ANGLE_COLUMNS:
        _check_angles(path, values, rows)
    return ConstellationFile(path, kind is _ANGLE_COLUMNS, values, lines)


def _begins_with_s0(values: NDArray[np.float64], lines: list[int]) -> bool:
    """Four real columns are S0 to S3, or else the parts of H and V."""
    first = values[:, 0]
    lengths = np.hypot.reduce(values[:, 1:], axis=1)
    if np.allclose(lengths, first, rtol=_LENGTH_TOLERANCE, atol=0):
        return True
    if first[0] > 0 and (first == first[0]).all():
        raise ValueError(
            f"line {lines[0]}: its first column is constant, as S0 would be, but is not the length "
            "of the others. Add the header s0,s1,s2,s3 or h_re,h_im,v_re,v_im"
        )
    return False


def _from_bare_table(
    path: str, table: NDArray[Any], lines: list[int] | None = None
) -> ConstellationFile:
    """Two complex columns or four real ones are points, and three are Stokes vectors."""
    widths = (2,) if np.iscomplexobj(table) else (3, 4)
    is_upright = table.ndim == 2 and table.shape[1] in widths and table.shape[0] != 3
    if table.ndim != 2 or not (is_upright or table.shape[0] in widths):
        raise ValueError(
            f"a table of the shape {table.shape} is neither four real columns, two complex ones "
            f"nor S1 to S3. Save it as CSV, with the header {_HEADERS}"
        )
    table = table if is_upright else table.T
    lines = lines if lines and is_upright else list(range(1, min(len(table), 1 << 20) + 1))
    _require_count(lines)
    values = np.array(table, complex if np.iscomplexobj(table) else float, order="C").view(float)
    for line, row in zip(lines, values, strict=True):
        if not np.isfinite(row).all():
            raise ValueError(f"line {line}: its numbers must be finite")
    if len(lines) > 2 and counts_rows(table[:, 0]):
        raise ValueError(
            f"line {lines[0]}: its first column counts the rows. Add the header index, "
            f"and then {_HEADERS}"
        )
    if values.shape[1] == 3 and (fault := _unequal_length(values, lines)):
        raise ValueError(f"{fault}, so these may be no Stokes vectors. Add the header {_HEADERS}")
    if values.shape[1] == 3 or (not np.iscomplexobj(table) and _begins_with_s0(values, lines)):
        return _from_stokes(path, values[:, -3:], lines)
    return ConstellationFile(path, False, values, lines)


def _from_arrays(path: str) -> ConstellationFile:
    arrays = {name: each for name, each in load_arrays(path).items() if each.size > 1}
    for columns in (("h", "v"), _STOKES_COLUMNS):
        named = [
            each for column in columns for name, each in arrays.items() if name.lower() == column
        ]
        if len(named) == len(arrays) == len(columns) and len({each.size for each in named}) == 1:
            _require_count(list(range(1, min(named[0].size, 2 * MOST_SYMBOLS) + 1)))
            table = np.column_stack([each.ravel() for each in named])
            return _from_bare_table(path, table if columns is _STOKES_COLUMNS else table + 0j)
    tables = [name for name, each in arrays.items() if each.ndim == 2 and min(each.shape) > 1]
    if len(tables) != 1:
        shapes = ", ".join(f"{name} {each.shape}" for name, each in arrays.items())
        raise ValueError(
            f"it must hold one array of several columns, and has: {shapes[:200] or 'none'}"
        )
    for name in arrays.keys() - set(tables):
        warnings.warn(
            f"{path}: {name} is ignored, so the rows count as being in label order", stacklevel=1
        )
    return _from_bare_table(path, arrays[tables[0]])


def _parse(path: str, content: bytes) -> ConstellationFile:
    if content.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise ValueError(
            "line 1: this is a workbook or an archive. Save its sheet as CSV, or its array as .npy"
        )
    if is_array_file(path, content):
        return _from_arrays(path)
    headers = [set(_POINT_COLUMNS), set(_ANGLE_COLUMNS), set(_STOKES_COLUMNS)]
    table = read_table(content, lambda names: any(each <= set(names) for each in headers))
    if table is not None:
        return _from_named_columns(path, *table)
    try:
        names, values, lines = read_numbers(content)
    except ValueError as error:
        raise ValueError(f"{error}, and no header was found: {_HEADERS}") from None
    if names and names != ["h", "v"]:
        raise ValueError(f"line {lines[0] - 1}: its header is none of {_HEADERS}")
    return _from_bare_table(path, values, lines)


def load_constellation_file(path: str) -> ConstellationFile:
    with open_input(path) as file:
        content = file.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise ValueError(f"{path} is over 1 MB, too large for a constellation")
    try:
        return _parse(path, content)
    except ValueError as error:
        raise ValueError(f"{path}, {error}") from None


def _from_array(given: ArrayLike) -> ConstellationFile:
    """An array is read as it would be from a file, but two real columns are H and V too."""
    table = np.asarray(given)
    if table.dtype.kind not in "iufc":
        raise ValueError(f"a constellation, an array or a file is needed, not {given!r:.60}")
    if table.size and table.shape[1:] == (2,) and not np.iscomplexobj(table):
        first = table[:, 0]
        may_be_theta = ((first >= 0) & (first <= math.pi + _ROUNDING)).all()
        if may_be_theta and _unequal_length(table, list(range(len(table)))):
            warnings.warn(
                "two real columns are read as H and V. For theta and phi, use "
                "constellation.from_angles",
                stacklevel=1,
            )
        table = table + 0j
    try:
        return _from_bare_table(_ARRAY, table)
    except ValueError as error:
        raise ValueError(f"{_ARRAY}, {error}") from None


def constellation_table(given: str | os.PathLike[str] | ArrayLike) -> ConstellationFile:
    if isinstance(given, str | bytes | os.PathLike):
        return load_constellation_file(os.fsdecode(given))
    return _from_array(given)


def read_constellation(
    path: str | os.PathLike[str] | ArrayLike, N: int | None = None
) -> constellation:
    """A constellation of 2 to 256 rows, a power of two, from CSV, .npy or .mat, or from an array.

    - `h_re,h_im,v_re,v_im`: Points, which are scaled to unit mean energy. The mode is Mx1.
    - `theta,phi[,offset]`: States in radians, each with `N` phases (default 8)
    - `s1,s2,s3[,offset]`: The same, as Stokes vectors

    An array, or a table without a header, may be transposed. With four real columns or two complex
    ones it has points, and with S1 to S3 of one length, or S0 to S3, states. A .mat may instead
    have `h` and `v`, or `s1` to `s3`. Rows go in label order, unless a column `label`, `labels`,
    `bits` or `index` numbers them: from 0, from 1 or in binary. Any other column is named in a
    warning.

    >>> np.savetxt("poles.csv", [[1, 0, 0], [-1, 0, 0]], delimiter=",")
    >>> pmod3d.read_constellation("poles.csv", N=4).mode()
    '2x4'
    """
    file = constellation_table(path)
    if N not in (None, 1) and not file.has_angles:
        warnings.warn(f"{file.path} is read as points of H and V, so N is ignored", stacklevel=2)
    return file.build((len(file.lines), N) if file.has_angles and N is not None else None)
