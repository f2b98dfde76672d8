"""Runs a station of the two-way link in real time."""

import contextlib
import time
from collections.abc import Callable
from dataclasses import dataclass, field

from gnuradio import gr

from ..blocks.streams import connect_dual
from ..blocks.transceiver import transceiver
from .pipe_radio import PacedPipeSink, PipeSource
from .running import Run, raise_first_error, run_live

# A stopping station stays on the air at least this long, so its last acknowledgement goes out.
_LEAST_LINGER_SECONDS = 0.1
_MOST_LINGER_SECONDS = 3
_POLL_SECONDS = 0.01


@dataclass(frozen=True)
class LiveStation:
    block: transceiver
    is_done: Callable[[], bool]
    on_tick: Callable[[], object]
    top: gr.top_block = field(default_factory=gr.top_block)

    def linger(self, run: Run) -> None:
        """Before the stop, waits for the other station to acknowledge the outstanding data.

        The wait is limited, and Ctrl-C ends it.
        """
        patience = min(self.block._close(), _MOST_LINGER_SECONDS)
        started = time.monotonic()
        with contextlib.suppress(KeyboardInterrupt):
            while (metrics := self.block.metrics())["connected"]:
                wait = patience if metrics["bytes_queued"] else _LEAST_LINGER_SECONDS
                if time.monotonic() > started + wait or run.ends_within(_POLL_SECONDS):
                    return


def run_on_pipes(station: LiveStation, input: str, output: str, sample_rate: float) -> None:
    source, sink = PipeSource(input), PacedPipeSink(output, sample_rate)
    connect_dual(station.top, source, station.block, sink)
    parts = (station.block, source, sink)

    def is_done() -> bool:
        return station.is_done() or source.has_ended or any(part.error for part in parts)

    run_live(station.top, is_done, station.on_tick, before_stop=station.linger)
    raise_first_error(parts)
