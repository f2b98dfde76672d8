"""Sums up the receiver's port "frames"."""

import collections
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from .._native import link
from ..blocks.message_sink import MessageSink

# The figures of a frame, as in the receiver's messages, and its bytes under "packet".
Frame = dict[str, Any]
AVERAGED = ("snr_db", "cfo_hz", "clock_ppm", "xpd_db", "pdl_db", "spread_db", "evm")


@dataclass
class FrameTotals:
    count: int = 0
    sums: dict[str, float] = field(default_factory=lambda: collections.defaultdict(float))
    latest: Frame = field(default_factory=dict)

    def add(self, frame: Frame) -> None:
        for key in AVERAGED:
            self.sums[key] += frame[key]
        self.count += 1
        self.latest = frame

    def means(self) -> dict[str, float | None]:
        return {key: self.sums[key] / self.count if self.count else None for key in AVERAGED}


class FrameLog(MessageSink):
    def __init__(self, on_frame: Callable[[Frame], object]) -> None:
        super().__init__("frame_log", "frames")
        self._on_frame = on_frame
        self.good = FrameTotals()
        self.failed = FrameTotals()
        self.pattern_frames = 0
        # Each scheme, mode and packing seen, in order.
        self.constellations: dict[tuple[str, str, str], None] = {}

    def take(self, message: object) -> None:
        frame = link.read_figures(message)
        frame["packet"] = link.packet_of(message)
        (self.good if frame["crc_ok"] else self.failed).add(frame)
        self.pattern_frames += frame["pattern"]
        self.constellations[frame["scheme"], frame["mode"], frame["packing"]] = None
        self._on_frame(frame)

    def most_telling(self) -> FrameTotals:
        """The good frames, or the failed ones if there are no others."""
        return self.good if self.good.count else self.failed
