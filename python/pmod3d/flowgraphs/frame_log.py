"""Sums up the receiver's port "frames"."""

import operator
import time
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from .._native import link, scheduler
from ..blocks.message_sink import MessageSink

AVERAGED = ("snr_db", "cfo_hz", "clock_ppm", "xpd_db", "pdl_db", "spread_db", "evm")
_GATHERING_SECONDS = 0.008
_read = link.pdu_reader(["crc_ok", "pattern", "position", "scheme", "mode", "packing", *AVERAGED])


class Frame(NamedTuple):
    crc_ok: bool
    is_pattern: bool
    position: int
    packet: bytes


class FrameTotals:
    def __init__(self) -> None:
        self.count = 0
        self._sums = [0.0] * len(AVERAGED)
        self._latest_message: object = None

    def add(self, message: object, figures: Sequence[float]) -> None:
        self._sums = list(map(operator.add, self._sums, figures))
        self._latest_message = message
        self.count += 1

    @property
    def latest(self) -> dict[str, Any]:
        """All the figures of the last frame, if there was one."""
        return link.read_figures(self._latest_message) if self.count else {}

    def means(self) -> dict[str, float | None]:
        means = [total / self.count if self.count else None for total in self._sums]
        return dict(zip(AVERAGED, means, strict=True))


class FrameLog(MessageSink):
    def __init__(self, on_frames: Callable[[list[Frame]], object]) -> None:
        super().__init__("frame_log", "frames")
        self._on_frames = on_frames
        self.good = FrameTotals()
        self.failed = FrameTotals()
        self.pattern_frames = 0
        # Each scheme, mode and packing seen, in order.
        self.constellations: dict[tuple[str, str, str], None] = {}

    def take(self, message: object) -> None:
        # Waking Python for each frame would cost a third as much as decoding it.
        time.sleep(_GATHERING_SECONDS)
        messages = [message, *scheduler.take_messages(self.gateway, self._port)]
        self._on_frames(list(map(self._note, messages)))

    def _note(self, message: object) -> Frame:
        packet, crc_ok, is_pattern, position, scheme, mode, packing, *averaged = _read(message)
        (self.good if crc_ok else self.failed).add(message, averaged)
        self.pattern_frames += is_pattern
        self.constellations[scheme, mode, packing] = None
        return Frame(crc_ok, is_pattern, position, packet)

    def most_telling(self) -> FrameTotals:
        """The good frames, or the failed ones if there are no others."""
        return self.good if self.good.count else self.failed
