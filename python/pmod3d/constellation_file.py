"""A user's own constellation as CSV: its points, or the angles of its states."""

import math
import os
import re
import warnings
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ._native import constellation
from .io.files import open_input
from .io.spreadsheets import Row, read_table

MOST_SYMBOLS = 256
DEFAULT_PHASES = 8
_POINT_COLUMNS = ("h_re", "h_im", "v_re", "v_im")
_ANGLE_COLUMNS = ("theta", "phi")
_MOST_BYTES = 1 << 20
# Twice what the library takes for one point, at unit mean energy.
_SAME_POINT = 2e-6
# How far a rounded pi may lie beyond it.
_ROUNDING = 0.005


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
                f"{'angles' if self.has_angles else 'points'}, and the file has {len(self.lines)}"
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


def _label(row: Row) -> int:
    """Binary digits are read as if they were decimal, which keeps their order."""
    text = row.cells.get("label", "")
    digits = text.removeprefix("'").removeprefix("0b").replace(",", ".")
    if re.fullmatch(r"\d+(\.\d*)?([eE]\+?\d{1,2})?", digits) and float(digits).is_integer():
        return int(float(digits))
    raise ValueError(f"line {row.line}: label must be a whole number, not {text[:40]!r}")


def _in_label_order(rows: list[Row]) -> list[Row]:
    """A column of labels keeps a sorted sheet right. They count from 0 or 1, or in binary."""
    by_label: dict[int, Row] = {}
    for row in rows:
        if (first := by_label.setdefault(_label(row), row)) is not row:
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


def _parse(path: str, content: bytes) -> ConstellationFile:
    if content.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise ValueError("line 1: this is a workbook. Save its sheet as CSV")
    headers = [set(_POINT_COLUMNS), set(_ANGLE_COLUMNS)]
    table = read_table(content, lambda names: any(each <= set(names) for each in headers))
    if table is None:
        raise ValueError("line 1: no header was found: h_re,h_im,v_re,v_im or theta,phi[,offset]")
    header, rows = table
    has_angles = not header.cells.keys() >= set(_POINT_COLUMNS)
    columns = (*_ANGLE_COLUMNS, "offset") if has_angles else _POINT_COLUMNS
    near_miss = [name for name in header.cells if "offset" in name and name not in columns]
    if has_angles and near_miss:
        raise ValueError(f"line {header.line}: the column {near_miss[0]} must be called offset")

    if len(rows) not in 2 ** np.arange(1, 9):
        raise ValueError(
            f"line {[header, *rows][-1].line}: the table ends after {len(rows)} rows, but "
            f"needs a power of two from 2 to {MOST_SYMBOLS}"
        )
    if "label" in header.cells:
        rows = _in_label_order(rows)
    has_decimal_points = any("." in row.cells.get(name, "") for row in rows for name in columns)
    values = np.array(
        [[_number(row, name, has_decimal_points) for name in columns] for row in rows]
    )
    if has_angles:
        _check_angles(path, values, rows)
    return ConstellationFile(path, has_angles, values, [row.line for row in rows])


def load_constellation_file(path: str) -> ConstellationFile:
    with open_input(path) as file:
        content = file.read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise ValueError(f"{path} is over 1 MB, too large for a constellation")
    try:
        return _parse(path, content)
    except ValueError as error:
        raise ValueError(f"{path}, {error}") from None


def read_constellation(path: str | os.PathLike[str], N: int | None = None) -> constellation:
    """From CSV with the header h_re,h_im,v_re,v_im, or theta,phi[,offset] for N phases (8)."""
    file = load_constellation_file(os.fspath(path))
    return file.build((len(file.lines), N) if file.has_angles and N is not None else None)
