"""`pmod3d loopback`: the whole link, from file to file."""

import argparse
import collections
import time

import pmt
from gnuradio import gr

from .. import kernels
from ..blocks.file_blocks import PacketSource
from ..blocks.streams import DUAL, CallbackSink, Ports, connect_dual, run_flowgraph
from ..files import check_outputs
from ..transfer.assembler import FileAssembler
from ..transfer.packets import FilePackets, cut_file
from ..transfer.reception import Frame, Reception
from . import link_options
from .console import note, write_report
from .link_summary import print_reception
from .payload import open_payload


class _ComparingSink(CallbackSink):
    """Receives, and counts the wrong bits in frames that fail their CRC."""

    def __init__(
        self, args: argparse.Namespace, packets: FilePackets, rates: tuple[float, float]
    ) -> None:
        assembler = FileAssembler(args.output, packets.total)
        self.reception = Reception(assembler, *rates, args.receiver, self._compare)
        super().__init__("receiver", DUAL, self.reception.process)
        self._packets = packets
        # Bursts that no frame has yet been seen behind, and the number of the one before them.
        self._starts: collections.deque[int] = collections.deque()
        self._number = -1
        self.bits = self.bit_errors = 0

    def transfer(self, ports: Ports) -> int:
        tags = self.get_tags_in_window(0, 0, len(ports[0]), pmt.intern("tx_sob"))
        self._starts.extend(tag.offset for tag in tags)
        return super().transfer(ports)

    def _compare(self, frame: Frame) -> None:
        while self._starts and self._starts[0] <= frame["position"]:
            self._starts.popleft()
            self._number += 1
        got = frame["packet"]
        sent = got if frame["crc_ok"] else self._packets[max(self._number, 0)]
        if len(sent) == len(got):
            self.bits += 8 * len(got)
            if sent != got:
                wrong = int.from_bytes(sent, "big") ^ int.from_bytes(got, "big")
                self.bit_errors += wrong.bit_count()


def run(args: argparse.Namespace) -> int:
    rates = link_options.chosen_rates(args)
    transmitter = link_options.make_transmitter(args, *rates)
    channel = link_options.make_channel(args, *rates)
    check_outputs([args.output, args.report], [args.input])
    with open_payload(args) as file, cut_file(file, args.packet_size) as packets:
        top, source, sink = (
            gr.top_block(),
            PacketSource(packets),
            _ComparingSink(args, packets, rates),
        )
        top.connect(source, transmitter)
        connect_dual(top, transmitter, channel, sink)
        started = time.perf_counter()
        run_flowgraph(top, source, sink)
        sink.reception.finish()
        speed = sink.count * rates[0] / rates[1] / (time.perf_counter() - started)

    report = sink.reception.report()
    ber = sink.bit_errors / sink.bits if sink.bits else None
    per = 1 - report["frames_ok"] / len(packets)
    note(f"sent    {packets.total} bytes in {len(packets)} frames, at Es/N0 {args.snr:g} dB")
    print_reception(report)
    note(f"lost    {per:.2%} of the packets" + ("" if ber is None else f", BER {ber:.3g}"))
    note(f"speed   {speed / 1e6:.3g} Msymbol/s, SIMD target {kernels.simd_target()}")
    extras = {"symbols_per_second": speed, "simd_target": kernels.simd_target()}
    write_report(
        args.report, {**report, "frames_sent": len(packets), "per": per, "ber": ber, **extras}
    )
    return 0 if report["complete"] else 1
