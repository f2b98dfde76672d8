"""A parsed table of points or of states, and the constellations that can be built from it."""

import math
import os
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._native import constellation, link
from ..errors import InputError
from .file_names import note_file_name

MOST_SYMBOLS = 256
DEFAULT_PHASES = 8
# The name that messages use for a table that came from an array instead of a file.
ARRAY = "the array"
# Points closer than this, at unit mean energy, are duplicates. It is twice the C++ library's limit.
_SAME_POINT = 2e-6


def is_possible_count(rows: int) -> bool:
    return 2 <= rows <= MOST_SYMBOLS and rows.bit_count() == 1


def require_count(lines: list[int], header_line: int = 1) -> None:
    if not is_possible_count(len(lines)):
        raise InputError(
            f"line {[header_line, *lines][-1]}: the table ends after {len(lines)} rows, but "
            f"needs a power of two from 2 to {MOST_SYMBOLS}"
        )


@dataclass(frozen=True)
class ConstellationTable:
    path: str
    has_states: bool
    # A row for each label: the four coordinates of a point, or a state's theta, phi and offset.
    values: NDArray[np.float64]
    lines: list[int]
    # The number of each state's phases, if the table states it.
    phases: int | None = None

    def fits(self, mode: tuple[int, int]) -> bool:
        return len(self.lines) == self._rows_of(mode) and self.phases in (None, mode[1])

    def build(self, mode: tuple[int, int] | None = None) -> constellation:
        """Builds the constellation. States take N from `mode` = (L, N). Points need no N."""
        c = self._build(mode)
        if self.path != ARRAY:
            note_file_name(link.format(c).packing(), os.path.basename(self.path))
        return c

    def with_phases(self, phases: int | None) -> constellation:
        """Builds the constellation with this many phases per state. Points ignore the number."""
        if phases is None or not self.has_states:
            return self.build()
        return self.build((len(self.lines), phases))

    def _build(self, mode: tuple[int, int] | None) -> constellation:
        if mode is not None:
            self._require_fit(mode)
        if not self.has_states:
            points: NDArray[np.complex128] = self.values.copy().view(np.complex128)
            points /= np.abs(points).max() or 1
            self._require_distinct(points / (np.sqrt(2 * np.mean(abs(points) ** 2)) or 1), 1)
            return constellation.from_points(points)
        phases = (
            mode[1] if mode else self.phases or min(DEFAULT_PHASES, MOST_SYMBOLS // len(self.lines))
        )
        theta, phi, offsets = self.values.T
        constellation(len(theta), phases)  # This refuses an impossible mode.
        h = np.cos(theta / 2) * np.exp(1j * (offsets - phi / 2))
        v = np.sin(theta / 2) * np.exp(1j * (offsets + phi / 2))
        self._require_distinct(np.column_stack([h, v]), phases)
        return constellation.from_angles(theta, phi, phases, offsets)

    def in_every_mode(self) -> list[constellation]:
        """Builds a constellation for every possible N, as a receiver learns N from each frame."""
        if not self.has_states or self.phases:
            return [self.build()]
        made = [self.build((len(self.lines), 1))]
        while len(made[-1].points()) < MOST_SYMBOLS:
            try:
                made.append(self.build((made[-1].L(), 2 * made[-1].N())))
            except InputError:  # With more phases, symbols of two states would coincide.
                break
        return made

    def _rows_of(self, mode: tuple[int, int]) -> int:
        return mode[0] if self.has_states else math.prod(mode)

    def _require_fit(self, mode: tuple[int, int]) -> None:
        if self.phases not in (None, mode[1]):
            raise InputError(
                f"{self.path} has {self.phases} in its column phases, so it cannot have {mode[1]} "
                f"phases. Give N as {self.phases}, or remove that column"
            )
        if not self.fits(mode):
            wanted = self._rows_of(mode)
            line = sorted(self.lines)[: wanted + 1][-1]
            raise InputError(
                f"{self.path}, line {line}: mode {mode[0]}x{mode[1]} needs {wanted} rows of "
                f"{'states' if self.has_states else 'points'}, and the file has {len(self.lines)}"
            )

    def _require_distinct(self, points: NDArray[np.complex128], phases: int) -> None:
        turns = np.exp(2j * np.pi * np.arange(phases) / phases)[:, None, None]
        for later in range(1, len(points)):
            distances = np.linalg.norm(turns * points[:later] - points[later], axis=-1).min(0)
            if distances.min() < _SAME_POINT:
                raise InputError(
                    f"{self.path}, line {self.lines[later]}: it repeats the point of line "
                    f"{self.lines[distances.argmin()]}"
                )
