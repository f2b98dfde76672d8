"""Finds where a radio's stream lost samples, from the jumps in its rx_time tags."""

from typing import NamedTuple

import pmt
from gnuradio import gr

_RX_TIME = pmt.intern("rx_time")
_RX_RATE = pmt.intern("rx_rate")


class Jump(NamedTuple):
    # The first sample after it.
    offset: int
    # Negative if the radio's clock was set back.
    lost_samples: int


class TimeJumps:
    """The stream's own rx_rate overrides `sample_rate`. With neither, nothing is found."""

    def __init__(self, sample_rate: float | None) -> None:
        self._rate = sample_rate
        self._last: tuple[int, int, float] | None = None

    def find(self, block: gr.sync_block, count: int) -> list[Jump]:
        """Among the next `count` samples of the block's first input."""
        for tag in block.get_tags_in_window(0, 0, count, _RX_RATE):
            if pmt.is_real(tag.value):
                self._rate = pmt.to_double(tag.value)
        jumps = []
        for tag in block.get_tags_in_window(0, 0, count, _RX_TIME):
            if not (self._rate and pmt.is_tuple(tag.value)):
                continue
            seconds, fraction = pmt.to_python(tag.value)
            last_offset, last_seconds, last_fraction = self._last or (tag.offset, seconds, fraction)
            # Whole seconds first: since 1970 they leave a float too few digits for one sample.
            elapsed = (seconds - last_seconds) + (fraction - last_fraction)
            # A retune brings a tag too, but loses nothing.
            if lost := round(elapsed * self._rate - (tag.offset - last_offset)):
                jumps.append(Jump(tag.offset, lost))
            self._last = (tag.offset, seconds, fraction)
        return jumps
