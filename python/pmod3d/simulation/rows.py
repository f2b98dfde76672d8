"""A point's results as a row with all of its settings, and the list of rows that `ber` returns."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from typing import Any, SupportsIndex

from ..constellation_file.file_names import file_name_of
from ..errors import InputError
from ..provenance import provenance
from .counts import Counts
from .plan import ebn0_shift_db
from .point import Point
from .received_snr import received_snr_db
from .result_reader import FILE_COLUMN, FORMAT, VERSION
from .sweep import Results, Rules
from .trials import trial_for

Row = dict[str, Any]
# The columns that a plot can show, with their labels.
PLOTTED = {
    "ber": "BER",
    "ser": "SER",
    "sphere_ber": "BER of the sphere's bits",
    "phase_ber": "BER of the phase's bits",
    "packet_loss": "packet loss",
}


def _stream_bers(point: Point, counts: Counts) -> tuple[float | None, float | None]:
    """Returns the BER of the sphere bits and of the phase bits, or None where none applies."""
    states, phases = map(int, point.mode.split("x"))
    if point.has_packets() or point.packing == "coded":
        return None, None
    if point.lacks_symbols():
        has_states = phases > 1 or counts.sphere_bit_errors > 0
    else:
        has_states = point.symbols().has_states()
    if not has_states:
        return None, None
    symbols = counts.bits // point.bits()
    sphere_ber = counts.sphere_bit_errors / (symbols * (states.bit_length() - 1))
    phase_bits = symbols * (phases.bit_length() - 1)
    return sphere_ber, counts.phase_bit_errors / phase_bits if phase_bits else None


def symbol_error_rate(point: Point, counts: Counts) -> float | None:
    """Returns the SER, or None for packets and where the wrong symbols were not counted.

    Version 2 of the result file did not count the wrong symbols within runs.
    """
    if point.has_packets() or (counts.bit_errors and not counts.symbol_errors):
        return None
    return counts.symbol_errors * point.bits() / counts.bits


def result_row(
    point: Point, counts: Counts, rules: Rules, kept: Mapping[str, Any] | None = None
) -> Row:
    """Builds a point's row. `kept` holds the cells of a stored point that cannot be recomputed."""
    low, high = counts.interval()
    ser = symbol_error_rate(point, counts)
    packet_loss = counts.group_error_rate if point.has_packets() else None
    sphere_ber, phase_ber = _stream_bers(point, counts)
    metrics = {
        "ebn0_db": point.snr_db - ebn0_shift_db(point),
        "received_snr_db": received_snr_db(point),
        # Without errors there is no estimate, only the upper limit.
        "ber": counts.ber if counts.bit_errors else None,
        "ber_low": low,
        "ber_high": high,
        "union_bound": None if point.lacks_symbols() else trial_for(point).bound(),
        "ser": ser,
        "sphere_ber": sphere_ber,
        "phase_ber": phase_ber,
        "packet_loss": packet_loss,
        "group_error_rate": packet_loss if point.has_packets() else ser,
    }
    rounded = {name: None if x is None else float(f"{x:.6g}") for name, x in metrics.items()}
    marks = {"format": FORMAT, "version": VERSION}
    row = point.settings() | rounded | asdict(counts) | asdict(rules) | provenance() | marks
    return row | {name: x for name, x in (kept or {}).items() if name in row}


def with_file_names(
    rows: list[Row], name_of: Callable[[str], str | None] = file_name_of
) -> list[Row]:
    named = [row | {FILE_COLUMN: name_of(str(row["packing"])) or ""} for row in rows]
    return named if any(row[FILE_COLUMN] for row in named) else rows


def rows_of(
    points: Iterable[Point], results: Results, rules: Rules, file: Any, level: str
) -> "Rows":
    """Returns the rows of the finished points. `file` is the sweep's ResultFile, or None."""
    rows = [
        dict(file.row(point)) if file else result_row(point, results[point], rules)
        for point in points
        if point in results
    ]
    return Rows(with_file_names(rows), level)


def plotted_column(asked: str | None, points: list[Point]) -> str:
    """Returns the column to plot, a key of PLOTTED, and checks that the points have it.

    The default is the packet loss if every curve has a code, and otherwise the BER.
    """
    if asked is None:
        return "packet_loss" if all(point.code_rate != "none" for point in points) else "ber"
    column = "packet_loss" if asked == "loss" else asked
    if not isinstance(column, str) or column not in PLOTTED:
        raise InputError(f"a plot is of one of {', '.join(PLOTTED)}, not of {asked!r}")
    if column == "packet_loss" and not any(point.has_packets() for point in points):
        raise InputError("a plot of the loss needs packets: give `code_rate`, or turn `link` on")
    if column not in ("ber", "packet_loss") and all(p.trial in ("coded", "link") for p in points):
        raise InputError(f"a sweep of packets has no {column}: leave `code_rate` and `link` out")
    return column


class Rows(list[Row]):
    """A dictionary for each point. `pandas.DataFrame(rows)` makes a table of them."""

    def __init__(self, rows: Iterable[Row] = (), level: str = "snr_db") -> None:
        """`level` is the column that plots take for the SNR: "snr_db" or "ebn0_db"."""
        super().__init__(rows)
        self._level = level

    def __add__(self, other: list[Any]) -> Any:
        return Rows(super().__add__(other), self._level)

    def __radd__(self, other: list[Any]) -> "Rows":
        return Rows([*other, *self], self._level)

    def __getitem__(self, index: SupportsIndex | slice) -> Any:
        found = super().__getitem__(index)
        return Rows(found, self._level) if isinstance(found, list) else found

    def copy(self) -> "Rows":
        return Rows(self, self._level)

    def plot(self, ax: Any = None, of: str | None = None, y: str | None = None) -> Any:
        """Draws the column `y` on the axes `ax`, or on new ones, and returns the axes.

        `y` is "ber", "ser", "sphere_ber", "phase_ber" or "packet_loss". The default is the packet
        loss if every curve has a code, and otherwise the BER. `of` is another name for `y`.
        """
        from matplotlib import pyplot  # slow to import

        from .row_plots import draw_figure, draw_rows

        if ax is not None and not hasattr(ax, "plot"):
            raise TypeError("ax must be Matplotlib axes: to save, use plot().figure.savefig(name)")
        if not self:
            raise InputError("there are no rows to plot")
        if of is not None and y is not None:
            raise InputError("give `y` or `of`, not both")
        column = plotted_column(y or of, [Point.of(row) for row in self if row["mode"]])
        if ax is None:
            return draw_figure(pyplot.figure, self, self._level, column)
        ax.legend(handles=draw_rows(ax, self, self._level, column), fontsize="small")
        return ax
