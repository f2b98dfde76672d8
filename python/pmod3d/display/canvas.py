"""The base class of the two plots: a square canvas with the unit circle at its centre."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .polarimeter import Polarization
from .qt import QColor, QPainter, QPen, QPointF, QPolygonF, QRectF, QSize, QSizePolicy, Qt, QWidget
from .scene import Scene

BACKGROUND, GRID, TEXT = QColor("#10151c"), QColor("#46566b"), QColor("#dfe6ee")
ALARM = QColor("#ff8a80")
Points = NDArray[Any]


def faded(color: QColor, opacity: float) -> QColor:
    result = QColor(color)
    result.setAlphaF(opacity)
    return result


def state_color(state: int) -> QColor:
    # Steps of the golden ratio keep any number of hues apart.
    return QColor.fromHsvF((0.55 + 0.618034 * state) % 1, 0.6, 1)


class Canvas(QWidget):
    """Subclasses draw in `draw`, with points as complex numbers on the plane of the screen."""

    caption = ""
    extent = 1.0

    def __init__(self) -> None:
        super().__init__()
        self.scene: Scene | Polarization | None = None
        # A warning to draw over a stale scene, or empty.
        self.notice = ""
        # This reference keeps the parent panel alive. Otherwise Python could garbage-collect the
        # panel, and this canvas with it, in the middle of painting.
        self.panel: QWidget | None = None
        self.setMinimumSize(260, 260)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def sizeHint(self) -> QSize:
        return QSize(400, 400)

    def draw(self, painter: QPainter) -> None:
        raise NotImplementedError

    def paintEvent(self, event: object) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), BACKGROUND)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self.draw(painter)
            if self.notice:
                painter.fillRect(self.rect(), faded(BACKGROUND, 0.8))
                painter.setPen(ALARM)
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.notice)
            painter.setPen(faded(TEXT, 0.7))
            painter.drawText(
                self.rect().adjusted(8, 6, -8, -6), Qt.AlignmentFlag.AlignBottom, self.caption
            )

    def radius(self) -> float:
        """Returns the radius of the unit circle in pixels."""
        return float(min(self.width(), self.height() - 30) / 2 / self.extent)

    def _on_screen(self, points: Points) -> Points:
        middle = complex(self.width(), self.height() - 16) / 2
        return np.asarray(middle + self.radius() * points.conj())

    def pixels(self, points: Points) -> QPolygonF:
        polygon = QPolygonF()
        polygon.fill(QPointF(), len(points))
        if len(points):
            # The polygon's memory is filled directly, because creating a QPointF for each point
            # would take milliseconds.
            memory: Any = polygon.data()
            memory.setsize(16 * len(points))
            np.frombuffer(memory, np.complex128)[:] = self._on_screen(points)
        return polygon

    def pixel(self, point: complex) -> QPointF:
        place = complex(self._on_screen(np.asarray(point)))
        return QPointF(place.real, place.imag)

    def line(self, painter: QPainter, points: Points, color: QColor) -> None:
        painter.setPen(QPen(color, 1))
        painter.drawPolyline(self.pixels(points))

    def cloud(self, painter: QPainter, points: Points, states: Points, opacity: float) -> None:
        for state in np.unique(states):
            painter.setPen(QPen(faded(state_color(state), opacity), 2.5))
            painter.drawPoints(self.pixels(points[states == state]))

    def targets(self, painter: QPainter, points: Points, opacity: float) -> None:
        for color, size in [(BACKGROUND, 10), (TEXT, 6)]:
            painter.setPen(QPen(faded(color, opacity), size, cap=Qt.PenCapStyle.RoundCap))
            painter.drawPoints(self.pixels(points))

    def label(self, painter: QPainter, point: complex, text: str, opacity: float = 1) -> None:
        box = QRectF(painter.fontMetrics().boundingRect(text)).adjusted(-3, 0, 3, 0)
        box.moveCenter(self.pixel(point))
        painter.fillRect(box, faded(BACKGROUND, 0.75 * opacity))
        painter.setPen(faded(TEXT, opacity))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
