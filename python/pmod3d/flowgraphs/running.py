"""Runs a flowgraph: to its end, on what the caller feeds it, or in real time."""

import contextlib
import signal
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, wait
from typing import Any, Protocol

import numpy as np
from gnuradio import gr

from .._native import scheduler
from ..blocks.dropped_flowgraphs import leave_to_caller
from ..blocks.streams import DEEP_BUFFER_ITEMS, Ports, widen_buffers
from ..display.window import Window

# A number of samples that no run reaches.
NO_LIMIT = 1 << 62
_POLL_SECONDS = 0.05
# After Ctrl-C, for a block that may be stuck on a pipe.
_PATIENCE_SECONDS = 2
_START_SECONDS = 30


class Fallible(Protocol):
    """A part of a flowgraph that keeps its exception, as it cannot raise one."""

    @property
    def error(self) -> Exception | None: ...


def raise_first_error(parts: Iterable[Fallible]) -> None:
    for part in parts:
        if part.error is not None:
            raise part.error


class Run:
    """A flowgraph that has started. Leaving the `with` stops it, and waits for that."""

    def __init__(self, top: gr.top_block) -> None:
        self._top = top
        leave_to_caller(top)
        self._started: Future[None] = Future()
        self._ended = threading.Event()
        # Two threads must not wait for one flowgraph, so this one waits for all.
        threading.Thread(target=self._run, daemon=True).start()
        # If a block throws as it starts, GNU Radio waits for it for ever, and is deaf to Ctrl-C.
        if not wait([self._started], _START_SECONDS).done:
            raise OSError("a block did not start: the log above has its error")
        self._started.result()

    def _run(self) -> None:
        try:
            self._top.start()
        except Exception as error:
            self._started.set_exception(error)
            return
        self._started.set_result(None)
        self._top.wait()
        self._ended.set()

    def ends_within(self, seconds: float | None) -> bool:
        return self._ended.wait(seconds)

    def __enter__(self) -> "Run":
        return self

    def __exit__(self, kind: type | None, *details: Any) -> None:
        self._top.stop()
        self._ended.wait(_PATIENCE_SECONDS if kind is KeyboardInterrupt else None)


def wait_for_end(run: Run, parts: Sequence[Fallible]) -> None:
    while not run.ends_within(_POLL_SECONDS):
        raise_first_error(parts)
    raise_first_error(parts)


def run_flowgraph(top: gr.top_block, *parts: Fallible) -> None:
    """Runs to the end, and raises what the `parts` met. Ctrl-C raises KeyboardInterrupt."""
    with Run(top) as run:
        wait_for_end(run, parts)


class FedSource(scheduler.sample_feed):
    """Streams what the main thread reads. Only there can Ctrl-C interrupt the read of a pipe."""

    def __init__(self, types: Sequence[type]) -> None:
        super().__init__(len(types), np.dtype(types[0]).itemsize)
        # Items so far.
        self.count = 0
        widen_buffers(self, items=DEEP_BUFFER_ITEMS)

    def run(self, top: gr.top_block, chunks: Iterable[Ports], *parts: Fallible) -> None:
        """As `run_flowgraph`. Whatever ends the reading, what was read goes through first."""
        with Run(top) as run:
            try:
                for chunk in chunks:
                    self._put(chunk, run, parts)
            finally:
                self.close()
                run.ends_within(_PATIENCE_SECONDS)
            wait_for_end(run, parts)

    def _put(self, chunk: Ports, run: Run, parts: Sequence[Fallible]) -> None:
        while len(chunk[0]) and not run.ends_within(0):
            raise_first_error(parts)
            taken = self.offer(chunk)
            self.count += taken
            chunk = [items[taken:] for items in chunk]
        raise_first_error(parts)


@contextlib.contextmanager
def sigterm_as_ctrl_c() -> Iterator[None]:
    usual = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, usual)


def run_live(
    top: gr.top_block,
    is_done: Callable[[], bool] = lambda: False,
    on_tick: Callable[[], object] = lambda: None,
    window: Window | None = None,
    before_stop: Callable[[Run], object] = lambda run: None,
) -> None:
    """Ctrl-C, SIGTERM and closing the window are ordinary ends: they stop the radio and return."""
    with sigterm_as_ctrl_c(), Run(top) as run:
        with contextlib.suppress(KeyboardInterrupt):
            while not run.ends_within(0) and not is_done() and _is_watched(window):
                (window.wait if window else time.sleep)(_POLL_SECONDS)
                on_tick()
        before_stop(run)


def _is_watched(window: Window | None) -> bool:
    return window is None or window.is_open()
