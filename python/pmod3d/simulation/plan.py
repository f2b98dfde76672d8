"""The points of a sweep: every combination of its settings that can be run."""

import dataclasses
import itertools
import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .._native import channel_matrix, constellation, link
from ..analysis.schemes import CUSTOM
from ..errors import InputError
from .impairments import NO_IMPAIRMENTS, Impairments
from .own_detector import Detector, fingerprint_of, name_of
from .point import USUAL_PACKET_BYTES, Point
from .trials import trial_for

MOST_POINTS = 100_000
_HIGHEST_LEVEL_DB = 200


def ebn0_shift_db(point: Point) -> float:
    """Returns Es/N0 minus Eb/N0 for the point, in dB."""
    return 10 * math.log10(trial_for(point).bits_per_symbol)


def _unequal_frames(points: Sequence[Point]) -> str:
    """Returns a warning if the schemes would be compared with different LDPC codes, or else ''."""
    curves = {dataclasses.replace(p, snr_db=0) for p in points if p.code_rate != "none"}
    has_version_1 = any(point.frame_format().version() == 1 for point in curves)
    if has_version_1 and any(point.scheme != "3d-pmod" for point in curves):
        return (
            "with dense pilots 3d-pmod has the code of frame version 1, and the other schemes the "
            "better one of version 2. Without `pilots` all have the same"
        )
    return ""


@dataclass(frozen=True)
class Plan:
    """The lists of settings whose combinations a sweep runs."""

    modes: Sequence[tuple[int, int]]
    schemes: Sequence[str]
    packings: Sequence[str]
    receivers: Sequence[str | Detector]
    channels: Sequence[str]
    code_rates: Sequence[str]
    whole_link: bool
    levels_db: Sequence[float]
    levels_are_ebn0: bool
    xpds_db: Sequence[float]
    pdls_db: Sequence[float]
    constellations: Sequence[constellation] = ()
    pilots: str = "auto"
    impairments: Sequence[Impairments] = (Impairments(),)
    # In bytes. If this is empty, packets have USUAL_PACKET_BYTES.
    packet_sizes: Sequence[int] = ()

    def _trial(self, code_rate: str, impairments: str) -> str:
        if self.whole_link:
            return "link"
        if code_rate != "none":
            return "coded"
        return "symbols" if impairments == NO_IMPAIRMENTS else "runs"

    def _modulations(self) -> list[Point]:
        shipped = [
            Point(
                scheme=scheme, mode=f"{L}x{N}", packing=packing if scheme == "3d-pmod" else "none"
            )
            for (L, N), scheme, packing in itertools.product(
                self.modes, self.schemes, self.packings
            )
        ]
        return shipped + [
            Point(scheme=CUSTOM, mode=c.mode(), packing=link.format(c).packing(), own=c)
            for c in self.constellations
        ]

    def _receivers(self) -> list[dict[str, Any]]:
        return [
            {"receiver": each}
            if isinstance(each, str)
            else {
                "receiver": name_of(each),
                "receiver_code": fingerprint_of(each),
                "detector": each,
            }
            for each in self.receivers
        ]

    def _framings(self) -> list[dict[str, Any]]:
        """Returns each code rate's settings, with pilots and a packet size if it sends packets."""
        for size in self.packet_sizes:
            if not 1 <= size <= link.max_packet_bytes:
                raise InputError(f"a packet holds 1 to {link.max_packet_bytes} bytes, not {size}")
        if self.packet_sizes and not self.whole_link and set(self.code_rates) == {"none"}:
            raise InputError("`packet_size` needs packets: give `code_rate`, or turn `link` on")
        return [
            {"code_rate": rate}
            | (
                {"pilots": self.pilots, "packet_bytes": size}
                if self.whole_link or rate != "none"
                else {}
            )
            for rate in self.code_rates
            for size in self.packet_sizes or [USUAL_PACKET_BYTES]
        ]

    def _curves(self) -> list[Point]:
        """A point for each combination of the settings other than the SNR, the XPD and the PDL."""
        choices: tuple[Sequence[Any], ...] = (
            self._modulations(),
            self._receivers(),
            self.channels,
            self._framings(),
            self.impairments,
        )
        sizes = map(len, (*choices, self.levels_db, self.xpds_db, self.pdls_db))
        if math.prod(sizes) > MOST_POINTS:
            raise InputError(f"these settings make more than {MOST_POINTS} points")
        curves = (
            dataclasses.replace(
                modulation,
                trial=self._trial(framing["code_rate"], impairments.text),
                channel=channel,
                impairments=impairments.text,
                trace=impairments.trace,
                **receiver,
                **framing,
            )
            for modulation, receiver, channel, framing, impairments in itertools.product(*choices)
        )
        return list(dict.fromkeys(curves))

    def _name(self, point: Point) -> str:
        name = f"{point.scheme} {point.mode}, {point.receiver}"
        if len(self.xpds_db) * len(self.pdls_db) > 1:
            name += f" at XPD {point.xpd_db:g} dB and PDL {point.pdl_db:g} dB"
        return name

    def _at_each_level(self, point: Point) -> list[Point]:
        shift = ebn0_shift_db(point) if self.levels_are_ebn0 else 0
        return [dataclasses.replace(point, snr_db=round(db + shift, 6)) for db in self.levels_db]

    def points(self) -> list[Point]:
        """Returns every point. Combinations that cannot be run are left out, with a warning."""
        curves = self._curves()
        if max(map(abs, self.levels_db)) > _HIGHEST_LEVEL_DB:
            limits = f"-{_HIGHEST_LEVEL_DB} and {_HIGHEST_LEVEL_DB} dB"
            raise InputError(f"Es/N0 and Eb/N0 must lie between {limits}")

        points, doubts, refusals = [], [], []
        for curve, xpd_db, pdl_db in itertools.product(curves, self.xpds_db, self.pdls_db):
            # A bad XPD, PDL or mode is an error in the whole sweep, so it is checked outside the
            # `try` that only leaves a combination out.
            channel_matrix(xpd_db, pdl_db)
            point = dataclasses.replace(curve, xpd_db=xpd_db, pdl_db=pdl_db)
            constellation(point.mode)
            try:
                doubts.append(trial_for(point).check())
            except InputError as error:
                refusals.append(f"{self._name(point)}: {error}")
            else:
                points += self._at_each_level(point)
        if not points:
            raise InputError(refusals[0])

        doubts.append(_unequal_frames(points))
        remarks = [*filter(None, doubts), *(f"left out {why}" for why in refusals)]
        for text in dict.fromkeys(remarks):
            warnings.warn(text, stacklevel=1)
        return list(dict.fromkeys(points))
