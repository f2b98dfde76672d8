"""Gives every burst a time, without which a USRP starts H and V apart."""

import contextlib
import math
import time

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from .._native import scheduler
from ..blocks.lifetime import KeptAlive
from .frontend import Frontend

# How far ahead of the radio's clock a burst is booked.
LEAD_SECONDS = 0.1
# The radio must empty its filters between two bursts.
_GAP_SAMPLES = 100
_GAP_SECONDS = 100e-6
# gr-uhd resumes a burst that a lock() cut this long after the unlock().
_RESTART_SECONDS = 0.15
# Reading the clock takes a round trip to the radio.
_CLOCK_AGE_SECONDS = 0.01
_START, _END, _TIME = map(pmt.intern, ("tx_sob", "tx_eob", "tx_time"))

Samples = list[NDArray[np.complex64]]


class BurstTimer(KeptAlive, gr.sync_block):
    """Copies H and V, and adds tx_sob and tx_time to H, the only input whose tags gr-uhd reads.

    A stream with no tags is one burst. One that has fallen behind the clock is booked anew, as
    the radio would drop all the rest for being late.
    """

    def __init__(self, frontend: Frontend) -> None:
        super().__init__("burst_timer", [np.complex64] * 2, [np.complex64] * 2)
        self._frontend = frontend
        self._rate = frontend.sample_rate
        self.error: OSError | None = None
        self.set_tag_propagation_policy(gr.TPP_ONE_TO_ONE)
        # With less room than the lead, queued bursts could not follow each other closely.
        for port in (0, 1):
            self.set_min_output_buffer(port, max(int(2 * LEAD_SECONDS * self._rate), 1 << 15))
        self._in_burst = False
        self._first_call = True
        self._booked_until = -math.inf
        self._clock = -math.inf
        self._clock_read_at = -math.inf
        self._left_at_stop = 0.0

    def start(self) -> bool:
        self._frontend.note_start()
        self._first_call = True
        self._clock_read_at = -math.inf
        if not scheduler.restore_buffers(self.gateway):
            self._in_burst = False
            self._booked_until = -math.inf
        elif self._left_at_stop > 0:
            # New bursts must stay behind those that waited through a lock().
            with contextlib.suppress(RuntimeError):
                self._booked_until = self._now() + _RESTART_SECONDS + self._left_at_stop
        return True

    def stop(self) -> bool:
        self._frontend.note_stop()
        with contextlib.suppress(RuntimeError):
            self._left_at_stop = self.seconds_left()
        return True

    def seconds_left(self) -> float:
        """How long the radio needs for the samples that have passed."""
        return max(self._booked_until - self._now(), 0)

    def work(self, input_items: Samples, output_items: Samples) -> int:
        try:
            count = self._book(len(input_items[0]))
        except RuntimeError as error:
            self.error = OSError(f"the USRP stopped answering: {error}")
            gr.logger(self.alias()).error(str(self.error))
            return -1
        for source, target in zip(input_items, output_items, strict=True):
            target[:count] = source[:count]
        self._booked_until += count / self._rate
        return count

    def _now(self) -> float:
        if time.monotonic() - self._clock_read_at > _CLOCK_AGE_SECONDS:
            self._clock = self._frontend.now()
            self._clock_read_at = time.monotonic()
        return self._clock

    def _book(self, count: int) -> int:
        """Tags the next samples, and returns how many of them belong to one burst."""
        first = self.nitems_read(0)

        def marks(key: object) -> dict[int, object]:
            return {t.offset - first: t.value for t in self.get_tags_in_window(0, 0, count, key)}

        starts, ends = marks(_START), marks(_END)
        count = min([count, *(n for n in starts if n > 0), *(n + 1 for n in ends)])
        if not self._in_burst or 0 in starts:
            self._begin(first, 0 in starts, marks(_TIME).get(0))
            # UHD gives the first packet the flags of gr-uhd's empty opening call, and so would
            # lose the end of a burst that fits in it. A second time splits that packet.
            if self._first_call and count > 1:
                self._stamp(first + 1, self._booked_until + 1 / self._rate)
            self._first_call = False
        elif self._booked_until < self._now() and 0 not in ends:
            self.add_item_tag(0, first, _END, pmt.PMT_T)
            self._in_burst = False
            return 1
        self._in_burst = count - 1 not in ends
        return count

    def _begin(self, offset: int, marked: bool, own_time: object) -> None:
        if not marked:
            self.add_item_tag(0, offset, _START, pmt.PMT_T)
        if own_time is not None:
            self._booked_until = sum(pmt.to_python(own_time))
            return
        gap = max(_GAP_SAMPLES / self._rate, _GAP_SECONDS)
        self._booked_until = max(self._booked_until + gap, self._now() + LEAD_SECONDS)
        self._stamp(offset, self._booked_until)

    def _stamp(self, offset: int, seconds: float) -> None:
        whole, fraction = divmod(seconds, 1)
        value = pmt.make_tuple(pmt.from_uint64(int(whole)), pmt.from_double(fraction))
        self.add_item_tag(0, offset, _TIME, value)
