"""The figures of simulated error rates."""

import math
from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..analysis.schemes import SCHEMES, TITLES
from ..simulation.plots import bound_key, draw_curve, finish_axes, style
from ..simulation.point import Point
from ..simulation.sweep import Results
from .experiments import Panel, panels

_LOWEST_BER = 2e-6


def _grid(figure_panels: list[Panel], columns: int) -> tuple[Figure, Iterator[tuple[Axes, Panel]]]:
    rows = len(figure_panels) // columns
    size = (max(3.7 * columns, 9), 3.4 * rows + 0.8)
    figure = Figure(figsize=size, layout="constrained")
    every = figure.subplots(rows, columns, squeeze=False).ravel()
    for axes, panel in zip(every, figure_panels, strict=True):
        axes.set_title(panel.title, fontsize="medium")
    return figure, zip(every, figure_panels, strict=True)


def _add_legend(figure: Figure, columns: int = 4, bound: bool = False) -> Figure:
    keys = figure.axes[0].get_legend_handles_labels()[0] + [bound_key()] * bound
    figure.get_layout_engine().set(rect=(0, 0, 1, 1 - 0.55 / figure.get_figheight()))
    figure.legend(handles=keys, loc="upper center", ncols=columns, frameon=False)
    return figure


def bounds_figure(results: Results) -> Figure:
    figure, places = _grid(panels()["bounds"], 1)
    figure.set_figheight(5.5)
    axes, panel = next(places)
    for index, curve in enumerate(panel.curves):
        found = [(point, results[point]) for point in curve]
        draw_curve(axes, found, "snr_db", curve[0].mode, style(index), bound=True)
    finish_axes(axes, "snr_db", _LOWEST_BER)
    return _add_legend(figure, 7, bound=True)


def _draw_branches(axes: Axes, curve: list[Point], results: Results) -> None:
    c, counts = curve[0].symbols(), [results[point] for point in curve]
    branches = {
        "cascade, sphere bits": [n.sphere_bit_errors / n.groups / c.sphere_bits() for n in counts],
        "cascade, phase bits": [n.phase_bit_errors / n.groups / c.phase_bits() for n in counts],
    }
    for index, (label, rates) in enumerate(branches.items(), 2):
        x, y = [point.snr_db for point in curve], [rate or math.nan for rate in rates]
        axes.plot(x, y, ":", label=label, color=style(index)["color"], linewidth=1.6)


def receivers_figure(results: Results) -> Figure:
    figure, places = _grid(panels()["receivers"], 3)
    for axes, panel in places:
        for index, curve in enumerate(panel.curves):
            found = [(point, results[point]) for point in curve if results[point].bit_errors]
            draw_curve(axes, found, "snr_db", curve[0].receiver, style(index))
        _draw_branches(axes, panel.curves[1], results)
        finish_axes(axes, "snr_db", _LOWEST_BER)
    return _add_legend(figure)


def comparison_figure(results: Results, name: str, axis: str, columns: int) -> Figure:
    figure, places = _grid(panels()[name], columns)
    for axes, panel in places:
        for curve in panel.curves:
            scheme, found = curve[0].scheme, [(point, results[point]) for point in curve]
            look = style(SCHEMES.index(scheme))
            if scheme == "3d-pmod":
                look |= {"linewidth": 2.2, "zorder": 3}
            draw_curve(axes, found, axis, TITLES[scheme], look)
        if axis == "snr_db":
            finish_axes(axes, axis, _LOWEST_BER)
        else:
            rates = [results[p].ber or results[p].interval()[1] for c in panel.curves for p in c]
            finish_axes(axes, axis, min(rates) / 1.5, 0.6)
            # Under a decade or so, a log axis would have one label or none.
            if min(rates) > 0.02:
                axes.set(yscale="linear", ylim=(0, 0.42))
    return _add_legend(figure)
