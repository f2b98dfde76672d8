"""The receiving half of a flowgraph: the receiver block, the file, and a report on both."""

from collections.abc import Callable, Sequence
from typing import Any

from gnuradio import gr

from .._native import constellation, link, receiver
from ..display.sphere_sink import sphere_sink
from ..display.window import Window
from ..recordings.formats import Samples
from ..recordings.metadata import LinkRates
from ..transfer.assembler import FileAssembler
from ..transfer.diagnosis import SignalSurvey, lacking_points, other_roll_off, symbol_frames
from ..transfer.failures import Failures
from .frame_log import Frame, FrameLog

_FROM_LATEST_FRAME = ("scheme", "mode", "packing", "code_rate", "best_mode", "best_code_rate")
_LOST_POLARIZATION_DB = 20


class Reception:
    """Connect H and V to `receiver`, in `top`. `on_frame` sees failed frames too."""

    def __init__(
        self,
        assembler: FileAssembler,
        rates: LinkRates,
        demodulator: str,
        constellations: Sequence[constellation] = (),
        on_frame: Callable[[Frame], object] | None = None,
        offset_hz: float | None = 0.0,
        threads: int = 0,
    ) -> None:
        self.top = gr.top_block()
        self.assembler = assembler
        self.rates = rates
        self.receiver = receiver(
            rates.symbol_rate,
            rates.sample_rate,
            demodulator,
            constellations=constellations,
            offset_hz=offset_hz,
            threads=threads,
            roll_off=rates.roll_off,
        )
        self.receiver.set_log_level("error")  # its warnings are among the report's problems
        self.frames = FrameLog(assembler.add, on_frame)
        self._is_cascade = demodulator == "cascade"
        self._constellations = constellations
        self._survey = SignalSurvey(rates)
        self.top.msg_connect(self.receiver, "frames", self.frames, "frames")

    @property
    def error(self) -> Exception | None:
        return self.frames.error

    def open_window(self, title: str) -> Window:
        sphere = sphere_sink()
        self.top.msg_connect(self.receiver, "symbols", sphere, "symbols")
        return Window(title, sphere.qwidget)

    def inspect(self, h: Samples, v: Samples) -> None:
        """Given the samples too, the report can say what is wrong with them."""
        self._survey.add(h, v, is_decoding=self.frames.tally.good.count > 0)

    def finish(self) -> None:
        """Once the flowgraph has stopped."""
        self.frames.take_waiting_messages()
        if self.error is not None:
            raise self.error
        self.assembler.close()

    def report(self) -> dict[str, Any]:
        counts = self.receiver.counts()
        totals = self.frames.most_telling()
        return {
            "complete": self.assembler.complete,
            "bytes_total": self.assembler.total,
            "bytes_received": self.assembler.received,
            "missing": self.assembler.missing(),
            **counts,
            **totals.means(),
            **{key: totals.latest.get(key) for key in _FROM_LATEST_FRAME},
            "corrections": self.receiver.corrections(),
            "problems": self._signal_problems(counts) + self._file_problems(),
        }

    def _signal_problems(self, counts: dict[str, int]) -> list[str]:
        problems = lacking_points(self.receiver.lacking_constellations())
        problems += symbol_frames(self.receiver.symbol_frames())
        if pattern_frames := self.frames.tally.pattern_frames:
            problems.append(
                f"{pattern_frames} frames are of a test pattern, which holds no file: "
                "pmod3d measure reads it"
            )
        if problems or counts["frames_ok"] or counts["frames_skipped"]:
            problems += self._survey.clipping()
        else:
            problems += self._survey.findings(counts, self._failures(counts))
        problems += other_roll_off(self.receiver.corrections(), self.rates)
        if counts["frames_skipped"]:
            problems.append(
                f"{counts['frames_skipped']} frames were skipped, as this computer fell behind the "
                "radio: try a lower rate. pmod3d bench says what it holds"
            )
        if self.frames.most_telling().latest.get("spread_db", 0) > _LOST_POLARIZATION_DB:
            problems.append(
                "one polarization is all but lost: a channel is dead, out of step or has I and Q "
                "swapped, or both carry the same signal"
            )
        if self._is_cascade:
            problems += dict.fromkeys(filter(None, map(link.cascade_refusal, self._formats_seen())))
        return problems

    def _failures(self, counts: dict[str, int]) -> Failures | None:
        failed = self.frames.tally.failed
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
        threshold_db = link.least_threshold_db(format, self.frames.latest_length)
        return Failures(
            counts["frames_failed"], failed.means(), threshold_db, self.receiver.corrections()
        )

    def _formats_seen(self) -> list[Any]:
        own = {link.format(c).packing(): link.format(c) for c in self._constellations}
        seen = self.frames.tally.constellations()
        shipped = (names for names in seen if names[0] != "custom")
        return [
            *(link.format(mode, packing, scheme=scheme) for scheme, mode, packing in shipped),
            *(own[packing] for _, _, packing in seen if packing in own),
        ]

    def _file_problems(self) -> list[str]:
        file = self.assembler
        problems = []
        if file.refused_size is not None:
            problems.append(f"a file of {file.refused_size} bytes was refused: see --max-size")
        if file.foreign_packets:
            problems.append(
                f"{file.foreign_packets} packets were not of this file, and were ignored"
            )
        if file.has_every_byte() and not file.complete:
            problems.append("every byte arrived, but the file's checksum is wrong")
        return problems
