"""What the C++ pattern meter reports about each frame of a test pattern."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..analysis.geometry import Points
from ..analysis.schemes import title


class ModcodName(NamedTuple):
    """Identifies a MODCOD and its packet size. Each field is a column of results.csv."""

    scheme: str
    mode: str
    packing: str
    code_rate: str
    pilots: str
    packet_bytes: int

    def is_coded(self) -> bool:
        return self.code_rate != "none"

    def words(self) -> list[str]:
        return [
            title(self.scheme, self.packing),
            self.mode,
            f"code rate {self.code_rate}" if self.is_coded() else "uncoded",
            f"{self.pilots} pilots",
            f"{self.packet_bytes} bytes",
        ]


@dataclass(frozen=True)
class PatternFrame:
    # The same metrics as in the receiver's messages, but measured against the known bits. The key
    # "symbols" holds the frame's first equalised symbols.
    metrics: dict[str, Any]
    format: Any
    # The frame's place in the pattern, from its header.
    mark: Any
    # The packet's size in bytes.
    length: int
    burst_symbols: int
    # The burst begins this many symbols before the frame's first symbol.
    pulse_reach: int
    # False if the signal dropped out somewhere within the frame.
    is_unbroken: bool
    # The Gram matrix Hᴴ H, scaled for white noise with a variance of 1.
    gram: Points
    # The error counts of each receiver, under "joint" and, if it ran, "cascade".
    errors: dict[str, dict[str, int]]

    def format_name(self) -> ModcodName:
        names = (self.metrics[key] for key in ModcodName._fields[:-1])
        return ModcodName(*names, packet_bytes=self.length)  # type: ignore[misc]

    def snr(self) -> float:
        return float(np.trace(self.gram).real / 2)
