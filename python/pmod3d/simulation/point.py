"""The settings of one simulated point."""

import hashlib
import math
from dataclasses import dataclass, field, fields
from typing import Any

from .._native import channel_matrix, constellation, link
from ..analysis.geometry import Points
from ..analysis.schemes import CUSTOM, scheme_constellation
from .impairments import NO_IMPAIRMENTS


@dataclass(frozen=True)
class Point:
    """Each field but the last is a str or a float, and is a column of the result file."""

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
    pilots: str = "auto"
    impairments: str = NO_IMPAIRMENTS
    # "yes" for a stored point that an earlier release simulated in another way. No new point
    # equals it, so its counts are kept but never reused.
    outdated: str = "no"
    # The points of the custom scheme, which its packing names. A result file does not hold them.
    own: constellation | None = field(default=None, compare=False)

    def symbols(self) -> constellation:
        if self.own is not None:
            return self.own
        return scheme_constellation(self.scheme, self.mode, self.packing)

    def lacks_symbols(self) -> bool:
        return self.scheme == CUSTOM and self.own is None

    def has_packets(self) -> bool:
        return self.trial in ("coded", "link")

    def bits(self) -> int:
        """That a symbol carries, before any code."""
        return math.prod(map(int, self.mode.split("x"))).bit_length() - 1

    def frame_format(self) -> Any:
        # Left to itself, the transmitter gives only 3D PMod the code and pilots of frame version 1.
        # With these pilots every scheme has the same of both.
        usual = "dense" if self.code_rate == "none" else "sparse"
        pilots = usual if self.pilots == "auto" else self.pilots
        if self.own is not None:
            return link.format(self.own, code_rate=self.code_rate, pilots=pilots)
        return link.format(self.mode, self.packing, self.code_rate, pilots, self.scheme)

    def settings(self) -> dict[str, Any]:
        return {column.name: getattr(self, column.name) for column in COLUMNS}

    def matrix(self) -> Points:
        return channel_matrix(self.xpd_db, self.pdl_db)

    def details(self) -> list[str]:
        """In words, what tells apart the curves of one scheme, mode and channel."""
        channel = "whole link" if self.trial == "link" else f"H {self.channel}"
        coding = "uncoded" if self.code_rate == "none" else f"code rate {self.code_rate}"
        pilots = [] if self.pilots == "auto" else [f"{self.pilots} pilots"]
        impairments = [] if self.impairments == NO_IMPAIRMENTS else [self.impairments]
        outdated = ["outdated"] * (self.outdated == "yes")
        return [f"{self.receiver} receiver", channel, coding, *pilots, *impairments, *outdated]

    def seed(self, sweep_seed: int) -> int:
        """A seed of the point's own, so that its numbers do not depend on the rest of the sweep."""
        values = [(column, getattr(self, column.name)) for column in COLUMNS]
        # Defaults are left out, so that a new field changes no earlier result.
        settings = sorted(
            f"{column.name}={value if column.type is str else float(value) + 0.0}"
            for column, value in values
            if value != column.default
        )
        digest = hashlib.sha256(" ".join([str(sweep_seed), *settings]).encode()).digest()
        return int.from_bytes(digest[:8], "little")

    def order(self) -> list[str | float]:
        """A sorting key that keeps each curve together, and the modes by size."""
        words = [value for value in self.settings().values() if isinstance(value, str)]
        return [self.bits(), *words, self.xpd_db, self.pdl_db, self.snr_db]


COLUMNS = [column for column in fields(Point) if column.compare]
