"""The figures of what the paper claims but does not plot: amplifiers, fading and two streams."""

import itertools

import numpy as np
from matplotlib.figure import Figure

from .._native import constellation
from ..analysis.bounds import label_bounds
from ..analysis.schemes import TITLES
from ..simulation.plots import draw_curve, finish_axes, style
from . import amplifiers, fading, streams
from .experiments import COMPARED, TARGET_BER
from .layout import add_legend, end_before_stragglers, grid, scheme_look

_MOST_DEGRADATION_DB = 12


def amplifiers_figure() -> Figure:
    settings = list(itertools.product(amplifiers.AMPLIFIERS, amplifiers.MODES))
    titles = [f"{mode}, {amplifiers.AMPLIFIERS[amplifier]}" for amplifier, mode in settings]
    figure, every = grid(titles, len(amplifiers.MODES))
    for axes, (amplifier, mode) in zip(every, settings, strict=True):
        for scheme in amplifiers.SCHEMES:
            backoffs, degradations, _ = np.transpose(amplifiers.curve(scheme, mode, amplifier))
            axes.plot(backoffs, degradations, label=TITLES[scheme], **scheme_look(scheme))
        ends = [0, _MOST_DEGRADATION_DB]
        axes.plot(ends, ends, ":", color="grey", label="no distortion")
        axes.set(xlim=(0, 9), ylim=ends)
        axes.set(xlabel="output back-off (dB)", ylabel="total degradation (dB)")
        axes.grid(alpha=0.4)
    return add_legend(figure, 6)


def fading_figure(study: fading.FadingStudy) -> Figure:
    settings = list(itertools.product(fading.ENVIRONMENTS, fading.MODES))
    figure, every = grid([f"{mode}, {place}" for place, mode in settings], len(fading.MODES))
    for axes, (place, mode) in zip(every, settings, strict=True):
        for scheme in COMPARED:
            results = study.curves[place, mode, scheme].items()
            found = [(point, counts) for point, counts in results if counts.bit_errors]
            if found:
                draw_curve(axes, found, "snr_db", TITLES[scheme], scheme_look(scheme))
        finish_axes(axes, "snr_db", fading.TARGET_BER / 5)
        end_before_stragglers(axes, study.ranking(place, mode), fading.TARGET_BER, spare_db=3)
    return add_legend(figure)


def streams_figure() -> Figure:
    modes = [*streams.FEW_STATES, *streams.FEW_PHASES]
    figure, every = grid(modes, len(streams.FEW_STATES))
    levels = np.arange(8, 27, 0.25)
    for axes, mode in zip(every, modes, strict=True):
        bounds = label_bounds(constellation(mode))
        for index, (name, line) in enumerate([("sphere", "-"), ("phase", "--")]):
            rates = [bounds[index](10 ** (level / 10)) for level in levels]
            axes.plot(levels, rates, line, color=style(index)["color"], label=f"the {name}'s bits")
        finish_axes(axes, "snr_db", TARGET_BER / 5)
    return add_legend(figure)
