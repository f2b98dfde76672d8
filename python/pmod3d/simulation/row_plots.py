"""Plots rows of results, from sweeps and from measurements, as curves on one pair of axes."""

import math
import textwrap
import warnings
from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

import matplotlib
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..analysis.schemes import CUSTOM, title
from ..errors import InputError
from .counts import Counts
from .impairments import NO_IMPAIRMENTS
from .plots import AXIS_LABELS, Mark, bound_key, draw_marks, finish_axes, limit_key, style
from .point import MEASURED, THEORY, Point
from .result_reader import FILE_COLUMN
from .rows import PLOTTED, Row

# In inches: the width of a column in a two-column journal, and the height without the legend.
_COLUMN_SIZE = (3.5, 2.6)
_JOURNAL_STYLE = {"font.size": 8, "axes.linewidth": 0.6, "figure.dpi": 200}
_LETTERS_PER_LINE, _LINE_INCHES = 52, 0.135


def _is_simulated(row: Row) -> bool:
    return row["trial"] not in (MEASURED, THEORY)


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _settings(row: Row, level: str) -> dict[str, Any]:
    """Returns the row's settings that could serve as the x axis.

    A measurement's XPD and PDL are left out, because they are results and not settings.
    """
    settings = {level: round(row[level], 4)}
    if _is_simulated(row):
        settings |= {"xpd_db": row["xpd_db"], "pdl_db": row["pdl_db"]}
    if row.get("packet_bytes"):
        settings["packet_bytes"] = row["packet_bytes"]
    if row["impairments"] != NO_IMPAIRMENTS:
        pairs = (word.partition("=")[::2] for word in row["impairments"].split())
        settings |= {name: x if name == "trace" else _number_or_text(x) for name, x in pairs}
    return settings


def _axis(settings: Sequence[dict[str, Any]]) -> str:
    """Chooses the x axis: the numeric setting that all rows have, with the most distinct values.

    The SNR wins a tie.
    """
    shared = [
        name
        for name in settings[0]
        if all(not isinstance(x := each.get(name, ""), str) and x > -math.inf for each in settings)
    ]
    return max(shared, key=lambda name: len({each[name] for each in settings}))


def _setting_word(name: str, value: Any) -> str:
    if name == "packet_bytes":
        return f"{value} bytes"
    if name in AXIS_LABELS:
        return f"{AXIS_LABELS[name].removesuffix(' (dB)')} {value:g} dB".replace("inf dB", "∞")
    return f"{name}={value}" if isinstance(value, str) else f"{name}={value:g}"


def _words(row: Row, settings: dict[str, Any], axis: str, rows: Sequence[Row]) -> tuple[str, ...]:
    """Returns the phrases that describe a row's curve: everything except its x value."""
    point = Point.of(row)
    name = title(point.scheme, point.packing)
    if point.scheme == CUSTOM and row.get(FILE_COLUMN):
        name = f"{point.packing} ({row[FILE_COLUMN]})"
    words = [name, point.mode, *point.receiver_words()]
    words += ["simulated"] * (axis == "received_snr_db" and _is_simulated(row))
    words += [_setting_word(*each) for each in settings.items() if each[0] != axis]
    # The detector's fingerprint and the folder are shown only where they tell two curves apart.
    namesakes = {each["receiver_code"] for each in rows if each["receiver"] == point.receiver}
    if len(namesakes) > 1 and point.has_own_detector():
        words.append(point.receiver_code)
    if len({each.get("folder") for each in rows} - {None}) > 1 and row.get("folder"):
        words.append(row["folder"])
    return tuple(words)


def _interval(row: Row, column: str) -> tuple[float, float]:
    if row["trial"] == THEORY or (
        row["trial"] == MEASURED and column not in ("ber", "packet_loss")
    ):
        return row[column] or 0, row[column] or 0
    if column == "ber":
        return row["ber_low"], row["ber_high"]
    if column == "packet_loss":
        return Counts(groups=row["groups"], group_errors=row["group_errors"]).group_interval()
    counts, point = Counts(**{f.name: row[f.name] for f in fields(Counts)}), Point.of(row)
    states, phases = (int(size).bit_length() - 1 for size in point.mode.split("x"))
    wrong, per_symbol = {
        "ser": (counts.symbol_errors, 1),
        "sphere_ber": (counts.sphere_bit_errors, states),
        "phase_ber": (counts.phase_bit_errors, phases),
    }[column]
    return counts.interval_of_part(wrong, counts.bits // point.bits() * per_symbol)


def _mark(row: Row, x: float, column: str) -> Mark:
    # A measurement gets no bound. Straight lines between its few points could lie below the true
    # bound.
    bound = row["union_bound"] if column == "ber" and _is_simulated(row) else None
    return Mark(x, row[column] or 0, *_interval(row, column), bound)


def _drawable(rows: Sequence[Row], level: str, column: str) -> list[Row]:
    """Returns the rows that have both an SNR and a value for `column`.

    A measurement's row has no SNR if none of its frames was received.
    """
    for row in rows:
        if row[level] is None and _is_simulated(row):
            raise InputError(
                f"the sweep with {row['impairments']} has no received_snr_db, which is the only "
                "SNR that a measurement knows. Plot it apart"
            )
    placed = [row for row in rows if row[level] is not None]
    # A row with an interval but no BER had no errors, and can be drawn as an upper limit.
    having = [
        row
        for row in placed
        if row[column] is not None or (column == "ber" and row["ber_high"] is not None)
    ]
    if not having:
        raise InputError(f"none of these rows has a {column}")
    if lacking := sum(_is_simulated(row) for row in placed) - sum(map(_is_simulated, having)):
        warnings.warn(f"{lacking} rows have no {column}, and are left out", stacklevel=1)
    return having


def _look(row: Row, index: int) -> dict[str, Any]:
    """Returns the line style: markers for a measurement, and a plain line for its theory."""
    kinds = {MEASURED: {"linestyle": "none"}, THEORY: {"marker": "none"}}
    return style(index) | {"markersize": 3.5, "linewidth": 1} | kinds.get(row["trial"], {})


def _as_text(words: Sequence[str]) -> str:
    """Joins and wraps the phrases. Escapes dollar signs, which Matplotlib reads as a formula."""
    return textwrap.fill(", ".join(words), _LETTERS_PER_LINE).replace("$", r"\$")


def draw_rows(axes: Axes, rows: Sequence[Row], level: str, column: str) -> list[Artist]:
    """Draws `column` against the setting with the most values, and returns the legend's handles.

    `level` is "snr_db" or "ebn0_db". If any row comes from a measurement, all rows are drawn
    against their received Es/N0 instead.
    """
    is_measured = not all(map(_is_simulated, rows))
    level = "received_snr_db" if is_measured else level
    rows = _drawable(rows, level, column)
    settings = [_settings(row, level) for row in rows]
    axis = level if is_measured else _axis(settings)
    kinds = list({(r["receiver"], r["receiver_code"], r.get("folder")): r for r in rows}.values())
    curves: dict[tuple[str, ...], list[tuple[Row, Mark]]] = {}
    for row, its in zip(rows, settings, strict=True):
        curves.setdefault(_words(row, its, axis, kinds), []).append(
            (row, _mark(row, its[axis], column))
        )
    shared = [word for word in next(iter(curves)) if all(word in words for words in curves)]

    limits = []
    colours: dict[frozenset[str], int] = {}
    for words, curve in curves.items():
        first, marks = curve[0][0], [mark for _, mark in curve]
        index = colours.setdefault(frozenset(words) - {"measured", "theory"}, len(colours))
        told = [word for word in words if word not in shared]
        label = _as_text(told or ["simulated" if _is_simulated(first) else first["trial"]])
        limits += draw_marks(axes, marks, label, _look(first, index))

    marks = [mark for curve in curves.values() for _, mark in curve]
    lowest = min(filter(None, [*(mark.rate for mark in marks), *limits]), default=0.5)
    finish_axes(axes, axis, min(lowest / 5, 0.09), 1.2 if column == "packet_loss" else 1)
    axes.set_ylabel(PLOTTED[column])
    axes.set_title(_as_text(shared), fontsize="medium")
    keys = axes.get_legend_handles_labels()[0]
    keys += [bound_key()] * any(mark.bound is not None for mark in marks)
    return keys + [limit_key()] * bool(limits)


def draw_figure(make: Callable[..., Figure], rows: Sequence[Row], level: str, column: str) -> Axes:
    """Draws the rows in a new figure, one journal column wide, with the legend underneath.

    `make` creates the figure.
    """
    with matplotlib.rc_context(_JOURNAL_STYLE):
        figure = make(layout="constrained")
        axes = figure.subplots()
        keys = draw_rows(axes, rows, level, column)
        labels = [str(key.get_label()) for key in keys]
        columns = 2 if 2 * max(map(len, labels)) < _LETTERS_PER_LINE else 1
        lines = math.ceil(sum(label.count("\n") + 1 for label in labels) / columns)
        place = {"loc": "upper center", "bbox_to_anchor": (0.44, -0.19), "frameon": False}
        axes.legend(handles=keys, ncol=columns, fontsize="small", columnspacing=1, **place)
        # Matplotlib makes the ticks only when it draws the figure, after this style has ended.
        axes.tick_params(which="both", labelsize=_JOURNAL_STYLE["font.size"], width=0.6)
    width, height = _COLUMN_SIZE
    figure.set_size_inches(width, height + _LINE_INCHES * (lines + axes.get_title().count("\n")))
    return axes
