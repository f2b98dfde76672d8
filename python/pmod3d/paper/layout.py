"""What the figures with several panels share."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..analysis.schemes import SCHEMES, TITLES
from ..simulation.plots import bound_key, style

# A curve that needs this much more SNR than every other curve may run off the panel.
_STRAGGLING_DB = 1.5


def grid(titles: Sequence[str], columns: int) -> tuple[Figure, list[Axes]]:
    """Returns a figure and its panels, one for each title. A row shares its vertical axis."""
    rows = math.ceil(len(titles) / columns)
    figure = Figure(figsize=(max(3.7 * columns, 9), 3.4 * rows + 0.8), layout="constrained")
    every = list(figure.subplots(rows, columns, squeeze=False, sharey="row").ravel())
    while len(every) > len(titles):
        every.pop().remove()
    for axes, title in zip(every, titles, strict=True):
        axes.set_title(title, fontsize="medium")
    return figure, every


def add_legend(figure: Figure, columns: int = 4, bound: bool = False) -> Figure:
    for axes in figure.axes:
        if not axes.get_subplotspec().is_first_col():
            axes.set_ylabel("")
    keys = figure.axes[0].get_legend_handles_labels()[0] + [bound_key()] * bound
    figure.get_layout_engine().set(rect=(0, 0, 1, 1 - 0.55 / figure.get_figheight()))
    figure.legend(handles=keys, loc="upper center", ncols=columns, frameon=False)
    return figure


def scheme_look(scheme: str) -> dict[str, Any]:
    look = style(SCHEMES.index(scheme))
    return look | {"linewidth": 2.2, "zorder": 3} if scheme == "3d-pmod" else look


def end_before_stragglers(
    axes: Axes, needs_db: Mapping[str, float], ber: float, spare_db: float
) -> None:
    """Ends the SNR axis early if Single PSK would otherwise squeeze the other curves.

    `needs_db` has the SNR at which each scheme reaches `ber`. A note in the panel then gives that
    SNR for Single PSK.
    """
    others = [need for scheme, need in needs_db.items() if scheme != "single-psk"]
    end = max(filter(math.isfinite, others), default=math.inf)
    need = needs_db.get("single-psk", -math.inf)
    if need > end + _STRAGGLING_DB:
        axes.set_xlim(axes.dataLim.x0 - 1, end + spare_db)
        reach = f"at {need:.0f} dB" if math.isfinite(need) else "far beyond"
        text = f"{TITLES['single-psk']} gets\nto {ber:.0e} {reach}".replace("e-0", "e-")
        box = {"facecolor": "white", "edgecolor": "none", "pad": 1.5}
        colour = scheme_look("single-psk")["color"]
        axes.text(0.03, 0.03, text, transform=axes.transAxes, size="small", color=colour, bbox=box)
