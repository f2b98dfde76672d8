"""What the display blocks' widgets share."""

from .canvas import BACKGROUND, TEXT
from .qt import QApplication, QSize, QSizePolicy, Qt, QTimer, QWidget

_WINDOW_MARGINS = QSize(120, 40)


class DarkPanel(QWidget):
    """Takes the spare room of a flowgraph's window, and calls `refresh` while it is shown."""

    def __init__(self, refresh_ms: int) -> None:
        # Qt would abort the process.
        if QApplication.instance() is None:
            raise RuntimeError("create a QApplication before the display's widget")
        super().__init__()
        # In a flowgraph's window, spare room would otherwise go to the sliders.
        policy = QSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        policy.setVerticalStretch(1)
        self.setSizePolicy(policy)
        self.setAttribute(Qt.WidgetAttribute.WA_StyledBackground)
        self.setStyleSheet(f"background: {BACKGROUND.name()}; color: {TEXT.name()}")
        self._timer = QTimer(self)
        self._timer.timeout.connect(self.refresh)
        self._timer.start(refresh_ms)

    def refresh(self) -> None:
        self.update()

    def showEvent(self, event: object) -> None:
        # A flowgraph's window first opens at one small size, whatever it holds.
        window, content = self.window(), self.parentWidget()
        least = self.minimumSizeHint().expandedTo(self.minimumSize())
        if content is not None and window.width() < least.width():
            room = self.screen().availableSize()
            window.resize((content.sizeHint() + _WINDOW_MARGINS).boundedTo(room))
