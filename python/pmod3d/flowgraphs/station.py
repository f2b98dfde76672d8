"""Runs a station of the two-way link in real time, on a USRP or on two pipes."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

from gnuradio import gr

from .._native import radio
from ..blocks.streams import connect_dual
from ..blocks.transceiver import transceiver
from .running import NO_LIMIT, raise_first_error, run_live

if TYPE_CHECKING:
    from ..radio.usrp import usrp_sink, usrp_source


class LiveStation:
    """Both ways of running return their problems."""

    def __init__(
        self, block: transceiver, is_done: Callable[[], bool], on_tick: Callable[[], object]
    ) -> None:
        self.top = gr.top_block()
        self._block = block
        self._is_done = is_done
        self._on_tick = on_tick

    def run_on_pipes(self, input: str, output: str, sample_rate: float) -> list[str]:
        source = radio.pipe_source(sys.stdin.fileno() if input == "-" else input)
        sink = radio.paced_pipe_sink(sys.stdout.fileno() if output == "-" else output, sample_rate)
        connect_dual(self.top, source, self._block, sink)

        def is_done() -> bool:
            return bool(
                self._is_done() or self._block.error or source.has_ended() or sink.has_ended()
            )

        run_live(self.top, is_done, self._on_tick)
        raise_first_error([self._block])
        if error := source.error() or sink.error():
            raise OSError(error)
        return []

    def run_on_radio(self, source: "usrp_source", sink: "usrp_sink") -> list[str]:
        from .radio_receive import RadioListener  # UHD is slow to import

        connect_dual(self.top, self._block, sink)
        listener = RadioListener(self.top, source, self._block, None, NO_LIMIT)
        listener.run(self._is_done, self._on_tick, [self._block, sink])
        late = ["this computer fell behind the radio: try a longer --lead, or a lower rate"]
        return listener.problems() + late * bool(sink.underflows() or sink.late_packets())
