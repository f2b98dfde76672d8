"""`pmod3d loopback --ideal`: the paper's chain, built from one block for each of its stages.

The chain runs at one sample per symbol, with a known channel, no frames and no coding.
"""

import contextlib
import time
from dataclasses import dataclass
from typing import Any, BinaryIO

import numpy as np
from gnuradio import gr

from .. import kernels
from .._native import (
    bit_merger,
    bit_splitter,
    cascade_demodulator,
    constellation,
    dual_pol_channel,
    error_meter,
    joint_demodulator,
    poincare_mapper,
    psk_mapper,
    stokes_to_jones,
)
from ..blocks.streams import CallbackSink, connect_dual, widen_buffers
from ..io.files import open_output
from .running import FedSource

_CHUNK_BYTES = 1 << 16


@dataclass(frozen=True)
class IdealLink:
    constellation: constellation
    channel: dual_pol_channel
    demodulator: str


class IdealChain(gr.top_block):
    def __init__(self, link: IdealLink, source: gr.basic_block, report_every: int = 0) -> None:
        super().__init__("ideal_loopback")
        c = link.constellation
        make = joint_demodulator if link.demodulator == "joint" else cascade_demodulator
        self._demodulator = make(c, link.channel.channel_matrix())
        self._merger = bit_merger(c)
        self.meter = error_meter(c, report_every)
        splitter = bit_splitter(c)
        states = poincare_mapper(c)
        phasors = psk_mapper(c)
        jones = stokes_to_jones()
        widen_buffers(source, splitter, states, phasors, jones, self._demodulator)

        self.connect(source, splitter, states, jones)
        connect_dual(self, splitter, phasors)
        self.connect(phasors, (jones, 1))
        connect_dual(self, jones, link.channel, self._demodulator)
        connect_dual(self, splitter, self.meter)
        for port in (0, 1):
            self.connect((self._demodulator, port), (self.meter, 2 + port))

    def deliver_to(self, sink: CallbackSink) -> None:
        connect_dual(self, self._demodulator, self._merger)
        self.connect(self._merger, sink)


def run_ideal_loopback(link: IdealLink, file: BinaryIO, output: str | None) -> dict[str, Any]:
    """Sends `file` through the chain, writes what arrives to `output`, and returns the report."""
    source = FedSource([np.uint8])
    chain = IdealChain(link, source)
    chunks = (
        [np.frombuffer(data, np.uint8)] for data in iter(lambda: file.read(_CHUNK_BYTES), b"")
    )

    def is_whole() -> bool:
        return chain.meter.figures()["bit_errors"] == 0

    with contextlib.ExitStack() as stack:
        sinks = []
        if output is not None:
            written = stack.enter_context(open_output(output, is_whole))
            sinks.append(CallbackSink("writer", [np.uint8], written.write))
            chain.deliver_to(*sinks)
        started = time.perf_counter()
        source.run(chain, chunks, *sinks)
        seconds = time.perf_counter() - started

    metrics = chain.meter.figures()
    return {
        "mode": link.constellation.mode(),
        "packing": link.constellation.packing(),
        "bytes": source.count,
        **metrics,
        "complete": is_whole(),
        "symbols_per_second": metrics["symbols"] / seconds,
        "simd_target": kernels.simd_target(),
    }
