"""What the meter says of each frame of a pattern."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..analysis.geometry import Points
from ..analysis.schemes import title


class ModcodName(NamedTuple):
    """The fields are columns of the results."""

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
    # As in the receiver's messages, but measured against the known bits. Under "symbols" are the
    # first equalised ones.
    metrics: dict[str, Any]
    format: Any
    mark: Any
    length: int
    burst_symbols: int
    # The burst begins this many symbols before the frame's first.
    pulse_reach: int
    # If not, the signal dropped out somewhere in it.
    is_unbroken: bool
    # H^H H, for white noise with a variance of 1.
    gram: Points
    # By receiver.
    errors: dict[str, dict[str, int]]

    def format_name(self) -> ModcodName:
        names = (self.metrics[key] for key in ModcodName._fields[:-1])
        return ModcodName(*names, packet_bytes=self.length)  # type: ignore[misc]

    def snr(self) -> float:
        return float(np.trace(self.gram).real / 2)
