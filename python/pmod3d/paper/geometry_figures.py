"""The figures that need no sweep: spheres, distances and rate adaptation."""

import numpy as np
from matplotlib.figure import Figure

from ..analysis.adaptation import rate_adaptation, throughput
from ..analysis.bounds import required_snr
from ..analysis.schemes import SCHEMES, build, title
from ..publishing.globe import Plane, draw_globe, project
from ..simulation.plots import style
from .distances import PRINTED, best_distance
from .experiments import COMPARED, MODES, setting

# The size of a label's text, in radii of the sphere.
_DIGIT_WIDTH, _LABEL_HEIGHT = 0.066, 0.12
_OPTIMIZED_LOOK = {**style(0), "color": "black", "linestyle": "--"}


def _label_place(point: complex, width: float, taken: Plane) -> Plane:
    """Returns the outline of a label beside `point`, as far as possible from the points `taken`.

    Positions in the plane are complex numbers.
    """
    across = np.linspace(-width / 2, width / 2, 7)
    outline = np.concatenate([across + 0.5j * _LABEL_HEIGHT, across - 0.5j * _LABEL_HEIGHT])
    turns = np.exp(2j * np.pi * np.arange(24) / 24)
    reach = np.maximum(abs(turns.real) / (width / 2 + 0.07), abs(turns.imag) / _LABEL_HEIGHT)
    choices = (point + turns / reach)[:, None] + outline
    clearances = np.abs(choices[..., None] - taken).min((1, 2))
    return choices[clearances.argmax()]


def spheres_figure(scheme: str, sizes: tuple[int, ...]) -> Figure:
    """Draws the labelled states for each L in `sizes`. States on the far side are pale."""
    figure = Figure(figsize=(3.4 * len(sizes), 3.6), layout="constrained")
    for axes, size in zip(figure.subplots(1, len(sizes)), sizes, strict=True):
        c = build(scheme, size, 1)
        places, near = project(c.stokes()[:, 1:])
        taken = np.concatenate([draw_globe(axes), places])
        for label, (place, is_near) in enumerate(zip(places, near, strict=True)):
            opacity = 1 if is_near else 0.5
            axes.plot(place.real, place.imag, "o", color="C0", markersize=5, alpha=opacity)
            outline = _label_place(place, _DIGIT_WIDTH * c.sphere_bits(), taken[taken != place])
            taken = np.concatenate([taken, outline])
            centre, box = outline.mean(), {"facecolor": "white", "edgecolor": "none", "pad": 0.3}
            look = {"ha": "center", "va": "center", "size": "small", "alpha": opacity, "bbox": box}
            axes.text(centre.real, centre.imag, f"{label:0{c.sphere_bits()}b}", **look)
        axes.set_title(f"L = {size}, {np.degrees(c.min_angle()):.1f}° apart", fontsize="medium")
    return figure


def distance_figure() -> Figure:
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes, sizes = figure.subplots(), range(2, 9)
    looks = {(scheme, "paper"): style(SCHEMES.index(scheme)) for scheme in COMPARED}
    for (scheme, packing), look in (looks | {("3d-pmod", "optimized"): _OPTIMIZED_LOOK}).items():
        distances = [best_distance(scheme, bits, packing) for bits in sizes]
        axes.plot(sizes, distances, label=title(scheme, packing), **look)
    axes.set(xlabel="bits per symbol", ylabel="greatest minimum distance", ylim=(0, 1.5))
    axes.grid(alpha=0.4)
    axes.legend()
    return figure


def adaptation_figure() -> Figure:
    figure = Figure(figsize=(11, 4.5), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    levels, modes = np.arange(-4.0, 25, 2), [setting("3d-pmod", mode).symbols() for mode in MODES]
    rates = [throughput(c, levels) for c in modes]
    for index, (c, rate) in enumerate(zip(modes, rates, strict=True)):
        left.plot(levels, rate, label=c.mode(), **style(index))
    left.plot(levels, np.max(rates, 0), color="0.75", linewidth=6, zorder=1, label="the best")
    left.set(title="Each mode", ylabel="throughput (bits per symbol)")

    for scheme, packing, look in [
        ("3d-pmod", "paper", style(0)),
        ("dual-qam-spaced", "paper", style(SCHEMES.index("dual-qam-spaced"))),
        ("3d-pmod", "optimized", _OPTIMIZED_LOOK),
    ]:
        modes = [build(scheme, *mode, packing) for mode in PRINTED]
        # The curve steps only at an SNR where another mode reaches the target BER.
        levels = np.unique(
            [11, 25, *np.minimum([np.ceil(100 * required_snr(c)) / 100 for c in modes], 25)]
        )
        best = rate_adaptation(modes, levels)
        label, look = title(scheme, packing), look | {"marker": ""}
        right.step(levels, best.throughput, where="post", label=label, **look)
    right.set_title("The best mode with a BER of at most 1e-5")
    for axes in (left, right):
        axes.set_xlabel("Es/N0 (dB)")
        axes.grid(alpha=0.4)
        axes.legend(loc="upper left")
    return figure
