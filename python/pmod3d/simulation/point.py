"""The settings of one simulated point."""

import hashlib
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from typing import Any

from .._native import channel_matrix, constellation, link
from ..analysis.geometry import Points
from ..analysis.schemes import CUSTOM, scheme_constellation
from .impairments import NO_IMPAIRMENTS, read_impairments

USUAL_PACKET_BYTES = 1000
# Values of `trial` for rows that no sweep produces: those of a measurement, and of its theory.
MEASURED, THEORY = "measured", "theory"


@dataclass(frozen=True)
class Point:
    """One combination of a sweep's settings.

    Each field that takes part in comparisons is a text or a number, and is a column of the result
    file.
    """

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
    # compares equal to such a point, so its counts stay in the file but are never reused.
    outdated: str = "no"
    packet_bytes: int = USUAL_PACKET_BYTES
    # The fingerprint of a user's own detector. `receiver` then holds the detector's name.
    receiver_code: str = "none"
    # The user's own constellation, detector and trace. A result file stores only their
    # fingerprints, in `packing`, `receiver_code` and `impairments` respectively.
    own: constellation | None = field(default=None, compare=False)
    detector: Callable[..., Any] | None = field(default=None, compare=False)
    trace: Any = field(default=None, compare=False)

    @classmethod
    def of(cls, row: Mapping[str, Any]) -> "Point":
        """Builds a point from a row of results, in which a setting that does not apply is None."""
        return cls(**{c.name: row[c.name] for c in COLUMNS if row.get(c.name) is not None})

    def impairment_settings(self) -> dict[str, Any]:
        return read_impairments(self.impairments) | ({"trace": self.trace} if self.trace else {})

    def has_own_detector(self) -> bool:
        return self.receiver_code != "none"

    def symbols(self) -> constellation:
        if self.own is not None:
            return self.own
        return scheme_constellation(self.scheme, self.mode, self.packing)

    def lacks_symbols(self) -> bool:
        """Whether the constellation is a user's own, of which only the fingerprint is known."""
        return self.scheme == CUSTOM and self.own is None

    def has_packets(self) -> bool:
        return self.trial in ("coded", "link", MEASURED, THEORY)

    def bits(self) -> int:
        """Returns the bits per symbol, before any code."""
        return math.prod(map(int, self.mode.split("x"))).bit_length() - 1

    def usual_pilots(self) -> str:
        # With "auto" pilots, the transmitter would give the code and pilots of frame version 1 to
        # 3D PMod alone. With the pilots chosen here, all schemes have the same code and pilots.
        return "dense" if self.code_rate == "none" else "sparse"

    def frame_format(self) -> Any:
        pilots = self.usual_pilots() if self.pilots == "auto" else self.pilots
        if self.own is not None:
            return link.format(self.own, code_rate=self.code_rate, pilots=pilots)
        return link.format(self.mode, self.packing, self.code_rate, pilots, self.scheme)

    def settings(self) -> dict[str, Any]:
        values = {column.name: getattr(self, column.name) for column in COLUMNS}
        return values if self.has_packets() else values | {"packet_bytes": None}

    def matrix(self) -> Points:
        return channel_matrix(self.xpd_db, self.pdl_db)

    def receiver_words(self) -> list[str]:
        """Returns phrases for a heading or legend: the receiver, the code and unusual pilots."""
        kinds = {"link": "whole link", MEASURED: "measured", THEORY: "theory"}
        coding = "uncoded" if self.code_rate == "none" else f"code rate {self.code_rate}"
        is_usual = self.pilots in ("auto", self.usual_pilots())
        pilots = [] if is_usual else [f"{self.pilots} pilots"]
        outdated = ["outdated"] * (self.outdated == "yes")
        kind = kinds.get(self.trial, f"H {self.channel}")
        return [f"{self.receiver} receiver", kind, coding, *pilots, *outdated]

    def details(self) -> list[str]:
        """Returns phrases that tell apart the curves of one scheme, mode and channel."""
        size = [f"{self.packet_bytes} bytes"] * (self.packet_bytes != USUAL_PACKET_BYTES)
        impairments = [] if self.impairments == NO_IMPAIRMENTS else [self.impairments]
        return [*self.receiver_words(), *size, *impairments]

    def seed(self, sweep_seed: int) -> int:
        """Derives the point's own seed, so its counts do not depend on the rest of the sweep."""
        # A user's detector gets the same bits and noise as the joint receiver, so that the two can
        # be compared closely.
        skipped = ("receiver", "receiver_code") if self.has_own_detector() else ()
        values = [(c, getattr(self, c.name)) for c in COLUMNS if c.name not in skipped]
        # Settings at their defaults are left out, so that adding a field changes no existing seed.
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
        return [self.bits(), *words, self.packet_bytes, self.xpd_db, self.pdl_db, self.snr_db]


COLUMNS = [column for column in fields(Point) if column.compare]
