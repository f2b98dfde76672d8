"""`pmod3d tx --uhd`."""

import argparse
import collections

import pmt
from gnuradio import blocks, gr

from ..blocks.file_blocks import PacketSource
from ..blocks.streams import DUAL, CallbackSink, Ports, widen_buffers
from ..files import check_outputs, open_input
from ..radio.usrp import usrp_sink
from ..transfer.packets import cut_file
from . import link_options, radio_options
from .console import note, write_report
from .live import run_live


class _Progress(CallbackSink):
    """Counts the frames that the radio has taken, not those that still wait in a buffer."""

    def __init__(self, usrp: usrp_sink) -> None:
        super().__init__("progress", DUAL[:1], lambda h: None)
        self._usrp = usrp
        self._ends: collections.deque[int] = collections.deque()
        self._frames = 0

    def transfer(self, ports: Ports) -> int:
        tags = self.get_tags_in_window(0, 0, len(ports[0]), pmt.intern("tx_eob"))
        self._ends.extend(tag.offset for tag in tags)
        return len(ports[0])

    def figures(self) -> dict[str, int]:
        samples = self._usrp._frontend.block.nitems_read(0)
        while self._ends and self._ends[0] < samples:
            self._ends.popleft()
            self._frames += 1
        losses = {"underflows": self._usrp.underflows(), "late_packets": self._usrp.late_packets()}
        return {"frames": self._frames, "samples": samples, **losses}


def run(args: argparse.Namespace) -> int:
    symbol_rate, sample_rate = link_options.chosen_rates(args)
    transmitter = link_options.make_transmitter(args, symbol_rate, sample_rate)
    check_outputs([args.report], [args.file])
    passes = args.repeat if args.repeat is not None else 0 if args.duration else 1
    with open_input(args.file) as file, cut_file(file, args.packet_size) as packets:
        usrp = radio_options.open_radio(usrp_sink, args, sample_rate)
        top, source, progress = gr.top_block(), PacketSource(packets, passes), _Progress(usrp)
        limit = radio_options.sample_limit(args, sample_rate)
        heads = [blocks.head(gr.sizeof_gr_complex, limit) for _ in "HV"]
        widen_buffers(*heads)
        top.connect(source, transmitter)
        for port, head in enumerate(heads):
            top.connect((transmitter, port), head, (usrp, port))
        top.connect(heads[0], progress)

        def status() -> str:
            now = progress.figures()
            return (
                f"{now['samples'] / sample_rate:.1f} s, {now['frames']} frames, "
                f"{now['frames'] / len(packets):.1f} times the file, "
                f"{now['underflows']} underflows, {now['late_packets']} late packets"
            )

        run_live(top, status=status)
    note(f"sent    {status()}")
    for error in (source.error, usrp._timer.error):
        if error is not None:
            raise error

    figures = progress.figures()
    whole_passes = figures["frames"] // len(packets)
    if not whole_passes:
        note("problem the file did not go out whole")
    lossy = figures["underflows"] or figures["late_packets"]
    if lossy:
        note("problem this computer fell behind the radio, so frames were lost: try a lower rate")
    write_report(
        args.report, {"bytes": packets.total, **figures, "sample_rate": usrp.sample_rate()}
    )
    # A receiver fills the gaps of one pass from the next.
    return 0 if whole_passes >= (2 if lossy else 1) else 1
