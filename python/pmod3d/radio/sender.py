"""Runs a flowgraph that sends a file, a byte stream or any other bursts through a USRP."""

import collections
from collections.abc import Callable
from dataclasses import asdict, dataclass

import pmt
from gnuradio import blocks, gr

from ..blocks.file_blocks import PacketSource
from ..blocks.streams import (
    DEEP_BUFFER_ITEMS,
    DUAL,
    CallbackSink,
    Ports,
    let_items_gather,
    widen_buffers,
)
from ..flowgraphs.running import Fallible, Run, raise_first_error, run_live
from ..flowgraphs.send import send_stream
from ..transfer.packets import FilePackets
from ..transfer.stream import StreamPackets
from .usrp import usrp_sink

CUT_SHORT = "the file did not go out whole"


@dataclass(frozen=True)
class Sent:
    """Counts of what the radio has taken so far. Samples still in a buffer are not included."""

    frames: int
    samples: int
    underflows: int
    late_packets: int
    sequence_errors: int


@dataclass(frozen=True)
class RadioOutput:
    usrp: usrp_sink
    sample_limit: int
    # Whether the frames go out as one long burst, so that the amplifier stays on.
    continuous: bool


class _BurstEnds(CallbackSink):
    """Notes the position of each tx_eob tag, to count the frames that the radio has taken."""

    def __init__(self) -> None:
        super().__init__("burst_ends", DUAL[:1], lambda h: None)
        self._ends: collections.deque[int] = collections.deque()
        self._passed = 0

    def transfer(self, inputs: Ports, outputs: Ports) -> int:
        tags = self.get_tags_in_window(0, 0, len(inputs[0]), pmt.intern("tx_eob"))
        self._ends.extend(tag.offset for tag in tags)
        let_items_gather(len(inputs[0]))
        return len(inputs[0])

    def count_before(self, sample: int) -> int:
        while self._ends and self._ends[0] < sample:
            self._ends.popleft()
            self._passed += 1
        return self._passed


class RadioSender:
    """Sends the output of `transmitter`. `source` is the block that feeds it, if any."""

    def __init__(
        self, source: Fallible | None, transmitter: gr.basic_block, output: RadioOutput
    ) -> None:
        self.usrp = output.usrp
        self._top = gr.top_block()
        self._source = source
        self._ends = _BurstEnds()
        h, v = (blocks.head(gr.sizeof_gr_complex, output.sample_limit) for _ in "HV")
        # The radio reads only the tags on H, so V needs no tag gate.
        untagging = [blocks.tag_gate(gr.sizeof_gr_complex)] if output.continuous else []
        widen_buffers(h, v, *untagging, items=DEEP_BUFFER_ITEMS)
        self._top.connect((transmitter, 0), h, *untagging, (self.usrp, 0))
        self._top.connect((transmitter, 1), v, (self.usrp, 1))
        self._top.connect(h, self._ends)

    def start(self) -> Run:
        return Run(self._top)

    def run(self, on_tick: Callable[[], object]) -> None:
        run_live(self._top, on_tick=on_tick)

    def raise_errors(self) -> None:
        raise_first_error(filter(None, [self._source, self.usrp]))

    def sent(self) -> Sent:
        usrp = self.usrp
        samples = usrp.sample_count()
        return Sent(
            frames=self._ends.count_before(samples),
            samples=samples,
            underflows=usrp.underflows(),
            late_packets=usrp.late_packets(),
            sequence_errors=usrp.sequence_errors(),
        )

    def status(self, frames_per_pass: int = 0, what_a_pass_is: str = "") -> str:
        sent = self.sent()
        passes = (
            f"{sent.frames / frames_per_pass:.1f} {what_a_pass_is}, " if frames_per_pass else ""
        )
        return (
            f"{sent.samples / self.usrp.sample_rate():.1f} s, {sent.frames} frames, "
            f"{passes}{sent.underflows} underflows, "
            f"{sent.late_packets} late packets, {sent.sequence_errors} sequence errors"
        )

    def report(self) -> dict[str, float]:
        return {**asdict(self.sent()), "sample_rate": self.usrp.sample_rate()}

    def problems(self) -> list[str]:
        sent = self.sent()
        losses = []
        if sent.underflows or sent.late_packets:
            losses.append(
                "this computer fell behind the radio, so frames were lost: try a lower rate"
            )
        if sent.sequence_errors:
            losses.append(
                "samples were lost on their way to the radio, and frames with them: "
                "check its cable, and the network's MTU and buffers"
            )
        return losses


class FileSender(RadioSender):
    """Sends a file `passes` times, or endlessly if `passes` is 0."""

    def __init__(
        self, packets: FilePackets, transmitter: gr.basic_block, passes: int, output: RadioOutput
    ) -> None:
        source = PacketSource(packets, passes)
        super().__init__(source, transmitter, output)
        self._packets = packets
        self._top.connect(source, transmitter)

    def _whole_passes(self) -> int:
        return self.sent().frames // len(self._packets)

    def problems(self) -> list[str]:
        cut_short = [] if self._whole_passes() else [CUT_SHORT]
        return cut_short + super().problems()

    def succeeded(self) -> bool:
        """Whether a whole pass went out, or two after losses, so that a receiver can fill gaps."""
        return self._whole_passes() >= (2 if super().problems() else 1)


class StreamSender(RadioSender):
    def __init__(
        self, packets: StreamPackets, transmitter: gr.basic_block, output: RadioOutput
    ) -> None:
        super().__init__(None, transmitter, output)
        self._packets = packets
        self._transmitter = transmitter

    def run(self, on_tick: Callable[[], object]) -> None:
        send_stream(self._top, self._packets, self._transmitter, [self.usrp], on_tick)
