"""Reads a result file back, also after an editor or a spreadsheet has saved it."""

import json
import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import asdict, fields
from typing import Any, NamedTuple

from ..errors import InputError
from ..io.cells import read_count, read_number
from ..io.spreadsheets import decode_text, read_table
from .counts import Counts
from .impairments import read_impairments
from .point import COLUMNS, LATER_COLUMNS, Point
from .sweep import Results, Rules

FORMAT, VERSIONS = "pmod3d-ber", (1, 2)
# For people. A file has this column only if a row has points from a file.
FILE_COLUMN = "constellation_file"
_FOREIGN = "it is not a result file of pmod3d ber"
_NAME = r"[a-z0-9][a-z0-9/-]*"
_IMPAIRMENTS = r"[a-z][a-z0-9_=.+ -]*"

# Where the row is, and its cells.
Record = tuple[str, dict[str, str]]


class Stored(NamedTuple):
    results: Results
    # Those of custom constellations, which cannot be worked out again without their points.
    bounds: dict[Point, float]
    # By packing.
    file_names: dict[str, str]


def _json_records(text: str) -> Iterator[Record]:
    try:
        whole = json.loads(text, parse_float=str, parse_int=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON ({error})") from None
    points = whole.get("points")
    if whole.get("format") != FORMAT or not isinstance(points, list):
        raise InputError(_FOREIGN)
    shared = {name: value for name, value in whole.items() if name != "points"}
    for number, point in enumerate(points, 1):
        cells = shared | (point if isinstance(point, dict) else {})
        yield f"point {number}", {name: str(value).strip() for name, value in cells.items()}


def _is_header(names: Sequence[str]) -> bool:
    return {"snr_db", "format"} <= set(names)


def _csv_records(content: bytes) -> Iterator[Record]:
    header, rows = read_table(content, _is_header)
    if header is None or not _is_header(header.names):
        raise InputError(_FOREIGN)
    return ((f"line {row.line}", row.by_name()) for row in rows)


def _cell(cells: dict[str, str], name: str, kind: Any) -> Any:
    if not cells.get(name):
        raise InputError(f"{name} is missing")
    text = cells[name].lower()
    if kind is str:
        # It is written out again, and a spreadsheet must not take it for a formula.
        if not re.fullmatch(_IMPAIRMENTS if name == "impairments" else _NAME, text):
            raise InputError(f"{name} cannot be {text!r}")
        return text
    if kind is int:
        if (count := read_count(text)) is None:
            raise InputError(f"{name} must be a whole number with all its digits, not {text!r}")
        return count
    # No setting in dB reaches a thousand, so a comma in one is a decimal comma.
    number = read_number(text)
    is_usable = number is not None and (math.isfinite(abs(number)) or name == "xpd_db")
    if number is None or not is_usable or number.imag or not number.real > -math.inf:
        raise InputError(f"{name} must be a finite number, not {text!r}")
    return number.real


def _result(cells: dict[str, str], rules: Rules) -> tuple[Point, Counts]:
    if _cell(cells, "format", str) != FORMAT:
        raise InputError(_FOREIGN)
    if (version := _cell(cells, "version", int)) not in VERSIONS:
        raise InputError(f"the format's version is {version}, and this pmod3d reads 1 and 2")
    for name, wanted in asdict(rules).items():
        if (value := _cell(cells, name, int)) != wanted:
            flag = "--" + name.replace("_", "-")
            raise InputError(f"it was run with {flag} {value}, not {wanted}")
    columns = [column for column in COLUMNS if version > 1 or column.name not in LATER_COLUMNS]
    point = Point(**{column.name: _cell(cells, column.name, column.type) for column in columns})
    counts = Counts(**{field.name: _cell(cells, field.name, int) for field in fields(Counts)})
    read_impairments(point.impairments)
    if not re.fullmatch(r"[0-9]{1,3}x[0-9]{1,3}", point.mode):
        raise InputError(f"the mode must be written LxN, not {point.mode!r}")
    if not counts.possible() or not rules.met_by(counts):
        raise InputError("the counts contradict each other")
    return point, counts


def read_results(path: str, content: bytes, rules: Rules) -> Stored:
    """Raises ValueError unless every row is a finished point that was run under `rules`."""
    text = decode_text(content)
    results: Results = {}
    bounds = {}
    file_names = {}
    try:
        is_json = text.lstrip().startswith("{")
        for place, cells in _json_records(text) if is_json else _csv_records(content):
            try:
                point, counts = _result(cells, rules)
                if results.setdefault(point, counts) != counts:
                    raise InputError("an earlier row gives other counts for the same point")
                if point.lacks_symbols() and cells.get("union_bound", "").lower() not in (
                    "",
                    "none",
                ):
                    bounds[point] = _cell(cells, "union_bound", float)
                if point.lacks_symbols() and cells.get(FILE_COLUMN):
                    file_names[point.packing] = cells[FILE_COLUMN]
            except ValueError as error:
                raise InputError(f"{place}: {error}") from None
    except ValueError as error:
        raise InputError(
            f"cannot resume from {path}, which is left as it is: {error}. "
            "Correct that, or choose another --output"
        ) from None
    return Stored(results, bounds, file_names)
