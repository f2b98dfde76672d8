"""Collects the messages of the receiver's port "frames", and keeps totals of their metrics."""

import time
from collections.abc import Callable
from typing import Any, NamedTuple

from .._native import link
from ..blocks.message_sink import MessageSink
from ..blocks.streams import GATHERING_SECONDS


class Frame(NamedTuple):
    crc_ok: bool
    position: int
    packet: bytes


class FrameLog(MessageSink):
    """Passes received frames to two callbacks.

    `on_packets` gets the good frames, several at a time, except those of a test pattern. `on_frame`
    gets every frame singly, good or failed.
    """

    def __init__(
        self,
        on_packets: Callable[[list[Frame]], object],
        on_frame: Callable[[Frame], object] | None,
    ) -> None:
        super().__init__("frame_log", "frames")
        self._on_packets = on_packets
        self._on_frame = on_frame
        self.tally = link.frame_tally()

    def take(self, message: object) -> None:
        # Let frames pile up, since waking Python for each would cost a third as much as decoding
        # it.
        time.sleep(GATHERING_SECONDS)
        frames = self.tally.add_with_waiting(message, self.gateway, self._port)
        self._on_packets(
            [Frame(ok, at, data) for ok, is_pattern, at, data in frames if ok and not is_pattern]
        )
        if self._on_frame is not None:
            for crc_ok, _, position, packet in frames:
                self._on_frame(Frame(crc_ok, position, packet))

    def most_significant(self) -> Any:
        """Returns the totals of the good frames, or of the failed frames if none was good."""
        return self.tally.good if self.tally.good.count else self.tally.failed
