"""Runs a flowgraph that goes on in real time, until it ends or the user has had enough."""

import contextlib
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable

from gnuradio import gr

from ..display.window import Window
from .console import note

_POLL_SECONDS = 0.05


class _StatusLine:
    """Rewrites itself on a terminal, and adds a line now and then to a log."""

    def __init__(self, describe: Callable[[], str]) -> None:
        self._describe, self._on_terminal = describe, sys.stderr.isatty()
        self._period = 0.5 if self._on_terminal else 2
        self._due = time.monotonic() + 0.5

    def update(self) -> None:
        if time.monotonic() < self._due:
            return
        self._due = time.monotonic() + self._period
        if self._on_terminal:
            self._rewrite(self._describe()[: shutil.get_terminal_size().columns - 1])
        else:
            note(self._describe())

    def clear(self) -> None:
        if self._on_terminal:
            self._rewrite("")

    def _rewrite(self, text: str) -> None:
        print(f"\r{text}\033[K", end="", file=sys.stderr, flush=True)


def run_live(
    top: gr.top_block,
    is_done: Callable[[], bool] = lambda: False,
    status: Callable[[], str] | None = None,
    window: Window | None = None,
) -> None:
    """Ctrl-C, SIGTERM and closing the window are ordinary ends: they stop the radio and return."""
    line = _StatusLine(status) if status else None
    waiter = threading.Thread(target=top.wait, daemon=True)
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with contextlib.suppress(KeyboardInterrupt):
            top.start()
            waiter.start()
            while waiter.is_alive() and not is_done() and (window is None or window.is_open()):
                (window.wait if window else time.sleep)(_POLL_SECONDS)
                if line:
                    line.update()
    finally:
        signal.signal(signal.SIGTERM, usual)
        top.stop()
        # Two threads must not wait for one flowgraph.
        (waiter.join if waiter.ident else top.wait)()
        if line:
            line.clear()
