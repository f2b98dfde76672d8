"""Counts what a USRP lost."""

import contextlib
import time
from collections.abc import Callable

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from ..blocks.lifetime import KeptAlive
from ..blocks.message_sink import MessageSink
from ..blocks.time_tags import TimeJumps
from .frontend import CHANNELS, Frontend

# Each also begins a longer code of the same kind, such as seq_error_in_burst.
_LOSSES = ("underflow", "time_error", "seq_error")
# gr-uhd sleeps for 0.1 s between looks at the radio's events.
_EVENT_DELAY_SECONDS = 0.15
_LONGEST_WAIT_SECONDS = 2


class OverflowCounter(KeptAlive, gr.sync_block):
    """Finds the jumps in rx_time. gr-uhd's own messages leave out the last overflows."""

    def __init__(self, frontend: Frontend) -> None:
        super().__init__("overflow_counter", in_sig=[np.complex64], out_sig=None)
        self._frontend = frontend
        self._jumps = TimeJumps(frontend.sample_rate)
        self.overflows = 0

    def start(self) -> bool:
        self._frontend.note_start()
        self._jumps = TimeJumps(self._frontend.sample_rate)
        return True

    def stop(self) -> bool:
        self._frontend.note_stop()
        return True

    def work(self, input_items: list[NDArray[np.complex64]], output_items: object) -> int:
        count = len(input_items[0])
        self.overflows += len(self._jumps.find(self, count))
        return count


class TransmitEvents(MessageSink):
    """Counts the sink's async_msgs, and keeps the flowgraph until the last sample is out."""

    def __init__(self, seconds_left: Callable[[], float]) -> None:
        super().__init__("transmit_events", "events")
        self._seconds_left = seconds_left
        self._counts = {kind: [0 for _ in CHANNELS] for kind in _LOSSES}

    def count_of(self, kind: str) -> int:
        """Each channel reports for itself, and mostly both suffer at once."""
        return max(self._counts[kind])

    def take(self, message: object) -> None:
        event = pmt.cdr(message)
        channel = pmt.to_uint64(pmt.dict_ref(event, pmt.intern("channel"), pmt.PMT_NIL))
        codes = pmt.write_string(pmt.dict_ref(event, pmt.intern("event_code"), pmt.PMT_NIL))
        for kind in _LOSSES:
            if kind in codes:
                self._counts[kind][channel % len(CHANNELS)] += 1

    def stop(self) -> bool:
        # Closing the radio now would cut off what is still in its buffers.
        with contextlib.suppress(RuntimeError):
            time.sleep(min(self._seconds_left(), _LONGEST_WAIT_SECONDS) + _EVENT_DELAY_SECONDS)
        return super().stop()
