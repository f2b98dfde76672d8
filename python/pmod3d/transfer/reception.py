"""From samples to a file, with the link's figures on the way."""

from collections.abc import Callable
from typing import Any

from .._native import link
from ..recordings.formats import Samples
from .assembler import FileAssembler
from .diagnosis import SignalSurvey

Frame = dict[str, Any]
_AVERAGED = ("snr_db", "cfo_hz", "clock_ppm", "xpd_db", "pdl_db", "spread_db", "evm")
_LATEST = ("mode", "packing", "code_rate", "best_mode", "best_code_rate")


class Reception:
    """Runs the receiver block's engine directly, so a fast recording waits for a slow disk.

    `on_frame` sees every frame whose header was read: a dictionary of the PDU's figures, with
    "packet", and with "symbols" after `receiver.keep_symbols(count)`.
    """

    def __init__(
        self,
        assembler: FileAssembler,
        symbol_rate: float,
        sample_rate: float,
        demodulator: str = "joint",
        on_frame: Callable[[Frame], None] = lambda frame: None,
    ) -> None:
        self.assembler = assembler
        self.receiver = link.receiver(symbol_rate, sample_rate, demodulator)
        self.latest: Frame = {}
        self._on_frame = on_frame
        self._survey = SignalSurvey()
        # Sums and their count, for failed and for good frames.
        self._sums = [dict.fromkeys(("count", *_AVERAGED), 0.0) for _ in range(2)]

    def process(self, h: Samples, v: Samples) -> None:
        if not self._sums[True]["count"]:
            self._survey.add(h, v)
        self._take(self.receiver.process(h, v))

    def finish(self) -> None:
        self._take(self.receiver.finish())
        self.assembler.close()

    def _take(self, frames: list[Frame]) -> None:
        for frame in frames:
            sums = self._sums[frame["crc_ok"]]
            sums["count"] += 1
            for key in _AVERAGED:
                sums[key] += frame[key]
            if frame["crc_ok"]:
                self.assembler.add(frame["packet"])
            if frame["crc_ok"] or not self._sums[True]["count"]:
                self.latest = frame
            self._on_frame(frame)

    def report(self) -> dict[str, Any]:
        """The figures are means over the good frames, or over the failed if there are no others."""
        counts, file = self.receiver.counts(), self.assembler
        sums = self._sums[bool(counts["frames_ok"])]
        return {
            "complete": file.complete,
            "bytes_total": file.total,
            "bytes_received": file.received,
            "missing": file.missing(),
            **counts,
            **{key: sums[key] / sums["count"] if sums["count"] else None for key in _AVERAGED},
            **{key: self.latest.get(key) for key in _LATEST},
            "problems": self._problems(counts),
        }

    def _problems(self, counts: dict[str, int]) -> list[str]:
        file = self.assembler
        problems = [] if counts["frames_ok"] else self._survey.findings(counts)
        if self.latest.get("spread_db", 0) > 20:
            problems.append(
                "one polarization is all but lost: a channel is dead, or both carry the same signal"
            )
        if self.receiver.warning():
            problems.append(self.receiver.warning())
        if file.refused_size is not None:
            problems.append(f"a file of {file.refused_size} bytes was refused: see --max-size")
        if file.foreign_packets:
            problems.append(
                f"{file.foreign_packets} packets were not of this file, and were ignored"
            )
        if file.has_every_byte() and not file.complete:
            problems.append("every byte arrived, but the file's checksum is wrong")
        return problems
