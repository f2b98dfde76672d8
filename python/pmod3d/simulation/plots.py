"""Error-rate curves on Matplotlib axes. No window is opened."""

import itertools
import math
import textwrap
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..analysis.schemes import title
from .counts import Counts
from .plan import ebn0_shift_db
from .point import Point
from .sweep import Results
from .trials import trial_for

_COLOURS = ["C0", "C1", "C2", "C3", "C4", "C5", "C6", "C7", "C8", "C9", "black"]
_MARKERS = "osD^PXh*<>"
AXES: dict[str, tuple[str, Callable[[Point], float]]] = {
    "snr_db": ("Es/N0 (dB)", lambda point: point.snr_db),
    "ebn0_db": (
        "Eb/N0 (dB)",
        lambda point: round(point.snr_db - ebn0_shift_db(point), 4),
    ),
    "xpd_db": ("XPD (dB)", lambda point: point.xpd_db),
    "pdl_db": ("PDL (dB)", lambda point: point.pdl_db),
}

Curve = Sequence[tuple[Point, Counts]]
# Gives a point's union bound, if it has one.
Bound = Callable[[Point], float | None]


def union_bound_of(point: Point) -> float | None:
    return trial_for(point).bound()


def style(index: int) -> dict[str, Any]:
    colour, marker = _COLOURS[index % len(_COLOURS)], _MARKERS[index % len(_MARKERS)]
    return {"color": colour, "marker": marker, "markersize": 4, "linewidth": 1.2}


class Estimate(NamedTuple):
    rate: float
    low: float
    high: float


def estimate(counts: Counts, of_loss: bool) -> Estimate:
    if of_loss:
        return Estimate(counts.group_error_rate, *counts.group_interval())
    return Estimate(counts.ber, *counts.interval())


def _limits_to_show(curve: Curve, of_loss: bool) -> list[int]:
    """Which error-free points are drawn. A row of equal limits would look like a floor."""
    estimates = [estimate(counts, of_loss) for _, counts in curve]
    measured = [index for index, each in enumerate(estimates) if each.rate]
    if not measured:
        return list(range(len(curve)))
    # A limit above what was measured beside it says nothing, as with the BER of packets.
    return [
        index
        for index, each in enumerate(estimates)
        for neighbour in (index - 1, index + 1)
        if not each.rate and neighbour in measured and each.high < 4 * estimates[neighbour].rate
    ]


def draw_curve(
    axes: Axes,
    curve: Curve,
    axis: str,
    label: str,
    look: dict[str, Any],
    bound: Bound | None = None,
    of_loss: bool = False,
) -> list[float]:
    """Estimates with 95% intervals, and a hollow triangle for the limit where nothing was wrong.

    Returns the limits that it drew.
    """
    place = AXES[axis][1]
    curve = sorted(curve, key=lambda result: place(result[0]))
    x = [place(point) for point, _ in curve]
    if math.inf in x:
        x[-1] = _mark_infinity(axes, x[:-1])
    estimates = [estimate(counts, of_loss) for _, counts in curve]
    colour = look["color"]
    axes.plot(x, [each.rate or math.nan for each in estimates], label=label, **look)
    lows = [each.low if each.rate else math.nan for each in estimates]
    axes.vlines(x, lows, [each.high for each in estimates], color=colour, linewidth=1)
    shown = _limits_to_show(curve, of_loss)
    limits = [estimates[index].high for index in shown]
    axes.plot([x[index] for index in shown], limits, "v", color=colour, markerfacecolor="none")
    for index, beside in itertools.product(shown, (-1, 1)):
        if 0 <= index + beside < len(x) and (rate := estimates[index + beside].rate):
            ends = [x[index], x[index + beside]], [estimates[index].high, rate]
            axes.plot(*ends, ":", color=colour, linewidth=0.9)
    if bound:
        bounds = [bound(point) or math.nan for point, _ in curve]
        axes.plot(x, bounds, "--", color=colour, linewidth=0.9)
    return limits


def _mark_infinity(axes: Axes, finite: list[float]) -> float:
    """An infinite setting is drawn a little beyond the others."""
    position = finite[-1] + max(finite[-1] - finite[0], 10) / 5 if finite else 0.0
    ticks = finite[:: len(finite) // 8 + 1]
    axes.set_xticks([*ticks, position], [*(f"{tick:g}" for tick in ticks), "∞"])
    return position


def finish_axes(axes: Axes, axis: str, lowest: float, highest: float = 1) -> None:
    axes.set(xlabel=AXES[axis][0], ylabel="BER", yscale="log", ylim=(lowest, highest))
    axes.grid(alpha=0.4)
    axes.grid(which="minor", alpha=0.12)


def bound_key() -> Line2D:
    return Line2D([], [], color="grey", linestyle="--", linewidth=0.9, label="union bound")


def limit_key() -> Line2D:
    hollow = {"marker": "v", "markerfacecolor": "none", "linestyle": "none"}
    return Line2D([], [], color="grey", label="no errors: upper limit", **hollow)


def _words(point: Point, level: str, axis: str) -> list[str]:
    """What a legend may say of a point, apart from its place on the axis."""
    settings = [
        f"{AXES[name][0].split()[0]} {AXES[name][1](point):g} dB".replace("inf dB", "∞")
        for name in (level, "xpd_db", "pdl_db")
        if name != axis
    ]
    return [title(point.scheme, point.packing), point.mode, *point.details(), *settings]


def sweep_figure(results: Results, level: str, of_loss: bool = False) -> Figure:
    figure = Figure(layout="constrained")
    axes = figure.subplots()
    draw_sweep(axes, list(results.items()), level, of_loss, union_bound_of)
    figure.set_size_inches(9, max(5, 0.2 * len(axes.get_legend().get_texts()) + 1.5))
    return figure


def draw_sweep(axes: Axes, results: Curve, level: str, of_loss: bool, bound: Bound) -> None:
    """The BER or the packet loss, against the setting with the most values.

    `level` is "snr_db" or "ebn0_db".
    """
    points = [point for point, _ in results]
    axis = max([level, "xpd_db", "pdl_db"], key=lambda name: len(set(map(AXES[name][1], points))))
    curves: dict[tuple[str, ...], list[tuple[Point, Counts]]] = {}
    for point, counts in results:
        curves.setdefault(tuple(_words(point, level, axis)), []).append((point, counts))
    shared = [word for word in next(iter(curves)) if all(word in words for words in curves)]

    limits = []
    for index, (words, curve) in enumerate(curves.items()):
        label = ", ".join(word for word in words if word not in shared) or "simulated"
        limits += draw_curve(axes, curve, axis, label, style(index), bound, of_loss)
    rates = [estimate(counts, of_loss).rate for _, counts in results]
    finish_axes(axes, axis, min(filter(None, rates + limits)) / 5, 1.2 if of_loss else 1)
    axes.set_ylabel("packet loss" if of_loss else "BER")
    keys = axes.get_legend_handles_labels()[0]
    if any(bound(curve[0][0]) is not None for curve in curves.values()):
        keys.append(bound_key())
    if limits:
        keys.append(limit_key())
    axes.legend(handles=keys, fontsize="small", loc="upper left", bbox_to_anchor=(1.01, 1))
    axes.set_title(textwrap.fill(", ".join(shared), 80), fontsize="medium")
