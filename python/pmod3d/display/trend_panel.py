"""The link monitor's widget, with a chart against time for each metric."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .canvas import BACKGROUND, GRID, TEXT, faded
from .dark_panel import DarkPanel
from .qt import QColor, QPainter, QPen, QPointF, QPolygonF, QRectF, QSize, Qt
from .trends import Trends

_REFRESH_MS = 200
_SCALE_WIDTH, _GAP = 46, 14
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class Chart(NamedTuple):
    name: str
    unit: str
    values: NDArray[np.float64]
    colour: QColor
    # The axis reaches at least this high.
    least_top: float

    def caption(self) -> str:
        latest = self.values[-1]
        return f"{self.name}: " + (f"{latest:.1f} {self.unit}" if math.isfinite(latest) else "–")

    def limits(self) -> tuple[float, float]:
        known = self.values[np.isfinite(self.values)]
        top = max(1.05 * known.max(initial=0), self.least_top)
        step = 10 ** math.floor(math.log10(top))
        step /= 2 if top < 3 * step else 1
        return step * math.floor(known.min(initial=0) / step), step * math.ceil(top / step)


class TrendPanel(DarkPanel):
    def __init__(self, title: str, seconds: float, trends: Callable[[], Trends]) -> None:
        super().__init__(_REFRESH_MS)
        self._title = title
        self._seconds = seconds
        self._trends = trends
        self.setMinimumSize(720, 170)

    def sizeHint(self) -> QSize:
        return QSize(900, 200)

    def charts(self) -> list[Chart]:
        trends = self._trends()
        return [
            Chart("Throughput", f"k{trends.unit}/s", trends.throughput / 1e3, QColor("#66c7ff"), 1),
            Chart("Recent loss", "%", 100 * trends.loss, QColor("#ff8a80"), 10),
            Chart("Es/N0", "dB", trends.snr_db, QColor("#9be58a"), 10),
        ]

    def paintEvent(self, event: object) -> None:
        line = self.fontMetrics().height() + 6
        charts = self.charts()
        width = self.width() / len(charts)
        top = line * (2 if self._title else 1) + 4
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), BACKGROUND)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(TEXT)
            heading = QRectF(0, 2, self.width(), line)
            painter.drawText(heading, Qt.AlignmentFlag.AlignCenter, self._title)
            for index, chart in enumerate(charts):
                left = index * width + _SCALE_WIDTH
                box = QRectF(left, top, width - _SCALE_WIDTH - _GAP, self.height() - top - line)
                self._draw_frame(painter, chart, box, line)
                self._draw_values(painter, chart, box)

    def _draw_frame(self, painter: QPainter, chart: Chart, box: QRectF, line: int) -> None:
        low, high = chart.limits()
        for share in (0, 0.5, 1):
            y = box.bottom() - share * box.height()
            painter.setPen(GRID)
            painter.drawLine(QPointF(box.left(), y), QPointF(box.right(), y))
            painter.setPen(faded(TEXT, 0.7))
            beside = QRectF(box.left() - _SCALE_WIDTH, y - line / 2, _SCALE_WIDTH - 5, line)
            painter.drawText(beside, _RIGHT, f"{low + share * (high - low):g}")
        below = QRectF(box.left(), box.bottom(), box.width(), line)
        painter.drawText(below, _LEFT, f"−{self._seconds:g} s")
        painter.drawText(below, _RIGHT, "now")
        painter.setPen(chart.colour)
        painter.drawText(below.translated(0, -box.height() - line), _LEFT, chart.caption())

    def _draw_values(self, painter: QPainter, chart: Chart, box: QRectF) -> None:
        low, high = chart.limits()
        xs = np.linspace(box.left(), box.right(), len(chart.values))
        ys = box.bottom() - box.height() * (chart.values - low) / (high - low)
        known = np.flatnonzero(np.isfinite(ys))
        painter.setPen(QPen(chart.colour, 1.6))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            points = QPolygonF([QPointF(xs[i], ys[i]) for i in run])
            (painter.drawPolyline if len(run) > 1 else painter.drawPoints)(points)
