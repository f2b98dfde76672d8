"""`pmod3d loopback --ideal`: the paper's chain, block by block."""

import argparse
import contextlib
import time

import numpy as np
from gnuradio import gr

from .. import kernels
from .._native import (
    bit_merger,
    bit_splitter,
    cascade_demodulator,
    constellation,
    dual_pol_channel,
    joint_demodulator,
    poincare_mapper,
    psk_mapper,
    stokes_to_jones,
)
from ..blocks.error_meter import error_meter
from ..blocks.streams import CallbackSink, IteratorSource, run_flowgraph, widen_buffers
from ..files import check_outputs, open_output
from .console import note, write_report
from .payload import open_payload


class IdealChain(gr.top_block):
    def __init__(
        self, args: argparse.Namespace, source: IteratorSource, report_every: int = 0
    ) -> None:
        super().__init__("ideal_loopback")
        self.constellation = c = constellation(*args.mode, args.packing)
        self.channel = channel = dual_pol_channel(args.snr, args.xpd, args.pdl, args.seed)
        make = joint_demodulator if args.receiver == "joint" else cascade_demodulator
        self._demodulator = make(c, channel.channel_matrix())
        splitter, phasors = bit_splitter(c), psk_mapper(c)
        jones = stokes_to_jones()
        self.meter = error_meter(c, report_every)
        states = poincare_mapper(c)
        widen_buffers(source, splitter, states, phasors, jones, self._demodulator)
        self.connect(source, splitter, states, jones)
        self.connect(phasors, (jones, 1))
        for port in (0, 1):
            self.connect((splitter, port), (phasors, port))
            self.connect((jones, port), (channel, port), (self._demodulator, port))
            self.connect((splitter, port), (self.meter, port))
            self.connect((self._demodulator, port), (self.meter, 2 + port))

    def deliver_to(self, sink: CallbackSink) -> None:
        merger = bit_merger(self.constellation)
        self.connect(self._demodulator, merger, sink)
        self.connect((self._demodulator, 1), (merger, 1))


def run(args: argparse.Namespace) -> int:
    with contextlib.ExitStack() as stack:
        file = stack.enter_context(open_payload(args))
        check_outputs([args.output, args.report], [args.input])
        pieces = ([np.frombuffer(data, np.uint8)] for data in iter(lambda: file.read(1 << 16), b""))
        source = IteratorSource("reader", [np.uint8], pieces)
        chain, sinks = IdealChain(args, source), []
        if args.output is not None:
            output = stack.enter_context(open_output(args.output))
            sinks.append(CallbackSink("writer", [np.uint8], output.write))
            chain.deliver_to(*sinks)
        started = time.perf_counter()
        run_flowgraph(chain, source, *sinks)
        seconds = time.perf_counter() - started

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
