"""Error-rate curves on Matplotlib axes. No window is opened."""

import math
from collections.abc import Callable, Sequence
from typing import Any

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


def style(index: int) -> dict[str, Any]:
    colour, marker = _COLOURS[index % len(_COLOURS)], _MARKERS[index % len(_MARKERS)]
    return {"color": colour, "marker": marker, "markersize": 4, "linewidth": 1.2}


def draw_curve(
    axes: Axes, curve: Curve, axis: str, label: str, look: dict[str, Any], bound: bool = False
) -> None:
    """Estimates with 95% intervals, and a hollow triangle for the limit where nothing was wrong."""
    place = AXES[axis][1]
    curve = sorted(curve, key=lambda result: place(result[0]))
    x = [place(point) for point, _ in curve]
    if math.inf in x:
        x[-1] = _mark_infinity(axes, x[:-1])
    axes.plot(x, [counts.ber or math.nan for _, counts in curve], label=label, **look)
    for position, (_, counts) in zip(x, curve, strict=True):
        low, high = counts.interval()
        if counts.bit_errors:
            axes.vlines(position, low, high, color=look["color"], linewidth=1)
        else:
            axes.plot(position, high, "v", color=look["color"], markerfacecolor="none")
    if bound:
        bounds = [trial_for(point).bound() or math.nan for point, _ in curve]
        axes.plot(x, bounds, "--", color=look["color"], linewidth=0.9)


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


def _words(point: Point, level: str, axis: str) -> list[str]:
    """What a legend may say of a point, apart from its place on the axis."""
    settings = [
        f"{AXES[name][0].split()[0]} {AXES[name][1](point):g} dB".replace("inf dB", "∞")
        for name in (level, "xpd_db", "pdl_db")
        if name != axis
    ]
    return [title(point.scheme, point.packing), point.mode, *point.details(), *settings]


def sweep_figure(results: Results, level: str) -> Figure:
    """BER against the setting with the most values. `level` is "snr_db" or "ebn0_db"."""
    axis = max([level, "xpd_db", "pdl_db"], key=lambda name: len(set(map(AXES[name][1], results))))
    curves: dict[tuple[str, ...], list[tuple[Point, Counts]]] = {}
    for point, counts in results.items():
        curves.setdefault(tuple(_words(point, level, axis)), []).append((point, counts))
    shared = [word for word in next(iter(curves)) if all(word in words for words in curves)]

    figure = Figure(figsize=(9, max(5, 0.2 * len(curves) + 1.5)), layout="constrained")
    axes = figure.subplots()
    for index, (words, curve) in enumerate(curves.items()):
        label = ", ".join(word for word in words if word not in shared) or "simulated"
        draw_curve(axes, curve, axis, label, style(index), bound=True)
    finish_axes(axes, axis, min(c.ber or c.interval()[1] for c in results.values()) / 5)
    keys = axes.get_legend_handles_labels()[0]
    if any(trial_for(curve[0][0]).bound() is not None for curve in curves.values()):
        keys.append(bound_key())
    if not all(counts.bit_errors for counts in results.values()):
        hollow = {"marker": "v", "markerfacecolor": "none", "linestyle": "none"}
        keys.append(Line2D([], [], color="grey", label="no errors: upper limit", **hollow))
    axes.legend(handles=keys, fontsize="small", loc="upper left", bbox_to_anchor=(1.01, 1))
    figure.suptitle(", ".join(shared), fontsize="medium")
    return figure
