"""The figures of simulated error rates."""

import math
from collections.abc import Iterator

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..analysis.schemes import TITLES
from ..simulation.plots import draw_curve, finish_axes, style, union_bound_of
from ..simulation.point import Point
from ..simulation.sweep import Results
from .experiments import TARGET_BER, Panel, at_target, panels
from .layout import add_legend, end_before_stragglers, grid, scheme_look

_LOWEST_BER = 2e-6
_IMPAIRED_COLUMNS = 4


def _grid(figure_panels: list[Panel], columns: int) -> tuple[Figure, Iterator[tuple[Axes, Panel]]]:
    figure, every = grid([panel.title for panel in figure_panels], columns)
    return figure, zip(every, figure_panels, strict=True)


def bounds_figure(results: Results) -> Figure:
    figure, places = _grid(panels()["bounds"], 1)
    figure.set_figheight(5.5)
    axes, panel = next(places)
    for index, curve in enumerate(panel.curves):
        found = [(point, results[point]) for point in curve]
        draw_curve(axes, found, "snr_db", curve[0].mode, style(index), bound=union_bound_of)
    finish_axes(axes, "snr_db", _LOWEST_BER)
    return add_legend(figure, 7, bound=True)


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
    return add_legend(figure)


def _draw_schemes(axes: Axes, panel: Panel, axis: str, results: Results) -> None:
    for curve in panel.curves:
        scheme, found = curve[0].scheme, [(point, results[point]) for point in curve]
        draw_curve(axes, found, axis, TITLES[scheme], scheme_look(scheme))


def comparison_figure(results: Results, name: str, columns: int) -> Figure:
    figure, places = _grid(panels()[name], columns)
    for axes, panel in places:
        _draw_schemes(axes, panel, "snr_db", results)
        finish_axes(axes, "snr_db", _LOWEST_BER)
        needs = {curve[0].scheme: at_target(curve[0]).snr_db for curve in panel.curves}
        end_before_stragglers(axes, needs, TARGET_BER, spare_db=1.5)
    return add_legend(figure)


def impairment_figure(results: Results, name: str, axis: str) -> Figure:
    figure, places = _grid(panels()[name], _IMPAIRED_COLUMNS)
    for index, (axes, panel) in enumerate(places):
        _draw_schemes(axes, panel, axis, results)
        first = index - index % _IMPAIRED_COLUMNS
        row = panels()[name][first : first + _IMPAIRED_COLUMNS]
        counts = [results[point] for each in row for curve in each.curves for point in curve]
        lowest = min(n.ber or n.interval()[1] for n in counts)
        finish_axes(axes, axis, lowest / 1.5, 0.6)
        # Under a decade or so, a log axis would have one label or none.
        if lowest > 0.02:
            axes.set(yscale="linear", ylim=(0, 0.42))
    return add_legend(figure)
