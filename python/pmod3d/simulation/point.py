"""The settings of one simulated point."""

import hashlib
import math
from dataclasses import dataclass, fields

from .._native import channel_matrix
from ..analysis.geometry import Points, Symbols
from ..analysis.schemes import build


@dataclass(frozen=True)
class Point:
    """Each field is a str or a float, and is a column of the result file."""

    trial: str = "symbols"
    scheme: str = "3d-pmod"
    mode: str = "4x8"
    packing: str = "paper"
    receiver: str = "joint"
    channel: str = "known"
    code_rate: str = "none"
    snr_db: float = 0.0
    xpd_db: float = math.inf
    pdl_db: float = 0.0

    def symbols(self) -> Symbols:
        L, N = map(int, self.mode.split("x"))
        return build(self.scheme, L, N, self.packing)

    def matrix(self) -> Points:
        return channel_matrix(self.xpd_db, self.pdl_db)

    def details(self) -> list[str]:
        """In words, what tells apart the curves of one scheme, mode and channel."""
        channel = "whole link" if self.trial == "link" else f"H {self.channel}"
        coding = "uncoded" if self.code_rate == "none" else f"code rate {self.code_rate}"
        return [f"{self.receiver} receiver", channel, coding]

    def seed(self, sweep_seed: int) -> int:
        """A seed of the point's own, so that its numbers do not depend on the rest of the sweep."""
        values = [(field, getattr(self, field.name)) for field in fields(self)]
        # Defaults are left out, so that a new field changes no earlier result.
        settings = sorted(
            f"{field.name}={value if field.type is str else float(value) + 0.0}"
            for field, value in values
            if value != field.default
        )
        digest = hashlib.sha256(" ".join([str(sweep_seed), *settings]).encode()).digest()
        return int.from_bytes(digest[:8], "little")

    def order(self) -> list[str | float]:
        """A sorting key that keeps each curve together, and the modes by size."""
        values = [getattr(self, field.name) for field in fields(self)]
        size = [float(part) for part in self.mode.split("x")]
        words = [value for value in values if isinstance(value, str)]
        return [math.prod(size), *words, self.xpd_db, self.pdl_db, self.snr_db]
