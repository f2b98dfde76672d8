"""Reads a result file back, also after an editor or a spreadsheet has saved it."""

import csv
import io
import json
import math
import re
from collections.abc import Iterator
from dataclasses import asdict, fields
from typing import Any, NamedTuple

from ..io.spreadsheets import decode_text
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
        raise ValueError(f"it is not valid JSON ({error})") from None
    points = whole.get("points")
    if whole.get("format") != FORMAT or not isinstance(points, list):
        raise ValueError(_FOREIGN)
    shared = {name: value for name, value in whole.items() if name != "points"}
    for number, point in enumerate(points, 1):
        cells = shared | (point if isinstance(point, dict) else {})
        yield f"point {number}", {name: str(value).strip() for name, value in cells.items()}


def _csv_records(text: str) -> Iterator[Record]:
    # The header may stand below a title. What follows "snr_db" in it is the separator.
    header = re.search(r'\bsnr_db"? *?([,;\t|])|([,;\t|]) *"?snr_db\b', text, re.IGNORECASE)
    if not header:
        raise ValueError(_FOREIGN)
    reader = csv.reader(
        io.StringIO(text, newline=None), delimiter=header[1] or header[2], skipinitialspace=True
    )
    names: list[str] = []
    for row in reader:
        cells = [cell.strip() for cell in row]
        if {"snr_db", "format"} <= set(map(str.lower, cells)):
            names = [cell.lower() for cell in cells]
        elif names and any(cells) and not cells[0].startswith("#"):
            if any(cells[len(names) :]):
                raise ValueError(f"line {reader.line_num} has more cells than the header")
            yield f"line {reader.line_num}", dict(zip(names, cells, strict=False))
    if not names:
        raise ValueError(_FOREIGN)


def _cell(cells: dict[str, str], name: str, kind: Any) -> Any:
    if not cells.get(name):
        raise ValueError(f"{name} is missing")
    text = cells[name].lower()
    if kind is str:
        # It is written out again, and a spreadsheet must not take it for a formula.
        if not re.fullmatch(_IMPAIRMENTS if name == "impairments" else _NAME, text):
            raise ValueError(f"{name} cannot be {text!r}")
        return text
    if kind is int:
        # Digits may be grouped in threes. A form such as 1.2E+08 has lost some.
        whole = re.fullmatch(r"\+?([0-9]{1,20}|[0-9]{1,3}(?:[,.'\s][0-9]{3}){1,6})([.,]00?)?", text)
        if not whole:
            raise ValueError(f"{name} must be a whole number with all its digits, not {text!r}")
        return int(re.sub(r"\D", "", whole[1]))
    try:
        # No setting in dB reaches a thousand, so a comma in one is a decimal comma.
        number = float(text.replace(",", ".").replace("−", "-"))
    except ValueError:
        number = math.nan
    if not math.isfinite(number) and (name, number) != ("xpd_db", math.inf):
        raise ValueError(f"{name} must be a finite number, not {text!r}")
    return number


def _result(cells: dict[str, str], rules: Rules) -> tuple[Point, Counts]:
    if _cell(cells, "format", str) != FORMAT:
        raise ValueError(_FOREIGN)
    if (version := _cell(cells, "version", int)) not in VERSIONS:
        raise ValueError(f"the format's version is {version}, and this pmod3d reads 1 and 2")
    for name, wanted in asdict(rules).items():
        if (value := _cell(cells, name, int)) != wanted:
            flag = "--" + name.replace("_", "-")
            raise ValueError(f"it was run with {flag} {value}, not {wanted}")
    columns = [column for column in COLUMNS if version > 1 or column.name not in LATER_COLUMNS]
    point = Point(**{column.name: _cell(cells, column.name, column.type) for column in columns})
    counts = Counts(**{field.name: _cell(cells, field.name, int) for field in fields(Counts)})
    read_impairments(point.impairments)
    if not re.fullmatch(r"[0-9]{1,3}x[0-9]{1,3}", point.mode):
        raise ValueError(f"the mode must be written LxN, not {point.mode!r}")
    if not counts.possible() or not rules.met_by(counts):
        raise ValueError("the counts contradict each other")
    return point, counts


def read_results(path: str, content: bytes, rules: Rules) -> Stored:
    """Raises ValueError unless every row is a finished point that was run under `rules`."""
    text = decode_text(content)
    results: Results = {}
    bounds = {}
    file_names = {}
    try:
        records = _json_records if text.lstrip().startswith("{") else _csv_records
        for place, cells in records(text):
            try:
                point, counts = _result(cells, rules)
                if results.setdefault(point, counts) != counts:
                    raise ValueError("an earlier row gives other counts for the same point")
                if point.lacks_symbols() and cells.get("union_bound", "").lower() not in (
                    "",
                    "none",
                ):
                    bounds[point] = _cell(cells, "union_bound", float)
                if point.lacks_symbols() and cells.get(FILE_COLUMN):
                    file_names[point.packing] = cells[FILE_COLUMN]
            except ValueError as error:
                raise ValueError(f"{place}: {error}") from None
    except (ValueError, csv.Error) as error:
        raise ValueError(
            f"cannot resume from {path}, which is left as it is: {error}. "
            "Correct that, or choose another --output"
        ) from None
    return Stored(results, bounds, file_names)
