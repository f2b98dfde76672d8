"""Writes a sweep's results as CSV or JSON, and resumes from them.

Each row has all of its settings, so it can be understood alone.
"""

import csv
import io
import json
import math
import os
import shutil
from collections.abc import Callable
from dataclasses import asdict, fields

from ..constellation_file.file_names import file_name_of, note_file_name
from ..errors import InputError
from ..io.files import open_output, write_output
from .point import Point
from .result_reader import FILE_COLUMN, Stored, read_row, records
from .rows import Row, result_row, with_file_names
from .sweep import Results, Rules

_OTHER_FORMS = (".mat", ".npy", ".npz", ".h5", ".xls", ".xlsx", ".ods", ".png", ".svg", ".pdf")


def _as_csv(rows: list[Row]) -> str:
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def _as_json(rows: list[Row]) -> str:
    shared = ["format", "version", *(field.name for field in fields(Rules))]
    # JSON has no infinity.
    points = [
        {name: "inf" if x == math.inf else x for name, x in row.items() if name not in shared}
        for row in rows
    ]
    return (
        json.dumps({name: rows[0][name] for name in shared} | {"points": points}, indent=1) + "\n"
    )


def _stored_points(content: bytes, rules: Rules) -> dict[Point, Stored]:
    """Parses a result file.

    Raises InputError unless every row is a finished point that was run under `rules`.
    """
    found: dict[Point, Stored] = {}
    for place, cells in records(content):
        try:
            stored = read_row(cells)
            for name, wanted in asdict(rules).items():
                if (value := getattr(stored.rules, name)) != wanted:
                    raise InputError(f"it was run with `{name}` {value}, not {wanted}")
            if found.setdefault(stored.point, stored).counts != stored.counts:
                raise InputError("an earlier row gives other counts for the same point")
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    return found


class ResultFile:
    """A sweep's result file. `results` holds the points read from it, and those added since.

    If the file is not exactly as this release would write it, the first save keeps a copy, whose
    name is then in `backup`.
    """

    def __init__(self, path: str, rules: Rules) -> None:
        self.path, self._rules = path, rules
        self._rows: dict[Point, Row] = {}
        self._stream = path == "-" or (os.path.exists(path) and not os.path.isfile(path))
        suffix = os.path.splitext(path)[1].lower()
        if suffix in _OTHER_FORMS and not os.path.exists(path):
            raise InputError(f"{path}: results are written as .csv or .json, not as {suffix}")
        found = b""
        if not self._stream and os.path.exists(path):
            with open(path, "rb") as file:
                found = file.read(1 << 28)
        try:
            stored = _stored_points(found, rules) if found else {}
        except InputError as error:
            raise InputError(
                f"cannot resume from {path}, which is left as it is: {error}. "
                "Correct that, or choose another `output`"
            ) from None
        self.results: Results = {point: each.counts for point, each in stored.items()}
        self._kept = {point: each.kept for point, each in stored.items()}
        names = {
            p.packing: name for p, kept in self._kept.items() if (name := kept.get(FILE_COLUMN))
        }
        for packing, name in names.items():
            note_file_name(packing, file_name_of(packing) or name)
        try:
            self._edited = bool(found) and (not self.results or self._content(names.get) != found)
        except InputError as error:
            raise InputError(f"{path} is left as it is: {error}") from None
        self._saved = len(self.results)
        self.backup: str | None = None

    def row(self, point: Point) -> Row:
        if point not in self._rows:
            kept = self._kept.get(point)
            self._rows[point] = result_row(point, self.results[point], self._rules, kept)
        return self._rows[point]

    def _content(self, name_of: Callable[[str], str | None] = file_name_of) -> bytes:
        rows = [self.row(point) for point in sorted(self.results, key=Point.order)]
        as_text = _as_json if self.path.lower().endswith(".json") else _as_csv
        return as_text(with_file_names(rows, name_of)).encode()

    def save(self, last: bool = False) -> None:
        """Replaces the file atomically. A pipe or a device is written only when `last` is true."""
        if len(self.results) == self._saved or (self._stream and not last):
            return
        if self._stream:
            with open_output(self.path) as file:
                file.write(self._content())
            return
        if self._edited and self.backup is None:
            self.backup = self._keep_original()
        write_output(self.path, self._content())
        self._saved = len(self.results)

    def _keep_original(self) -> str:
        """Copies the file to FILE.orig, since rewriting drops any notes or columns added to it."""
        name, number = f"{self.path}.orig", 1
        while os.path.lexists(name):
            name, number = f"{self.path}.orig{number + 1}", number + 1
        shutil.copy2(self.path, name)
        return name
