"""Reads the files of sweeps and of measurements into one list of rows."""

import os
from typing import Any

from ..errors import InputError
from ..io.cells import read_count
from ..io.files import open_input
from ..simulation import result_reader
from ..simulation.point import MEASURED, THEORY, Point
from ..simulation.result_reader import FILE_COLUMN, cell, optional_cell
from ..simulation.rows import Row, Rows, result_row
from . import curves, page, results

_NAMES = ("scheme", "mode", "packing", "code_rate", "receiver", "pilots")
_NUMBERS = {
    **dict.fromkeys(("snr_db", "ebn0_db", "xpd_db", "pdl_db", "attenuation_db"), float),
    **dict.fromkeys(("ber", "ber_low", "ber_high", "union_bound", "packet_loss"), float),
    **dict.fromkeys(("ser", "sphere_ber", "phase_ber"), float),
    "roll_off": float,
    **dict.fromkeys(("packet_bytes", "bits", "bit_errors"), int),
    **dict.fromkeys(("frames_sent", "frames_missed", "frames_failed"), int),
}
# For each file format's name: the `trial` that its rows get, and the format's latest version.
_FORMATS = {
    results.FORMAT: (MEASURED, results.VERSION),
    curves.THEORY_FORMAT: (THEORY, curves.THEORY_VERSION),
}


def _simulated_row(cells: dict[str, str]) -> Row:
    stored = result_reader.read_row(cells)
    row = result_row(*stored)
    return row | {FILE_COLUMN: name} if (name := stored.kept.get(FILE_COLUMN)) else row


def _measured_row(cells: dict[str, str], folder: str) -> Row:
    format, version = cell(cells, "format", str), cell(cells, "version", int)
    trial, latest = _FORMATS[format]
    if not 1 <= version <= latest:
        raise InputError(f"the format's version is {version}, and this pmod3d reads 1 to {latest}")
    row: dict[str, Any] = Point(
        trial=trial, channel="known" if trial == THEORY else "estimated"
    ).settings()
    row |= {name: optional_cell(cells, name, str) for name in _NAMES}
    row |= {name: optional_cell(cells, name, kind) for name, kind in _NUMBERS.items()}
    for name in ("symbol_rate", "sample_rate"):
        # A spreadsheet may have grouped a rate's digits, as in 500,000.
        row[name] = read_count(cells.get(name, "")) or optional_cell(cells, name, float)
    result_reader.check_modulation(Point.of(row))
    if trial == MEASURED:
        sent, *lost = (cell(cells, f"frames_{x}", int) for x in ("sent", "missed", "failed"))
        if sum(lost) > sent:
            raise InputError("the counts contradict each other")
        row |= {"groups": sent, "group_errors": sum(lost), "group_error_rate": row["packet_loss"]}
    if row["snr_db"] is not None and trial == MEASURED:
        row |= {name: cell(cells, name, float) for name in ("ber_low", "ber_high")}
    row |= {
        "received_snr_db": row["snr_db"],
        "source": cells.get("source") or None,
        "folder": folder,
    }
    return row | result_reader.stated_provenance(cells) | {"format": format, "version": version}


def _rows_in(path: str) -> list[Row]:
    with open_input(path) as file:
        content = file.read()
    folder = os.path.relpath(os.path.dirname(os.path.abspath(path)))
    rows = []
    for place, cells in result_reader.records(content):
        try:
            format = cell(cells, "format", str)
            if format not in (result_reader.FORMAT, *_FORMATS):
                raise InputError(f"its format is {format}, which holds no error rates")
            rows.append(
                _measured_row(cells, folder) if format in _FORMATS else _simulated_row(cells)
            )
        except InputError as error:
            raise InputError(f"{place}: {error}") from None
    if not rows:
        raise InputError("it has no rows")
    return rows


def read_results(*paths: str | os.PathLike[str]) -> Rows:
    """Reads the results of sweeps and of measurements into one list of rows.

    Files from every release can be read. Each row gets every column that any of the rows has, with
    None where a column does not apply. In a measurement's rows, the column `trial` is "measured"
    or "theory", and the column `folder` names the folder that the row came from.

    A receiver can measure only the Es/N0 that arrives. So if the list has rows of a measurement,
    its method `plot` draws all of its rows against `received_snr_db`.

    Args:
        *paths: One or more files or folders. Each is a result file of `ber`, a measurement's
            results.csv or theory.csv, or a measurement's folder, which stands for its results.csv.

    Returns:
        A list with one dictionary for each row, and with the method `plot`, like the list that
        `ber` returns.

    >>> _ = pmod3d.ber("2x4", [6, 8], output="a.csv"), pmod3d.ber("4x8", [9, 12], output="b.json")
    >>> rows = pmod3d.read_results("a.csv", "b.json")
    >>> len(rows), rows.plot(y="ser").get_ylabel()
    (4, 'SER')
    """
    if not paths or not all(isinstance(each, str | os.PathLike) for each in paths):
        raise TypeError("give the name of each file or folder as an argument of its own")
    rows: list[Row] = []
    for path in dict.fromkeys(os.fspath(each) for each in paths):
        file = os.path.join(path, page.RESULTS_NAME) if os.path.isdir(path) else path
        try:
            rows += _rows_in(file)
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
    empty = dict.fromkeys(name for row in rows for name in row)
    return Rows(empty | row for row in rows)
