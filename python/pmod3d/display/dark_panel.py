"""The base class of the display blocks' widgets."""

from .canvas import BACKGROUND, TEXT
from .qt import QApplication, QSize, QSizePolicy, Qt, QTimer, QWidget

_WINDOW_MARGINS = QSize(120, 40)


class DarkPanel(QWidget):
    """A dark widget that fills the spare room of its window, and calls `refresh` on a timer."""

    def __init__(self, refresh_ms: int) -> None:
        # Creating a widget without a QApplication would make Qt abort the process.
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
        # A flowgraph's window first opens at a fixed small size, so it is enlarged to fit its
        # content.
        window, content = self.window(), self.parentWidget()
        least = self.minimumSizeHint().expandedTo(self.minimumSize())
        if content is not None and window.width() < least.width():
            room = self.screen().availableSize()
            window.resize((content.sizeHint() + _WINDOW_MARGINS).boundedTo(room))
