"""Reads a result file back, also after an editor or a spreadsheet has saved it."""

import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from typing import Any, NamedTuple

from .. import provenance
from .._native import link
from ..analysis.schemes import CUSTOM, TITLES
from ..errors import InputError
from ..io.cells import read_count, read_number
from ..io.spreadsheets import as_cell, decode_text, read_table
from .counts import Counts
from .impairments import read_impairments
from .point import COLUMNS, Point
from .sweep import Rules

FORMAT, VERSION = "pmod3d-ber", 3
# The version of the file format that introduced each column that version 1 lacks.
_SINCE = {"pilots": 2, "impairments": 2, "outdated": 3, "symbol_errors": 3}
_SINCE |= {"packet_bytes": 3, "receiver_code": 3}
# Rows with these impairments can be outdated: see `_had_another_channel`.
_CHANGED = {"rician_k_db", "iq_gain_db", "iq_phase"}
_ROTATIONS = {"rotation", "rotation_rate", "faraday_rad_per_s"}
# This column is only for human readers. A file has it only if some row's constellation came from a
# file.
FILE_COLUMN = "constellation_file"
FOREIGN = "it is not a result file of pmod3d ber"
_NAME = r"[a-z0-9][a-z0-9/_-]*"
_IMPAIRMENTS = r"[a-z][a-z0-9_=.,+ -]*"

# A row's place for error messages, such as "line 3", and its cells by column name.
Record = tuple[str, dict[str, str]]


class Stored(NamedTuple):
    point: Point
    counts: Counts
    rules: Rules
    # The cells that cannot be recomputed from the point, the counts and the rules.
    kept: dict[str, Any]


def _json_records(text: str) -> Iterator[Record]:
    try:
        whole = json.loads(text, parse_float=str, parse_int=str)
    except (ValueError, RecursionError) as error:
        raise InputError(f"it is not valid JSON ({error})") from None
    points = whole.get("points")
    if whole.get("format") != FORMAT or not isinstance(points, list):
        raise InputError(FOREIGN)
    shared = {name: value for name, value in whole.items() if name != "points"}
    for number, point in enumerate(points, 1):
        cells = shared | (point if isinstance(point, dict) else {})
        yield (
            f"point {number}",
            {name: str(x).strip() for name, x in cells.items() if x is not None},
        )


def _is_header(names: Sequence[str]) -> bool:
    return {"snr_db", "format"} <= set(names)


def _csv_records(content: bytes) -> Iterator[Record]:
    header, rows = read_table(content, _is_header)
    if header is None or not _is_header(header.names):
        raise InputError(FOREIGN)
    return ((f"line {row.line}", row.by_name()) for row in rows)


def records(content: bytes) -> Iterator[Record]:
    """The rows of a file of results, as CSV or JSON."""
    text = decode_text(content)
    return _json_records(text) if text.lstrip().startswith("{") else _csv_records(content)


def cell(cells: dict[str, str], name: str, kind: Any) -> Any:
    """Returns the cell `name` as a `kind` (str, int or float). Raises InputError if it is bad."""
    if not cells.get(name):
        raise InputError(f"{name} is missing")
    text = cells[name].lower()
    if kind is str:
        # The text will be written out again, and a spreadsheet must not take it for a formula.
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


def optional_cell(cells: dict[str, str], name: str, kind: Any) -> Any:
    return cell(cells, name, kind) if cells.get(name) else None


def stated_provenance(cells: dict[str, str]) -> dict[str, Any]:
    """Returns the release and the date that a row states.

    The date is kept as a spreadsheet has written it, since 1/2 could be either of two days.
    """
    version, date = (cells.get(name, "") for name in provenance.COLUMNS)
    # Converting a file to decimal commas also replaces the points in the version number.
    stated = (as_cell(text or None) for text in (version.replace(",", "."), date))
    return dict(zip(provenance.COLUMNS, stated, strict=True))


def check_modulation(point: Point) -> None:
    if not re.fullmatch(r"[0-9]{1,3}x[0-9]{1,3}", point.mode):
        raise InputError(f"the mode must be written LxN, not {point.mode!r}")
    if point.scheme not in (*TITLES, CUSTOM):
        raise InputError(f"there is no scheme {point.scheme!r}")


def _had_other_frames(point: Point) -> bool:
    """Whether a row from before file version 3 used other frames than the point uses today.

    In those files, "auto" pilots left the choice of code and pilots to the transmitter.
    """
    if not point.has_packets() or point.pilots != "auto":
        return False
    was_version_1 = (
        point.scheme == "3d-pmod"
        and link.format(point.mode, point.packing, point.code_rate).version() == 1
    )
    return was_version_1 != (point.code_rate == "none")


def _had_another_channel(point: Point) -> bool:
    """Whether a row from before file version 3 used another channel or receiver than today's.

    In those files, the link's polarization rotation and mixing acted between the antennas and the
    fading. Rician fading was a different random process, and the receiver did not correct IQ
    imbalance.
    """
    impairments = read_impairments(point.impairments)
    has_lossy_antennas = point.xpd_db < math.inf or point.pdl_db > 0
    is_rotated = has_lossy_antennas and not _ROTATIONS.isdisjoint(impairments)
    return point.trial == "link" and (is_rotated or not _CHANGED.isdisjoint(impairments))


def _migrated(point: Point, counts: Counts) -> tuple[Point, Counts]:
    """Converts a row of file version 1 or 2, and marks it if it is outdated.

    Those versions did not count the wrong symbols within runs.
    """
    if point.trial == "symbols":
        return point, replace(counts, symbol_errors=counts.group_errors)
    is_outdated = point.trial == "runs" or _had_other_frames(point) or _had_another_channel(point)
    return replace(point, outdated="yes" if is_outdated else "no"), counts


def _kept(cells: dict[str, str], point: Point) -> dict[str, Any]:
    kept = stated_provenance(cells)
    if point.lacks_symbols():
        kept["union_bound"] = optional_cell(cells, "union_bound", float)
        kept[FILE_COLUMN] = cells.get(FILE_COLUMN)
    if "trace=" in point.impairments:
        kept["received_snr_db"] = optional_cell(cells, "received_snr_db", float)
    return kept


def read_row(cells: dict[str, str]) -> Stored:
    """Parses one row. Raises InputError unless the row is a finished point of a sweep."""
    if cell(cells, "format", str) != FORMAT:
        raise InputError(FOREIGN)
    if (version := cell(cells, "version", int)) not in range(1, VERSION + 1):
        raise InputError(f"the format's version is {version}, and this pmod3d reads 1 to {VERSION}")
    if cell(cells, "trial", str) in ("symbols", "runs"):
        cells = cells | {"packet_bytes": str(Point.packet_bytes)}

    def values(columns: Iterable[Any]) -> dict[str, Any]:
        present = (each for each in columns if _SINCE.get(each.name, 1) <= version)
        return {each.name: cell(cells, each.name, each.type) for each in present}

    rules = Rules(**values(fields(Rules)))
    point, counts = Point(**values(COLUMNS)), Counts(**values(fields(Counts)))
    read_impairments(point.impairments)
    check_modulation(point)
    if not counts.possible() or not rules.met_by(counts):
        raise InputError("the counts contradict each other")
    if version < VERSION:
        point, counts = _migrated(point, counts)
    return Stored(point, counts, rules, _kept(cells, point))
