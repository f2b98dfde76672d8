"""Draws the Poincaré sphere on 2D axes, in orthographic projection with S1 pointing up."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from numpy.typing import NDArray

# Positions in the drawing, as x + jy in radii of the sphere.
Plane = NDArray[np.complex128]

_ELEVATION, _AZIMUTH = np.radians([16, 32])
_CIRCLE = np.exp(2j * np.pi * np.arange(97) / 96)
# Where each axis ends. The lengths differ so that each end projects outside the sphere's outline.
_AXIS_ENDS = {"S1": (1.25, 0, 0), "S2": (0, 2.05, 0), "S3": (0, 0, 1.4)}


def project(stokes: NDArray[Any]) -> tuple[Plane, NDArray[np.bool_]]:
    """Returns the drawn position of each row (S1, S2, S3), and whether it faces the viewer."""
    level = (stokes[:, 1] + 1j * stokes[:, 2]) * np.exp(-1j * _AZIMUTH)
    tilted = (level.real + 1j * stokes[:, 0]) * np.exp(-1j * _ELEVATION)
    return level.imag + 1j * tilted.imag, tilted.real >= 0


def draw_globe(axes: Axes) -> Plane:
    """Draws the outline, equator and axes. Returns points along them, for labels to avoid."""
    equator, near = project(np.column_stack([0 * _CIRCLE.real, _CIRCLE.real, _CIRCLE.imag]))
    axes.plot(_CIRCLE.real, _CIRCLE.imag, color="0.6", linewidth=0.8)
    axes.plot(equator.real, equator.imag, ":", color="0.75", linewidth=0.7)
    axes.plot(equator.real, np.where(near, equator.imag, np.nan), color="0.7", linewidth=0.7)
    drawn = [_CIRCLE, equator]
    for name, end in _AXIS_ENDS.items():
        line = project(np.outer(np.linspace(0, 1, 30), end))[0]
        axes.plot(line.real, line.imag, color="0.6", linewidth=0.7)
        place = line[-1] * (1 + 0.11 / abs(line[-1]))
        axes.text(place.real, place.imag, name, color="0.4", ha="center", va="center")
        drawn += [line, place + 0.07 * _CIRCLE[::12]]
    axes.set(xlim=(-1.45, 1.45), ylim=(-1.25, 1.45), aspect="equal")
    axes.set_axis_off()
    return np.concatenate(drawn)
