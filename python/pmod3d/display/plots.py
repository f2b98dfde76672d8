"""The two plots of `sphere_sink`: the Poincaré sphere and the phase plane."""

import numpy as np

from .canvas import GRID, Canvas, Points, faded, state_color
from .polarimeter import Polarization
from .qt import QMouseEvent, QPainter, QPoint, Qt

_CIRCLE = np.exp(2j * np.pi * np.arange(73) / 72)
_POLES = [("H", "V"), ("+45°", "−45°"), ("LHCP +S3", "RHCP −S3")]
_HOME = (np.radians(52), np.radians(20))
_BEHIND = 0.3


def _circle(axis: int, height: float) -> Points:
    ring = np.sqrt(1 - height**2) * _CIRCLE
    return np.roll(np.column_stack([np.full(len(ring), height), ring.real, ring.imag]), axis, 1)


_CIRCLES = [_circle(axis, 0) for axis in range(3)] + [_circle(0, h) for h in (-0.707, 0.707)]


class SpherePlot(Canvas):
    """The sphere in orthographic projection, with S1 up as in the paper. The far side is dimmed."""

    caption = "Polarization (drag to turn)"
    extent = 1.38

    def __init__(self) -> None:
        super().__init__()
        self._azimuth, self._elevation = _HOME
        self._held_at = QPoint()
        self.setCursor(Qt.CursorShape.OpenHandCursor)

    def project(self, stokes: Points) -> tuple[Points, Points]:
        """Returns the screen position of each row (S1, S2, S3), and whether it faces the viewer."""
        level = (stokes[:, 1] + 1j * stokes[:, 2]) * np.exp(-1j * self._azimuth)
        tilted = (level.real + 1j * stokes[:, 0]) * np.exp(-1j * self._elevation)
        return level.imag + 1j * tilted.imag, tilted.real >= 0

    def draw(self, painter: QPainter) -> None:
        self.line(painter, _CIRCLE, GRID)
        for circle in _CIRCLES:
            points, near = self.project(circle)
            for arc in np.split(np.arange(len(near)), np.flatnonzero(np.diff(near)) + 1):
                color = GRID if near[arc[0]] else faded(GRID, _BEHIND)
                self.line(painter, points[arc[0] : arc[-1] + 2], color)
        for axis in np.eye(3):
            self.line(painter, self.project(np.outer([-1.2, 1.2], axis))[0], faded(GRID, 0.7))
        if self.scene is not None:
            received, near = self.project(self.scene.directions)
            if isinstance(self.scene, Polarization):
                # The mean lies inside the sphere unless the signal is wholly polarized.
                marks, states = (
                    self.scene.mean[None, 1:] / self.scene.mean[0],
                    np.zeros_like(near, int),
                )
            else:
                marks, states = self.scene.ideal_directions(), self.scene.nearest_states
            ideal, ideal_near = self.project(marks)
            for facing, opacity in [(False, _BEHIND), (True, 0.9)]:
                side = near == facing
                self.cloud(painter, received[side], states[side], opacity)
                self.targets(painter, ideal[ideal_near == facing], min(1.5 * opacity, 1))
        for axis, names in zip(np.eye(3), _POLES, strict=True):
            for name, point, front in zip(
                names, *self.project(np.outer([1.28, -1.28], axis)), strict=True
            ):
                self.label(painter, point, name, 1 if front else 0.7)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held_at = event.pos()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        step, self._held_at = event.pos() - self._held_at, event.pos()
        self._azimuth -= step.x() / self.radius()
        self._elevation = np.clip(self._elevation + step.y() / self.radius(), -np.pi / 2, np.pi / 2)
        self.update()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self._azimuth, self._elevation = _HOME
        self._held_at = event.pos()
        self.update()


class PhasePlot(Canvas):
    """Each symbol's phasor relative to its nearest state, or a polarimeter's ellipse."""

    caption = "Phase"
    extent = 1.5

    def draw(self, painter: QPainter) -> None:
        self.line(painter, _CIRCLE, GRID)
        for axis, name in zip(
            (1, 1j), "HV" if isinstance(self.scene, Polarization) else "IQ", strict=True
        ):
            self.line(painter, np.array([-1.3, 1.3]) * axis, faded(GRID, 0.7))
            self.label(painter, 1.4 * axis, name)
        if self.scene is None:
            self.label(painter, 0.2j, "Waiting for a signal")
            return
        if isinstance(self.scene, Polarization):
            self._draw_ellipse(painter, self.scene)
            return
        self.caption = "Phase" if self.scene.c.has_states() else "H"
        phasors = self.scene.phasors
        inside = np.abs(phasors) < 10
        self.cloud(painter, phasors[inside], self.scene.nearest_states[inside], 0.8)
        self.targets(painter, self.scene.ideal_phasors(), 1)

    def _draw_ellipse(self, painter: QPainter, polarization: Polarization) -> None:
        self.caption = "The field of the wave as it comes towards you"
        self.line(painter, polarization.field(np.angle(_CIRCLE)), state_color(0))
        before, tip = polarization.field(np.array([np.pi / 2 - 0.1, np.pi / 2]))
        if abs(tip) > 0.02:
            barbs = 0.12 * (before - tip) / abs(before - tip) * np.exp([0.5j, -0.5j])
            self.line(painter, tip + np.insert(barbs, 1, 0), state_color(0))
