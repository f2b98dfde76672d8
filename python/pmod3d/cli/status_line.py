"""A line that says how a long run is going."""

import shutil
import sys
import time
from collections.abc import Callable

from .console import note

_TERMINAL_SECONDS = 0.5
_LOG_SECONDS = 2


class StatusLine:
    """Shows the text that `describe` returns, on standard error.

    On a terminal it rewrites one line in place. Otherwise it prints a new line every few seconds.
    """

    def __init__(self, describe: Callable[[], str]) -> None:
        self._describe = describe
        self._on_terminal = sys.stderr.isatty()
        self._due = time.monotonic() + _TERMINAL_SECONDS

    def update(self) -> None:
        if time.monotonic() < self._due:
            return
        if self._on_terminal:
            self._due = time.monotonic() + _TERMINAL_SECONDS
            self._rewrite(self._describe()[: shutil.get_terminal_size().columns - 1])
        else:
            self._due = time.monotonic() + _LOG_SECONDS
            note(self._describe())

    def __enter__(self) -> "StatusLine":
        return self

    def __exit__(self, *exception: object) -> None:
        if self._on_terminal:
            self._rewrite("")

    def _rewrite(self, text: str) -> None:
        print(f"\r{text}\033[K", end="", file=sys.stderr, flush=True)
