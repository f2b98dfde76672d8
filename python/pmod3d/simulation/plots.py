"""Error-rate curves on Matplotlib axes. No window is opened."""

import itertools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from .counts import Counts
from .point import Point
from .trials import trial_for

_COLOURS = ["C0", "C1", "C2", "C3", "C4", "C5", "C6", "C7", "C8", "C9", "black"]
_MARKERS = "osD^PXh*<>"
AXIS_LABELS = {
    "snr_db": "Es/N0 (dB)",
    "ebn0_db": "Eb/N0 (dB)",
    "received_snr_db": "received Es/N0 (dB)",
    "xpd_db": "XPD (dB)",
    "pdl_db": "PDL (dB)",
    "packet_bytes": "packet size (bytes)",
}

Curve = Sequence[tuple[Point, Counts]]
# Gives a point's union bound, if it has one.
Bound = Callable[[Point], float | None]


def union_bound_of(point: Point) -> float | None:
    return trial_for(point).bound()


def style(index: int) -> dict[str, Any]:
    colour, marker = _COLOURS[index % len(_COLOURS)], _MARKERS[index % len(_MARKERS)]
    return {"color": colour, "marker": marker, "markersize": 4, "linewidth": 1.2}


class Mark(NamedTuple):
    """An error rate at `x`, with its 95% interval from `low` to `high` and its union bound.

    If there were no errors, `rate` is 0 and `high` is the upper confidence limit.
    """

    x: float
    rate: float
    low: float
    high: float
    bound: float | None = None


def _limits_to_show(marks: Sequence[Mark]) -> list[int]:
    """Returns the indices of the error-free points whose upper limits are drawn.

    Most are left out, because a row of equal limits would look like an error floor.
    """
    measured = [index for index, each in enumerate(marks) if each.rate]
    if not measured:
        return [index for index, each in enumerate(marks) if each.high]
    # A limit far above the neighbouring measured rate tells nothing. That happens with the BER of
    # packets.
    return [
        index
        for index, each in enumerate(marks)
        for neighbour in (index - 1, index + 1)
        if not each.rate and neighbour in measured and 0 < each.high < 4 * marks[neighbour].rate
    ]


def draw_marks(axes: Axes, marks: Sequence[Mark], label: str, look: dict[str, Any]) -> list[float]:
    """Draws one curve: the estimates with their intervals, and the union bound if there is one.

    A point without errors is a hollow triangle at its upper limit. Returns the limits so drawn.
    """
    marks = sorted(marks, key=lambda mark: mark.x)
    x, colour = [mark.x for mark in marks], look["color"]
    if math.inf in x:
        x[-1] = _mark_infinity(axes, x[:-1])
    axes.plot(x, [each.rate or math.nan for each in marks], label=label, **look)
    bars = [(place, each.low, each.high) for place, each in zip(x, marks, strict=True) if each.rate]
    axes.vlines(*np.reshape(bars, (-1, 3)).T, color=colour, linewidth=1)
    shown = _limits_to_show(marks)
    limits = [marks[index].high for index in shown]
    hollow = {"color": colour, "markerfacecolor": "none", "markersize": look["markersize"] + 1}
    axes.plot([x[index] for index in shown], limits, "v", **hollow)
    for index, beside in itertools.product(shown, (-1, 1)):
        if 0 <= index + beside < len(x) and (rate := marks[index + beside].rate):
            ends = [x[index], x[index + beside]], [marks[index].high, rate]
            axes.plot(*ends, ":", color=colour, linewidth=0.9)
    if any(mark.bound is not None for mark in marks):
        axes.plot(x, [mark.bound or math.nan for mark in marks], "--", color=colour, linewidth=0.9)
    return limits


def draw_curve(
    axes: Axes,
    curve: Curve,
    axis: str,
    label: str,
    look: dict[str, Any],
    bound: Bound = lambda _: None,
) -> None:
    """Draws the BER of simulated points against the setting that `axis` names."""
    marks = [
        Mark(getattr(p, axis), counts.ber, *counts.interval(), bound(p)) for p, counts in curve
    ]
    draw_marks(axes, marks, label, look)


def _mark_infinity(axes: Axes, finite: list[float]) -> float:
    """Adds a tick for infinity a little beyond the `finite` values, and returns its position."""
    position = finite[-1] + max(finite[-1] - finite[0], 10) / 5 if finite else 0.0
    ticks = finite[:: len(finite) // 8 + 1]
    axes.set_xticks([*ticks, position], [*(f"{tick:g}" for tick in ticks), "∞"])
    return position


def finish_axes(axes: Axes, axis: str, lowest: float, highest: float = 1) -> None:
    axes.set(xlabel=AXIS_LABELS.get(axis, axis), ylabel="BER", yscale="log", ylim=(lowest, highest))
    axes.grid(alpha=0.4)
    axes.grid(which="minor", alpha=0.12)


def bound_key() -> Line2D:
    return Line2D([], [], color="grey", linestyle="--", linewidth=0.9, label="union bound")


def limit_key() -> Line2D:
    hollow = {"marker": "v", "markerfacecolor": "none", "linestyle": "none"}
    return Line2D([], [], color="grey", label="no errors: upper limit", **hollow)
