"""`pmod3d loopback --ideal`: the paper's chain, block by block."""

import argparse
import contextlib
import time

from gnuradio import gr

from .. import _native as native
from .. import kernels
from ..blocks.byte_streams import ByteSink, ByteSource
from ..blocks.error_meter import error_meter
from ..files import check_outputs, open_output
from .console import note, write_report
from .payload import open_payload


class _Chain(gr.top_block):
    def __init__(self, args: argparse.Namespace, source: ByteSource) -> None:
        super().__init__("ideal_loopback")
        self.constellation = c = native.constellation(*args.mode, args.packing)
        channel = native.dual_pol_channel(args.snr, args.xpd, args.pdl, args.seed)
        make = native.joint_demodulator if args.receiver == "joint" else native.cascade_demodulator
        self._demodulator = make(c, channel.channel_matrix())
        splitter, phasors = native.bit_splitter(c), native.psk_mapper(c)
        jones = native.stokes_to_jones()
        self.meter = error_meter(c)
        states = native.poincare_mapper(c)
        # With the default buffers, waking threads takes far longer than the work.
        for block in (source, splitter, states, phasors, jones, channel, self._demodulator):
            block.set_min_output_buffer(1 << 17)
        self.connect(source, splitter, states, jones)
        self.connect(phasors, (jones, 1))
        for port in (0, 1):
            self.connect((splitter, port), (phasors, port))
            self.connect((jones, port), (channel, port), (self._demodulator, port))
            self.connect((splitter, port), (self.meter, port))
            self.connect((self._demodulator, port), (self.meter, 2 + port))

    def deliver_to(self, sink: ByteSink) -> None:
        merger = native.bit_merger(self.constellation)
        self.connect(self._demodulator, merger, sink)
        self.connect((self._demodulator, 1), (merger, 1))


def run(args: argparse.Namespace) -> int:
    with contextlib.ExitStack() as stack:
        source = ByteSource(stack.enter_context(open_payload(args)))
        check_outputs([args.output, args.report], [args.input])
        chain = _Chain(args, source)
        ends: list[ByteSource | ByteSink] = [source]
        if args.output is not None:
            sink = ByteSink(stack.enter_context(open_output(args.output)))
            chain.deliver_to(sink)
            ends.append(sink)
        started = time.perf_counter()
        chain.start()
        try:
            chain.wait()
        finally:
            chain.stop()
        seconds = time.perf_counter() - started
        for end in ends:
            if end.error:
                raise end.error

    c, figures = chain.constellation, chain.meter.figures()
    speed = figures["symbols"] / seconds
    note(f"mode    {c.mode()}, {c.packing()} packing, {args.receiver} receiver")
    note(f"channel Es/N0 {args.snr:g} dB, XPD {args.xpd:g} dB, PDL {args.pdl:g} dB")
    note(f"sent    {source.count} bytes in {figures['symbols']} symbols")
    note("BER     {ber:.3g} (sphere {sphere_ber:.3g}, phase {phase_ber:.3g})".format(**figures))
    note(f"SER     {figures['ser']:.3g}")
    note(f"speed   {speed / 1e6:.3g} Msymbol/s, SIMD target {kernels.simd_target()}")
    complete = figures["bit_errors"] == 0
    summary = {"mode": c.mode(), "packing": c.packing(), "bytes": source.count, **figures}
    extras = {"symbols_per_second": speed, "simd_target": kernels.simd_target()}
    write_report(args.report, {**summary, "complete": complete, **extras})
    return 0 if complete else 1
