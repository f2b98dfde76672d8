"""The widget of `sphere_sink`: the two plots, with the metrics beside them."""

from collections.abc import Callable

from .._native import scheduler
from .canvas import ALARM
from .dark_panel import DarkPanel
from .plots import PhasePlot, SpherePlot
from .qt import QGridLayout, QLabel, Qt
from .readout import describe
from .sphere_sink import Snapshot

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
        self._count, self._counted_at = 0, scheduler.live_seconds()
        self.sphere, self.phase = SpherePlot(), PhasePlot()
        self.sphere.panel = self
        self.phase.panel = self
        self._problem = _plain_label("", Qt.AlignmentFlag.AlignLeft)
        self._problem.setWordWrap(True)
        self._problem.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 4)
        self._problem.setStyleSheet(f"color: {ALARM.name()}")
        self._names = _plain_label("", Qt.AlignmentFlag.AlignLeft)
        self._values = _plain_label("", Qt.AlignmentFlag.AlignRight)
        # A fixed width that fits any value keeps the plots from shifting as the values change.
        self._values.setFixedWidth(self.fontMetrics().horizontalAdvance("00,000,000,000"))
        heading = _plain_label(title, Qt.AlignmentFlag.AlignCenter)
        heading.setStyleSheet("font-weight: bold")

        layout = QGridLayout(self)
        layout.addWidget(heading, 0, 0, 1, 4)
        heading.setVisible(bool(title))
        layout.addWidget(self._problem, 2, 0, 1, 2)
        columns = [(self.sphere, 5), (self.phase, 4), (self._names, 0), (self._values, 0)]
        for column, (widget, stretch) in enumerate(columns):
            layout.addWidget(widget, 1, column, 1 if stretch else 2, 1)
            layout.setColumnStretch(column, stretch)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        scene, metrics, unit, count = self._snapshot()
        if count != self._count:
            self._count, self._counted_at = count, scheduler.live_seconds()
        silence = scheduler.live_seconds() - self._counted_at
        # Without this notice, a frozen picture would look like a working link.
        notice = f"No {unit} for {silence:.0f} s" if silence > _STALE_SECONDS else ""
        if bool(notice) != bool(self.sphere.notice):
            for label in (self._names, self._values):
                label.setStyleSheet("color: #6b7888" if notice else "")
        for plot in (self.sphere, self.phase):
            plot.scene, plot.notice = scene, notice
            plot.update()
        rows = describe(metrics)
        self._names.setText("\n".join(rows))
        self._values.setText("\n".join(rows.values()))
        sentences = filter(None, [notice, str(metrics.get("problem", ""))])
        self._problem.setText(". ".join(each[0].upper() + each[1:] for each in sentences))
