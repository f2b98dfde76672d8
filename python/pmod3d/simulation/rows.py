"""A point's results as a row with all of its settings, and the list of rows that `ber` returns."""

from collections.abc import Callable, Iterable
from dataclasses import asdict, fields
from typing import Any, SupportsIndex

from ..constellation_file.file_names import file_name_of
from ..errors import InputError
from .counts import Counts
from .plan import ebn0_shift_db
from .point import COLUMNS, Point
from .received_snr import received_snr_db
from .result_reader import FILE_COLUMN, FORMAT, VERSION
from .sweep import Rules

Row = dict[str, Any]


def _stream_bers(point: Point, counts: Counts) -> tuple[float | None, float | None]:
    """Of the sphere's bits and of the phase's, where each symbol's bits are split so."""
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
    """Version 2 of the result file did not count the wrong symbols within runs."""
    if point.has_packets() or (counts.bit_errors and not counts.symbol_errors):
        return None
    return counts.symbol_errors * point.bits() / counts.bits


def result_row(point: Point, counts: Counts, rules: Rules, bound: float | None) -> Row:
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
        "union_bound": bound,
        "ser": ser,
        "sphere_ber": sphere_ber,
        "phase_ber": phase_ber,
        "packet_loss": packet_loss,
        "group_error_rate": packet_loss if point.has_packets() else ser,
    }
    rounded = {name: None if x is None else float(f"{x:.6g}") for name, x in metrics.items()}
    marks = {"format": FORMAT, "version": VERSION}
    return {**point.settings(), **rounded, **asdict(counts), **asdict(rules), **marks}


def with_file_names(
    rows: list[Row], name_of: Callable[[str], str | None] = file_name_of
) -> list[Row]:
    named = [row | {FILE_COLUMN: name_of(str(row["packing"])) or ""} for row in rows]
    return named if any(row[FILE_COLUMN] for row in named) else rows


def shows_loss(asked: str | None, points: list[Point]) -> bool:
    """Whether a plot is of the packet loss. By default it is if every curve has a code."""
    if asked not in (None, "ber", "loss"):
        raise InputError(f"of must be 'ber' or 'loss', not {asked!r}")
    if asked == "loss" and not all(point.has_packets() for point in points):
        raise InputError("a plot of the loss needs packets: give `code_rate`, or turn `link` on")
    return asked == "loss" if asked else all(point.code_rate != "none" for point in points)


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

    def plot(self, ax: Any = None, of: str | None = None) -> Any:
        """Draws the "ber" or the packet "loss" on these axes or new ones, and returns them."""
        from matplotlib import pyplot  # slow to import

        from .plots import draw_sweep

        if ax is not None and not hasattr(ax, "plot"):
            raise TypeError("ax must be Matplotlib axes: to save, use plot().figure.savefig(name)")
        if not self:
            raise InputError("there are no rows to plot")
        results = [
            (
                Point(**{column.name: row[column.name] for column in COLUMNS}),
                Counts(**{field.name: row[field.name] for field in fields(Counts)}),
            )
            for row in self
        ]
        of_loss = shows_loss(of, [point for point, _ in results])
        bounds = {point: row["union_bound"] for (point, _), row in zip(results, self, strict=True)}
        ax = ax or pyplot.subplots(figsize=(9, 5), layout="constrained")[1]
        draw_sweep(ax, results, self._level, of_loss, bounds.get)
        return ax
