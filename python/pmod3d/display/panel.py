"""The display's widget: both plots and the figures."""

import time
from collections.abc import Callable, Mapping

from .dark_panel import DarkPanel
from .plots import PhasePlot, SpherePlot
from .qt import QGridLayout, QLabel, Qt
from .scene import Snapshot, describe

_REFRESH_MS = 66
_STALE_SECONDS = 2


def _plain_label(text: str, alignment: Qt.AlignmentFlag) -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setAlignment(alignment | Qt.AlignmentFlag.AlignVCenter)
    label.setText(text)
    return label


class Panel(DarkPanel):
    def __init__(self, title: str, snapshot: Callable[[], Snapshot]) -> None:
        super().__init__(_REFRESH_MS)
        self._snapshot = snapshot
        self._frames, self._frame_seen_at = (None, None), time.monotonic()
        self.sphere, self.phase = SpherePlot(), PhasePlot()
        self.sphere.panel = self
        self.phase.panel = self
        self._names = _plain_label("", Qt.AlignmentFlag.AlignLeft)
        self._values = _plain_label("", Qt.AlignmentFlag.AlignRight)
        # Wide enough for any figure, so that the plots keep still.
        self._values.setFixedWidth(self.fontMetrics().horizontalAdvance("00,000,000,000"))
        heading = _plain_label(title, Qt.AlignmentFlag.AlignCenter)
        heading.setStyleSheet("font-weight: bold")

        layout = QGridLayout(self)
        layout.addWidget(heading, 0, 0, 1, 4)
        heading.setVisible(bool(title))
        columns = [(self.sphere, 5), (self.phase, 4), (self._names, 0), (self._values, 0)]
        for column, (widget, stretch) in enumerate(columns):
            layout.addWidget(widget, 1, column)
            layout.setColumnStretch(column, stretch)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        scene, figures = self._snapshot()
        for plot in (self.sphere, self.phase):
            plot.scene = scene
            plot.update()
        rows = describe(figures)
        # A still picture must not pass for a link that is up.
        if (silence := self._seconds_without_frames(figures)) > _STALE_SECONDS:
            rows["No frame for"] = f"{silence:.0f} s"
        self._names.setText("\n".join(rows))
        self._values.setText("\n".join(rows.values()))

    def _seconds_without_frames(self, figures: Mapping[str, object]) -> float:
        frames = (figures.get("frames_ok"), figures.get("frames_failed"))
        if frames != self._frames or frames[0] is None:
            self._frames, self._frame_seen_at = frames, time.monotonic()  # type: ignore[assignment]
        return time.monotonic() - self._frame_seen_at
