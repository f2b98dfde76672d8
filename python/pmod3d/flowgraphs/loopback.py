"""`pmod3d loopback`: sends a file through the transmitter, a simulated channel and the receiver."""

import collections
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pmt
from gnuradio import gr

from .. import kernels
from .._native import constellation
from ..blocks.file_blocks import PacketSource
from ..blocks.streams import DUAL, CallbackSink, Ports, connect_dual, widen_buffers
from ..recordings.metadata import LinkRates
from ..transfer.assembler import FileAssembler
from ..transfer.packets import FilePackets
from .frame_log import Frame
from .reception import Reception
from .running import run_flowgraph


@dataclass(frozen=True)
class SimulatedLink:
    transmitter: gr.basic_block
    channel: gr.basic_block
    rates: LinkRates
    demodulator: str
    # The custom constellations that the transmitter uses, which the receiver needs too.
    constellations: Sequence[constellation]


class _BitErrors:
    """Measures the BER of the received frames, including those that fail their CRC.

    A failed frame is compared with the packet that was sent. The frame's position in the stream
    identifies its burst, and so its packet.
    """

    def __init__(self, packets: FilePackets) -> None:
        self._packets = packets
        # `_starts` holds the first sample of each burst that no received frame has yet reached.
        # `_number` is the index of the burst before the first of those.
        self._starts: collections.deque[int] = collections.deque()
        self._number = -1
        # Bursts are known up to this sample. A frame that the receiver reports beyond it must wait.
        self._known_until = 0
        self._waiting: collections.deque[Frame] = collections.deque()
        self._bits = 0
        self._wrong_bits = 0

    def add_bursts(self, starts: list[int], known_until: int) -> None:
        self._starts.extend(starts)
        self._known_until = known_until

    def add_frame(self, frame: Frame) -> None:
        self._waiting.append(frame)
        while self._waiting and self._waiting[0].position < self._known_until:
            self._compare(self._waiting.popleft())

    def final_ber(self) -> float | None:
        while self._waiting:
            self._compare(self._waiting.popleft())
        return self._wrong_bits / self._bits if self._bits else None

    def _compare(self, frame: Frame) -> None:
        while self._starts and self._starts[0] <= frame.position:
            self._starts.popleft()
            self._number += 1
        got = frame.packet
        sent = got if frame.crc_ok else self._packets[max(self._number, 0)]
        if len(sent) != len(got):
            return
        self._bits += 8 * len(got)
        if sent != got:
            differences = int.from_bytes(sent, "big") ^ int.from_bytes(got, "big")
            self._wrong_bits += differences.bit_count()


class _AirMonitor(CallbackSink):
    """Notes the sample at which each burst reaches the receiver, from the tx_sob tags."""

    def __init__(self, errors: _BitErrors) -> None:
        super().__init__("air_monitor", DUAL, lambda h, v: None)
        self._errors = errors

    def transfer(self, inputs: Ports, outputs: Ports) -> int:
        count = len(inputs[0])
        tags = self.get_tags_in_window(0, 0, count, pmt.intern("tx_sob"))
        self._errors.add_bursts([tag.offset for tag in tags], self.count + count)
        return super().transfer(inputs, outputs)


def run_loopback(link: SimulatedLink, packets: FilePackets, output: str | None) -> dict[str, Any]:
    """Sends the packets, writes the received file to `output`, and returns the report."""
    errors = _BitErrors(packets)
    assembler = FileAssembler(output, packets.total)
    reception = Reception(
        assembler, link.rates, link.demodulator, link.constellations, errors.add_frame
    )
    source = PacketSource(packets)
    monitor = _AirMonitor(errors)
    widen_buffers(link.channel)
    reception.top.connect(source, link.transmitter)
    connect_dual(reception.top, link.transmitter, link.channel, reception.receiver)
    connect_dual(reception.top, link.channel, monitor)

    started = time.perf_counter()
    run_flowgraph(reception.top, source, monitor, reception)
    reception.finish()
    seconds = time.perf_counter() - started

    report = reception.report()
    symbols = monitor.count * link.rates.symbol_rate / link.rates.sample_rate
    return {
        **report,
        "frames_sent": len(packets),
        "per": 1 - report["frames_ok"] / len(packets),
        "ber": errors.final_ber(),
        "symbols_per_second": symbols / seconds,
        "simd_target": kernels.simd_target(),
    }
