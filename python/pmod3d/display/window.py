"""The window of the option `--gui`.

The caller keeps its own main loop, and calls `Window.wait` to let Qt process events for a while.
"""

import contextlib
import signal
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..installation.probes import try_python


def require_display() -> None:
    """Raises OSError if Qt cannot open a window.

    The test runs in a subprocess, because Qt aborts a process in which it finds no screen.
    """
    code = "import runpy; runpy.run_path(sys.argv[1])['__getattr__']('QApplication')([])"
    trial = try_python(code, str(Path(__file__).with_name("qt.py")))
    if not trial.worked:
        cause = trial.cause if "Traceback" in trial.errors else trial.errors.partition("\n")[0]
        raise OSError(f"--gui cannot open a window ({cause.strip()}). Over ssh, use ssh -X")


class Window:
    def __init__(self, title: str, make_widget: Callable[[], Any]) -> None:
        from .qt import QApplication, QKeySequence, QShortcut

        self._application = QApplication.instance() or QApplication(sys.argv[:1])
        self._widget = make_widget()
        self._widget.setWindowTitle(title)
        self._widget.resize(1060, 500)
        QShortcut(QKeySequence("Escape"), self._widget).activated.connect(self._widget.close)
        self._widget.show()

    def is_open(self) -> bool:
        return bool(self._widget.isVisible())

    def wait_until_closed(self) -> None:
        with contextlib.suppress(KeyboardInterrupt):
            while self.is_open():
                self.wait(0.1)

    def wait(self, seconds: float) -> None:
        """Runs Qt's event loop for `seconds`. Ctrl-C raises KeyboardInterrupt afterwards."""
        from .qt import QEventLoop, QTimer

        loop, caught = QEventLoop(), []
        QTimer.singleShot(max(round(seconds * 1000), 0), loop.quit)
        # Signals are noted here and raised after the loop, because an exception inside one of Qt's
        # callbacks would abort the process.
        usual = {
            number: signal.signal(number, lambda arrived, _: caught.append(arrived))
            for number in (signal.SIGINT, signal.SIGTERM)
        }
        try:
            loop.exec()
        finally:
            for number, handler in usual.items():
                signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])
