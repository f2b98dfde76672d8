"""Reads a result file back, also after an editor or a spreadsheet has saved it."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, fields, replace
from typing import Any, NamedTuple

from .._native import link
from ..errors import InputError
from ..io.cells import read_count, read_number
from ..io.spreadsheets import decode_text, read_table
from .counts import Counts
from .impairments import read_impairments
from .point import COLUMNS, Point
from .sweep import Results, Rules

FORMAT, VERSION = "pmod3d-ber", 3
# The version that brought each later column.
_SINCE = {"pilots": 2, "impairments": 2, "outdated": 3, "symbol_errors": 3}
_CHANGED = {"rician_k_db", "iq_gain_db", "iq_phase"}
_ROTATIONS = {"rotation", "rotation_rate", "faraday_rad_per_s"}
# For people. A file has this column only if a row has points from a file.
FILE_COLUMN = "constellation_file"
_FOREIGN = "it is not a result file of pmod3d ber"
_NAME = r"[a-z0-9][a-z0-9/-]*"
_IMPAIRMENTS = r"[a-z][a-z0-9_=.,+ -]*"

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


def _had_other_frames(point: Point) -> bool:
    """Before version 3, "auto" left the code and the pilots to the transmitter."""
    if not point.has_packets() or point.pilots != "auto":
        return False
    was_version_1 = (
        point.scheme == "3d-pmod"
        and link.format(point.mode, point.packing, point.code_rate).version() == 1
    )
    return was_version_1 != (point.code_rate == "none")


def _had_another_channel(point: Point) -> bool:
    """Before version 3, the link's rotation and mixing stood between the antennas and the fading.

    Its Rician fading was also another process, and the receiver did not undo an IQ imbalance.
    """
    impairments = read_impairments(point.impairments)
    has_lossy_antennas = point.xpd_db < math.inf or point.pdl_db > 0
    is_rotated = has_lossy_antennas and not _ROTATIONS.isdisjoint(impairments)
    return point.trial == "link" and (is_rotated or not _CHANGED.isdisjoint(impairments))


def _migrated(point: Point, counts: Counts) -> tuple[Point, Counts]:
    """From version 1 or 2, which did not count the wrong symbols within runs."""
    if point.trial == "symbols":
        return point, replace(counts, symbol_errors=counts.group_errors)
    is_outdated = point.trial == "runs" or _had_other_frames(point) or _had_another_channel(point)
    return replace(point, outdated="yes" if is_outdated else "no"), counts


def _result(cells: dict[str, str], rules: Rules) -> tuple[Point, Counts]:
    if _cell(cells, "format", str) != FORMAT:
        raise InputError(_FOREIGN)
    if (version := _cell(cells, "version", int)) not in range(1, VERSION + 1):
        raise InputError(f"the format's version is {version}, and this pmod3d reads 1 to {VERSION}")
    for name, wanted in asdict(rules).items():
        if (value := _cell(cells, name, int)) != wanted:
            raise InputError(f"it was run with `{name}` {value}, not {wanted}")

    def values(columns: Iterable[Any]) -> dict[str, Any]:
        present = (each for each in columns if _SINCE.get(each.name, 1) <= version)
        return {each.name: _cell(cells, each.name, each.type) for each in present}

    point, counts = Point(**values(COLUMNS)), Counts(**values(fields(Counts)))
    read_impairments(point.impairments)
    if not re.fullmatch(r"[0-9]{1,3}x[0-9]{1,3}", point.mode):
        raise InputError(f"the mode must be written LxN, not {point.mode!r}")
    if not counts.possible() or not rules.met_by(counts):
        raise InputError("the counts contradict each other")
    return (point, counts) if version == VERSION else _migrated(point, counts)


def read_results(path: str, content: bytes, rules: Rules) -> Stored:
    """Raises InputError unless every row is a finished point that was run under `rules`."""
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
            except InputError as error:
                raise InputError(f"{place}: {error}") from None
    except InputError as error:
        raise InputError(
            f"cannot resume from {path}, which is left as it is: {error}. "
            "Correct that, or choose another `output`"
        ) from None
    return Stored(results, bounds, file_names)
