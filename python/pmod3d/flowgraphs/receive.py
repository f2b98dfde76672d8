"""Plays a recording into the receiver, or into another sink."""

import time
from collections.abc import Callable, Iterator

from gnuradio import gr

from ..blocks.streams import DUAL, CallbackSink, Ports, connect_dual
from ..display.window import Window
from ..recordings.streams import Recording
from .reception import Reception
from .running import FedSource, sigterm_as_ctrl_c

_LONGEST_WAIT_SECONDS = 0.1


def _play(recording: Recording, reception: Reception, window: Window | None) -> Iterator[Ports]:
    """Yields the recording's chunks. While a window is open, they are paced to real time."""
    due = time.monotonic()
    for h, v in recording:
        reception.output.wait_for_output()
        yield h, v
        due += len(h) / reception.rates.sample_rate
        while window is not None and window.is_open():
            window.wait(min(due - time.monotonic(), _LONGEST_WAIT_SECONDS))
            if time.monotonic() >= due:
                break


def receive_recording(recording: Recording, reception: Reception, window: Window | None) -> None:
    """Decodes the recording.

    After any exception, KeyboardInterrupt included, the output holds what had arrived.
    """
    source = FedSource(DUAL)
    connect_dual(reception.top, source, reception.receiver)
    try:
        with sigterm_as_ctrl_c():
            source.run(reception.top, _play(recording, reception, window), reception)
    finally:
        reception.finish()


def play_into(recording: Recording, sink: CallbackSink, on_chunk: Callable[[], object]) -> None:
    def chunks() -> Iterator[Ports]:
        for chunk in recording:
            yield chunk
            on_chunk()

    top = gr.top_block()
    source = FedSource(DUAL)
    connect_dual(top, source, sink)
    with sigterm_as_ctrl_c():
        source.run(top, chunks(), sink)
