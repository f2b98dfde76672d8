"""Reads a trace: a measured channel matrix against time, which the channel model replays.

A trace comes from arrays of times and matrices, or from a CSV table with a row for each frame.
"""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._native import link
from .errors import InputError
from .io.cells import read_number
from .io.files import open_input
from .io.spreadsheets import Row, read_table

# The columns that hold the channel matrix H in a table of frames.
MATRIX_COLUMNS = [f"{entry}_{part}" for entry in ("hh", "hv", "vh", "vv") for part in ("re", "im")]
_NEEDED = ["time_s", *MATRIX_COLUMNS]
# Only a measurement of a test pattern has these columns. They count as 0 in a `figure_log`.
_OF_A_PATTERN = ["attenuation_db", "round"]

_Reals = NDArray[np.float64]
_Matrices = NDArray[np.complex128]


def _from_arrays(given: Any) -> Any:
    wanted = "trace must be a file's name, or (times, matrices) with the shapes (n,) and (n, 2, 2)"
    try:
        times, matrices = map(np.asarray, given)
    except (TypeError, ValueError):
        raise InputError(wanted) from None
    are_numbers = times.dtype.kind in "iuf" and matrices.dtype.kind in "iufc"
    if not are_numbers or times.ndim != 1 or not len(times) or matrices.shape != (len(times), 2, 2):
        found = f"{times.dtype} {times.shape} and {matrices.dtype} {matrices.shape}"
        raise InputError(f"{wanted}, not {found}")
    times = times.astype(float) - times[0]
    if not np.isfinite(times).all() or (np.diff(times) <= 0).any():
        raise InputError("the times of a trace must be finite, and each later than the one before")
    return link.channel_trace(times, matrices)


def _numbers(row: Row) -> list[float]:
    cells = row.by_name()
    numbers = []
    for name in (*_NEEDED, *_OF_A_PATTERN):
        number = read_number(cells.get(name, "0"))
        if number is None or number.imag or not np.isfinite(number):
            raise InputError(
                f"line {row.line}: {name} must be a finite number, not {cells[name]!r}"
            )
        numbers.append(number.real)
    return numbers


def _is_header(names: Sequence[str]) -> bool:
    return set(_NEEDED) <= set(names)


def _with_steady_phase(matrices: _Matrices) -> _Matrices:
    """Rotates each matrix's common phase, which is arbitrary, to match the previous matrix."""
    steps = np.angle(np.sum(matrices[1:] * matrices[:-1].conj(), axis=(1, 2)))
    return matrices * np.exp(-1j * np.cumsum([0, *steps]))[:, None, None]


def _with_outages(times: _Reals, matrices: _Matrices, rounds: _Reals) -> tuple[_Reals, _Matrices]:
    """Inserts H = 0 wherever a whole round of the test pattern was not received.

    The model interpolates linearly between matrices. Across such a gap, that would leave out the
    deepest fades.
    """
    begins = np.flatnonzero(np.diff(rounds) > 0) + 1
    spans, counts = np.diff(times[begins]), np.diff(rounds[begins])
    if not (counts > 0).any():
        return times, matrices
    period = np.median(spans[counts > 0] / counts[counts > 0])
    # An outage needs a skipped round number too. A gap in time alone may be a sender's pause.
    gaps = np.flatnonzero((np.diff(rounds) > 1) & (np.diff(times) > 1.5 * period))
    margins = np.minimum(period, np.diff(times)[gaps] / 2.01)
    edges = np.column_stack([times[gaps] + margins, times[gaps + 1] - margins]).ravel()
    places = np.repeat(gaps + 1, 2)
    return np.insert(times, places, edges), np.insert(matrices, places, 0, axis=0)


def _from_table(content: bytes) -> Any:
    header, rows = read_table(content, _is_header)
    if header is None or not _is_header(header.names):
        raise InputError(
            "it is not a measurement's frames.csv or a figure log, which have the columns "
            + ", ".join(_NEEDED)
        )
    by_line = {row.line: _numbers(row) for row in rows}
    if not by_line:
        raise InputError("it holds no frame")
    table = np.array(list(by_line.values()))
    times, (attenuations_db, rounds) = table[:, 0], table[:, -2:].T
    for late in np.flatnonzero(np.diff(times) <= 0):
        raise InputError(
            f"line {list(by_line)[late + 1]}: time_s is no later than in the row before. The rows "
            "must be those of one run, in their order"
        )
    matrices = table[:, 1:-2].copy().view(complex).reshape(-1, 2, 2)
    matrices *= 10 ** (attenuations_db / 20)[:, None, None]
    # The radios' gains are arbitrary, so the matrices are scaled to a mean gain of 1. `snr_db` is
    # then the mean received Es/N0.
    gain = np.sqrt(2 * np.mean(np.abs(matrices) ** 2))
    if not 0 < gain < np.inf:
        raise InputError("its matrices are all zero, or too large")
    return _from_arrays(_with_outages(times, _with_steady_phase(matrices / gain), rounds))


def read_trace(given: Any) -> Any:
    """Returns the trace for a file name or for (times, matrices). A trace is returned as is."""
    if isinstance(given, link.channel_trace):
        return given
    if not isinstance(given, str | os.PathLike):
        return _from_arrays(given)
    with open_input(os.fspath(given)) as file:
        content = file.read()
    try:
        return _from_table(content)
    except InputError as error:
        raise InputError(f"{os.fspath(given)}: {error}") from None
