"""What is simulated for each of the paper's figures."""

import functools
import itertools
import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..analysis.bounds import required_snr
from ..simulation.point import Point
from ..simulation.sweep import Results

TARGET_BER = 1e-5
MODES = ("2x2", "2x4", "4x4", "4x8", "8x8", "16x8")
RING_MODES = ("4x4", "8x4")
CONVENTIONAL = ("dual-qam", "dual-psk", "single-qam", "single-psk")
TWO_DIMENSIONAL = ("2d-pmod-psk", "2d-pmod-qam")
# The paper compares 3D PMod with RIVALS. For fairness, COMPARED adds dual QAM with equal spacing.
RIVALS = (*CONVENTIONAL, "lam")
COMPARED = ("3d-pmod", *RIVALS, "dual-qam-spaced")


class Panel(NamedTuple):
    title: str
    curves: list[list[Point]]


def setting(scheme: str, mode: str, receiver: str = "joint") -> Point:
    packing = "paper" if scheme == "3d-pmod" else "none"
    return Point(scheme=scheme, mode=mode, packing=packing, receiver=receiver)


@functools.cache
def at_target(curve: Point) -> Point:
    """Returns the curve's point at the SNR where the union bound equals TARGET_BER."""
    return replace(curve, snr_db=round(required_snr(curve.symbols(), TARGET_BER), 2))


def snr_curve(curve: Point) -> list[Point]:
    """Returns the curve's points, from 0 dB to beyond the SNR that gives TARGET_BER.

    The cascade receiver reaches the target up to 1 dB later than the union bound does, so its curve
    runs further.
    """
    need = at_target(curve).snr_db
    if curve.receiver == "joint":
        levels = [*range(0, math.ceil(need - 0.3), 1 if need < 27 else 2), need, need + 0.3]
    else:
        levels = list(range(math.ceil(need) + 2))
    return [replace(curve, snr_db=round(float(level), 2)) for level in levels]


def simulated_snr(curve: Point, results: Results) -> float:
    """Returns the Es/N0 in dB at which the simulated BER falls to TARGET_BER.

    Returns NaN if too few bits were sent to tell.
    """
    for before, after in itertools.pairwise(snr_curve(curve)):
        high, low = results[before].ber, results[after].ber
        if high > TARGET_BER >= low > 0:
            share = np.log(high / TARGET_BER) / np.log(high / low)
            return float(before.snr_db + share * (after.snr_db - before.snr_db))
    return math.nan


def _by_mode(modes: tuple[str, ...], curves: list[Point]) -> list[Panel]:
    def heading(mode: str) -> str:
        return f"{mode}, {replace(curves[0], mode=mode).symbols().bits_per_symbol()} bits"

    return [Panel(heading(m), [snr_curve(replace(c, mode=m)) for c in curves]) for m in modes]


def _against(modes: tuple[str, ...], *schemes: str) -> list[Panel]:
    return _by_mode(modes, [setting(scheme, "") for scheme in schemes])


def _impaired(axis: str, values: range, fixed: str, settings: list[tuple[int, int]]) -> list[Panel]:
    """Returns panels of the BER against `axis`, for a known and for an unknown H.

    Each of the `settings` is an Es/N0 and a value of the impairment `fixed`, in dB. Panels with the
    same Es/N0 are kept together, since their error rates suit one vertical axis.
    """
    panels = []
    combinations = itertools.product(("unknown", "known"), settings)
    for channel, (snr_db, other) in sorted(combinations, key=lambda each: each[1][0]):
        shared = {"channel": channel, "snr_db": float(snr_db), fixed: float(other)}
        curves = [
            [replace(setting(scheme, "4x8"), **shared, **{axis: float(x)}) for x in values]  # type: ignore[arg-type]
            for scheme in COMPARED
        ]
        heading = f"H {channel}, Es/N0 {snr_db} dB, {fixed[:3].upper()} {other} dB"
        panels.append(Panel(heading, curves))
    return panels


@functools.cache
def panels() -> dict[str, list[Panel]]:
    """Returns the panels of each figure, keyed by the figure's name."""
    receivers = [setting("3d-pmod", "", receiver) for receiver in ("joint", "cascade")]
    return {
        "bounds": [Panel("", [snr_curve(setting("3d-pmod", mode)) for mode in MODES])],
        "receivers": _by_mode(MODES, receivers),
        "rings": _against(RING_MODES, "3d-pmod", "rings"),
        "schemes": _against(MODES, *COMPARED),
        "2d-pmod": _against(MODES[2:], "3d-pmod", *TWO_DIMENSIONAL, "dual-qam", "dual-psk", "lam"),
        "pdl": _impaired("pdl_db", range(0, 15, 2), "xpd_db", [(9, 4), (9, 9), (18, 9), (18, 15)]),
        "xpd": _impaired("xpd_db", range(0, 31, 3), "pdl_db", [(9, 0), (9, 11), (15, 0), (15, 11)]),
    }


def all_points() -> list[Point]:
    curves = (curve for figure in panels().values() for panel in figure for curve in panel.curves)
    return list(dict.fromkeys(itertools.chain.from_iterable(curves)))
