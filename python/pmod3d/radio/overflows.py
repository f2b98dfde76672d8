"""Counts the gaps in a USRP's stream."""

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray

from ..blocks.lifetime import KeptAlive
from ..blocks.streams import let_items_gather
from ..blocks.time_tags import TimeJumps
from .frontend import Frontend


class OverflowCounter(KeptAlive, gr.sync_block):
    """Finds the jumps in rx_time. gr-uhd's own messages leave out the last overflows."""

    def __init__(self, frontend: Frontend) -> None:
        super().__init__("overflow_counter", in_sig=[np.complex64], out_sig=None)
        self._frontend = frontend
        self._jumps = TimeJumps(frontend.sample_rate)
        self.overflows = 0

    def start(self) -> bool:
        self._frontend.note_streaming(True)
        self._jumps = TimeJumps(self._frontend.sample_rate)
        return True

    def stop(self) -> bool:
        self._frontend.note_streaming(False)
        return True

    def work(self, input_items: list[NDArray[np.complex64]], output_items: object) -> int:
        count = len(input_items[0])
        self.overflows += len(self._jumps.find(self, count))
        let_items_gather(count)
        return count
