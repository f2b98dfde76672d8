"""The receiving half of a flowgraph: the receiver block, its output, and a report on both."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from gnuradio import gr

from .._native import constellation, receiver
from ..blocks.figure_log import figure_log
from ..display.sphere_sink import sphere_sink
from ..display.window import Window
from ..recordings.metadata import LinkRates
from ..transfer.assembler import FileAssembler
from ..transfer.stream import StreamWriter
from .frame_log import Frame, FrameLog

_FROM_TYPICAL_FRAME = ("scheme", "mode", "packing", "code_rate", "best_mode", "best_code_rate")


def _write(output: FileAssembler | StreamWriter, sample_rate: float, frames: list[Frame]) -> None:
    packets = [frame.packet for frame in frames]
    if isinstance(output, StreamWriter):
        output.add(*packets, seconds=[frame.position / sample_rate for frame in frames])
    else:
        output.add(*packets)


class Reception:
    """A top block `top`, with a `receiver` whose packets go to `output`.

    The caller connects H and V to `receiver`. `on_frame` is called for every frame, including
    failed ones.
    """

    def __init__(
        self,
        output: FileAssembler | StreamWriter,
        rates: LinkRates,
        demodulator: str,
        constellations: Sequence[constellation] = (),
        on_frame: Callable[[Frame], object] | None = None,
        offset_hz: float | None = 0.0,
        threads: int = 0,
    ) -> None:
        self.top = gr.top_block()
        self.output = output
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
        # The report lists the receiver's warnings among its problems, so they are not logged too.
        self.receiver.set_log_level("error")
        self.frames = FrameLog(partial(_write, output, rates.sample_rate), on_frame)
        self._log: figure_log | None = None
        self.top.msg_connect(self.receiver, "frames", self.frames, "frames")

    @property
    def error(self) -> Exception | None:
        return self.frames.error or (self._log.error if self._log else None)

    def log_frames(self, path: str) -> None:
        self._log = figure_log(path, self.rates.sample_rate)
        self._log.logs_errors = False
        self.top.msg_connect(self.receiver, "frames", self._log, "frames")

    def open_window(self, title: str) -> Window:
        sphere = sphere_sink()
        self.top.msg_connect(self.receiver, "symbols", sphere, "symbols")
        return Window(title, sphere.qwidget)

    def finish(self) -> None:
        """Takes the last frames and closes the output. Call it once the flowgraph has stopped."""
        self.frames.take_waiting_messages()
        if self.error is not None:
            raise self.error
        self.output.close()

    def report(self) -> dict[str, Any]:
        totals = self.frames.most_significant()
        return {
            **self.output.report(),
            **self.receiver.counts(),
            **totals.means(),
            **{key: totals.typical.get(key) for key in _FROM_TYPICAL_FRAME},
            "corrections": self.receiver.corrections(),
            "problems": self.receiver.problems() + self.output.problems(),
        }
