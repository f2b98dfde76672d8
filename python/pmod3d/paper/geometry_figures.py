"""The figures that need no sweep: spheres, distances and rate adaptation."""

import numpy as np
from matplotlib.figure import Figure

from ..analysis.adaptation import rate_adaptation, throughput
from ..analysis.bounds import required_snr
from ..analysis.schemes import SCHEMES, build, title
from ..simulation.plots import style
from .distances import PRINTED, best_distance
from .experiments import COMPARED, MODES, setting

_ELEVATION, _AZIMUTH = 16, 32
_OPTIMIZED_LOOK = {**style(0), "color": "black", "linestyle": "--"}


def spheres_figure(scheme: str, sizes: tuple[int, ...]) -> Figure:
    """S1 points up. The labels behind the sphere are pale."""
    figure = Figure(figsize=(3.4 * len(sizes), 3.7))
    figure.subplots_adjust(0, 0, 1, 0.92, wspace=0)
    around, down = np.meshgrid(np.linspace(0, 2 * np.pi, 49), np.linspace(0, np.pi, 25))
    globe = np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)
    up, turn = np.radians([_ELEVATION, _AZIMUTH])
    eye = np.array([np.cos(up) * np.cos(turn), np.cos(up) * np.sin(turn), np.sin(up)])
    for index, size in enumerate(sizes, 1):
        c = build(scheme, size, 1)
        axes = figure.add_subplot(1, len(sizes), index, projection="3d", proj_type="ortho")
        axes.plot_wireframe(*globe, rstride=4, cstride=4, color="0.82", linewidth=0.5)
        for name, end in zip(("S2", "S3", "S1"), np.diag([2.3, 1.3, 1.25]), strict=True):
            axes.plot(*np.outer(end, [0, 1]), color="0.5", linewidth=0.7)
            axes.text(*end * 1.08, name, color="0.4", ha="center", va="bottom")
        for label, place in enumerate(c.stokes()[:, [2, 3, 1]]):
            alpha, side = (1, "bottom") if place @ eye > 0 else (0.45, "top")
            axes.plot(*place, "o", color="C0", alpha=alpha)
            text = f" {label:0{c.sphere_bits()}b}"
            axes.text(*place, text, fontsize="small", alpha=alpha, va=side)
        axes.view_init(_ELEVATION, _AZIMUTH)
        axes.set(xlim=(-0.8, 0.8), ylim=(-0.8, 0.8), zlim=(-0.7, 0.9), box_aspect=(1, 1, 1))
        axes.set_axis_off()
        axes.set_title(f"L = {size}, {np.degrees(c.min_angle()):.1f}° apart", fontsize="medium")
    return figure


def distance_figure() -> Figure:
    figure = Figure(figsize=(8, 5), layout="constrained")
    axes, sizes = figure.subplots(), range(2, 9)
    looks = {(scheme, "paper"): style(SCHEMES.index(scheme)) for scheme in COMPARED}
    for (scheme, packing), look in (looks | {("3d-pmod", "optimized"): _OPTIMIZED_LOOK}).items():
        distances = [best_distance(scheme, bits, packing) for bits in sizes]
        axes.plot(sizes, distances, label=title(scheme, packing), **look)
    axes.set(xlabel="bits a symbol", ylabel="greatest minimum distance", ylim=(0, 1.5))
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
    left.set(title="Each mode", ylabel="throughput (bits a symbol)")

    for scheme, packing, look in [
        ("3d-pmod", "paper", style(0)),
        ("dual-qam-spaced", "paper", style(SCHEMES.index("dual-qam-spaced"))),
        ("3d-pmod", "optimized", _OPTIMIZED_LOOK),
    ]:
        modes = [build(scheme, *mode, packing) for mode in PRINTED]
        # The curve steps only where a mode comes within reach.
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
