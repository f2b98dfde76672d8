"""Explains what a reception has counted."""

from collections.abc import Sequence
from typing import Any

from .._native import constellation, link, receiver
from ..recordings.metadata import LinkRates
from ..transfer.diagnosis import SignalSurvey, lacking_points, other_roll_off, symbol_frames
from ..transfer.failures import Failures
from .frame_log import FrameLog

_LOST_POLARIZATION_DB = 20


class Diagnosis:
    """Show its `survey` the samples too, and it can say what is wrong with them."""

    def __init__(
        self,
        block: receiver,
        frames: FrameLog,
        rates: LinkRates,
        is_cascade: bool,
        constellations: Sequence[constellation],
    ) -> None:
        self.survey = SignalSurvey(rates)
        self._receiver = block
        self._frames = frames
        self._rates = rates
        self._is_cascade = is_cascade
        self._constellations = constellations

    def problems(self) -> list[str]:
        counts = self._receiver.counts()
        problems = lacking_points(self._receiver.lacking_constellations())
        problems += symbol_frames(self._receiver.symbol_frames())
        if pattern_frames := self._frames.tally.pattern_frames:
            problems.append(
                f"{pattern_frames} frames are of a test pattern, which holds no file: "
                "pmod3d measure reads it"
            )
        if problems or counts["frames_ok"] or counts["frames_skipped"]:
            problems += self.survey.clipping()
        else:
            problems += self.survey.findings(counts, self._failures(counts))
        problems += other_roll_off(self._receiver.corrections(), self._rates)
        if counts["frames_skipped"]:
            problems.append(
                f"{counts['frames_skipped']} frames were skipped, as this computer fell behind the "
                "radio: try a lower rate. pmod3d bench says what it holds"
            )
        if self._frames.most_telling().latest.get("spread_db", 0) > _LOST_POLARIZATION_DB:
            problems.append(
                "one polarization is all but lost: a channel is dead, out of step or has I and Q "
                "swapped, or both carry the same signal"
            )
        if self._is_cascade:
            problems += dict.fromkeys(filter(None, map(link.cascade_refusal, self._formats_seen())))
        return problems

    def _failures(self, counts: dict[str, int]) -> Failures | None:
        failed = self._frames.tally.failed
        if not counts["frames_failed"] or not failed.count:
            return None
        names = failed.latest
        own = (c for c in self._constellations if link.format(c).packing() == names["packing"])
        if points := next(own, None):
            format = link.format(points, code_rate=names["code_rate"])
        else:
            format = link.format(
                names["mode"], names["packing"], names["code_rate"], scheme=names["scheme"]
            )
        threshold_db = link.least_threshold_db(format, self._frames.latest_length)
        return Failures(
            counts["frames_failed"], failed.means(), threshold_db, self._receiver.corrections()
        )

    def _formats_seen(self) -> list[Any]:
        own = {link.format(c).packing(): link.format(c) for c in self._constellations}
        seen = self._frames.tally.constellations()
        shipped = (names for names in seen if names[0] != "custom")
        return [
            *(link.format(mode, packing, scheme=scheme) for scheme, mode, packing in shipped),
            *(own[packing] for _, _, packing in seen if packing in own),
        ]
