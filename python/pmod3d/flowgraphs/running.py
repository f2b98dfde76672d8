"""Runs a flowgraph in one of three ways: to its end, on data from the caller, or in real time."""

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
# How long to wait for a flowgraph to end after Ctrl-C, since a block may be stuck on a pipe.
_PATIENCE_SECONDS = 2
_START_SECONDS = 30


class Fallible(Protocol):
    """A part of a flowgraph that stores its exception in `error`, because it cannot raise one."""

    @property
    def error(self) -> Exception | None: ...


def raise_first_error(parts: Iterable[Fallible]) -> None:
    for part in parts:
        if part.error is not None:
            raise part.error


class Run:
    """Starts a flowgraph. Leaving the `with` block stops the flowgraph and waits for it to end."""

    def __init__(self, top: gr.top_block) -> None:
        self._top = top
        leave_to_caller(top)
        self._started: Future[None] = Future()
        self._ended = threading.Event()
        # Two threads must not call wait() on one flowgraph. So this thread alone calls it, and the
        # others wait for `_ended`.
        threading.Thread(target=self._run, daemon=True).start()
        # If a block throws as it starts, GNU Radio waits for it for ever and ignores Ctrl-C.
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
    """Runs the flowgraph to its end, and raises the first error that one of the `parts` stores.

    Ctrl-C raises KeyboardInterrupt.
    """
    with Run(top) as run:
        wait_for_end(run, parts)


class FedSource(scheduler.sample_feed):
    """A source block that the main thread feeds.

    The input is read on the main thread, because only there can Ctrl-C interrupt the read of a
    pipe.
    """

    def __init__(self, types: Sequence[type]) -> None:
        super().__init__(len(types), np.dtype(types[0]).itemsize)
        # The number of items fed to each port so far.
        self.count = 0
        widen_buffers(self, items=DEEP_BUFFER_ITEMS)

    def run(self, top: gr.top_block, chunks: Iterable[Ports], *parts: Fallible) -> None:
        """Runs the flowgraph as `run_flowgraph` does, and feeds it the `chunks`.

        Whatever ends the reading, the items already read pass through the flowgraph first.
        """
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
    """Runs the flowgraph until it ends or `is_done` returns true, calling `on_tick` meanwhile.

    Ctrl-C, SIGTERM and closing the window are ordinary ends: they stop the flowgraph, with any
    radio in it, and the function returns. `before_stop` is called just before the stop.
    """
    with sigterm_as_ctrl_c(), Run(top) as run:
        with contextlib.suppress(KeyboardInterrupt):
            while not run.ends_within(0) and not is_done() and _is_watched(window):
                (window.wait if window else time.sleep)(_POLL_SECONDS)
                on_tick()
        before_stop(run)


def _is_watched(window: Window | None) -> bool:
    return window is None or window.is_open()
