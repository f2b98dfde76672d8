"""Draws a measurement's figures: error rates, the channel over time, the spectrum and spheres."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from ..kernels import jones_to_stokes
from ..publishing.globe import draw_globe, project
from ..simulation.plots import bound_key, finish_axes, limit_key, style
from .curves import Curve, short_names
from .frames import ModcodName
from .history import History, Spectrum
from .tally import ModcodTally

MOST_SPHERES = 8
_LOWEST_BER = 2e-6
# How far the plot may extend past the highest measured SNR. Beyond that, the theory would depend on
# deeper fades than any received frame could show.
_BEYOND_MEASURED_DB = 4
_HISTORY_LABELS = {
    "snr_db": "Es/N0, unattenuated (dB)",
    "xpd_db": "XPD (dB)",
    "pdl_db": "PDL (dB)",
    "cfo_hz": "carrier offset (Hz)",
    "clock_ppm": "clock (ppm)",
}


def _draw_curve(axes: Axes, curve: Curve, label: str, index: int, levels: np.ndarray) -> Line2D:
    look = style(index) | {"markersize": 5}
    colour = look["color"]
    axes.plot(levels, curve.ideal.at(levels), color=colour, linewidth=1)
    if curve.receiver == "joint" and not curve.name.is_coded():
        few = levels[::8]
        axes.plot(few, curve.format.bounds_at(few), "--", color=colour, linewidth=0.8)

    readings = curve.readings()
    measured = [each for each in readings if each.rate]
    for each in measured:
        axes.vlines(each.snr_db, each.low, each.high, color=colour, linewidth=1)
    # Only the first error-free point is drawn. The later ones would repeat its upper limit.
    last_error_db = max((each.snr_db for each in measured), default=-math.inf)
    for each in [each for each in readings if each.snr_db > last_error_db][:1]:
        axes.plot(each.snr_db, each.high, "v", color=colour, markerfacecolor="none")
    x, y = [each.snr_db for each in measured], [each.rate for each in measured]
    return axes.plot(x, y, linestyle="none", label=label, **look)[0]


def _span_db(curves: list[Curve]) -> tuple[float, float]:
    """Returns the range of the SNR axis in dB.

    It covers the falling part of each ideal curve, and the measured points up to the first one
    without errors.
    """
    places = []
    for curve in curves:
        readings = curve.readings()
        places += [each.snr_db for each in readings if each.rate]
        places += [each.snr_db for each in readings if not each.rate][:1]
        falling = curve.ideal.snrs_db[curve.ideal.rates < (1 if curve.name.is_coded() else 0.02)]
        places += [*falling[:1], *falling[-1:]]
    strongest = max(curve.readings()[-1].snr_db for curve in curves)
    return min(places) - 1, min(max(places) + 1, strongest + _BEYOND_MEASURED_DB)


def curves_figure(curves: list[Curve]) -> Figure:
    """Draws measured curves over their theory. They must be all coded, or all uncoded."""
    is_coded = curves[0].name.is_coded()
    shared, labels = short_names([curve.name for curve in curves])
    figure = Figure(figsize=(9, max(5, 0.2 * len(curves) + 1.8)), layout="constrained")
    axes = figure.subplots()
    levels = np.linspace(*_span_db(curves), 301)
    keys = [_draw_curve(axes, c, labels[c.name], i, levels) for i, c in enumerate(curves)]

    readings = [each for curve in curves for each in curve.readings()]
    lowest = min(each.rate or each.high for each in readings) / 3
    finish_axes(axes, "snr_db", min(lowest, 2e-3 if is_coded else _LOWEST_BER), 1.2)
    axes.set(xlabel="measured Es/N0 (dB)", xlim=(levels[0], levels[-1]))
    axes.set_ylabel("packet loss" if is_coded else "BER")
    keys.append(Line2D([], [], color="grey", linewidth=1, label="ideal receiver"))
    if curves[0].receiver == "joint" and not is_coded:
        keys.append(bound_key())
    if not all(each.rate for each in readings):
        keys.append(limit_key())
    axes.legend(handles=keys, fontsize="small", loc="upper left", bbox_to_anchor=(1.01, 1))
    axes.set_title(
        f"{curves[0].receiver.capitalize()} receiver, {shared}".rstrip(", "), fontsize="medium"
    )
    return figure


def history_figure(history: History) -> Figure:
    figure = Figure(figsize=(9, 8), layout="constrained")
    times, columns = history.means()
    every = figure.subplots(len(_HISTORY_LABELS), sharex=True)
    for axes, (name, label) in zip(every, _HISTORY_LABELS.items(), strict=True):
        axes.plot(times, columns[name], ".", markersize=3)
        axes.set_title(label, loc="left", fontsize="medium")
        axes.ticklabel_format(useOffset=False, style="plain")
        axes.grid(alpha=0.4)
    every[-1].set_xlabel("time (s)")
    return figure


def spectrum_figure(spectrum: Spectrum, sample_rate: float) -> Figure:
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    axes = figure.subplots()
    frequencies, densities = spectrum.density(sample_rate)
    for name, density in zip("HV", densities, strict=True):
        axes.plot(frequencies / 1e3, density, label=name, linewidth=1)
    axes.set(xlabel="frequency from the centre (kHz)", ylabel="dBFS/Hz")
    axes.margins(x=0)
    axes.grid(alpha=0.4)
    axes.legend()
    return figure


def _directions(symbols: np.ndarray) -> np.ndarray:
    stokes = jones_to_stokes(symbols[:, 0], symbols[:, 1])
    stokes = stokes[stokes[:, 0] > 0]
    return stokes[:, 1:] / stokes[:, :1]


def spheres_figure(formats: dict[ModcodName, ModcodTally]) -> Figure:
    """Draws each MODCOD's received symbols on a Poincaré sphere, whose far side is pale."""
    _, labels = short_names(list(formats))
    columns = min(len(formats), 4)
    rows = math.ceil(len(formats) / columns)
    figure = Figure(figsize=(3 * max(columns, 1.5), 3.1 * rows), layout="constrained")
    for index, (name, format) in enumerate(formats.items(), 1):
        axes = figure.add_subplot(rows, columns, index)
        draw_globe(axes)
        received, near = project(_directions(format.symbols()))
        ideal, ideal_near = project(_directions(format.format.constellation().points()))
        for facing, opacity in [(False, 0.2), (True, 1)]:
            cloud = received[near == facing]
            targets = np.unique(ideal[ideal_near == facing].round(4))
            axes.plot(cloud.real, cloud.imag, ".", color="C0", markersize=1.5, alpha=0.6 * opacity)
            axes.plot(targets.real, targets.imag, "+", color="black", markersize=5, alpha=opacity)
        axes.set_title(labels[name], fontsize="small")
    return figure
