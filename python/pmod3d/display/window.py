"""The window of `--gui`."""

import signal
import subprocess
import sys
from collections.abc import Callable

from .sphere_sink import sphere_sink

_OPEN_QT = "from PyQt5.QtWidgets import QApplication; QApplication([])"


def require_display() -> None:
    """Asks another process, as Qt aborts the one in which it finds no screen."""
    trial = subprocess.run([sys.executable, "-c", _OPEN_QT], capture_output=True, text=True)
    if trial.returncode != 0:
        cause = next((line for line in trial.stderr.splitlines() if "Error" in line), None)
        cause = cause or trial.stderr.partition("\n")[0]
        raise OSError(f"--gui cannot open a window ({cause.strip()}). Over ssh, use ssh -X")


def show(sink: sphere_sink, title: str, should_close: Callable[[], bool]) -> None:
    """Returns when the user closes the window or presses Ctrl-C, or `should_close()`."""
    from PyQt5.QtCore import QTimer
    from PyQt5.QtWidgets import QApplication

    application = QApplication.instance() or QApplication(["pmod3d"])
    window = sink.qwidget()
    window.setWindowTitle(title)
    window.resize(1060, 500)
    window.show()
    timer = QTimer()
    timer.timeout.connect(lambda: application.quit() if should_close() else None)
    timer.start(100)
    # A KeyboardInterrupt inside one of Qt's callbacks would abort the process.
    usual = signal.signal(signal.SIGINT, lambda *_: application.quit())
    try:
        application.exec_()
    finally:
        signal.signal(signal.SIGINT, usual)
        window.close()
