"""Flowgraphs that send a file, a stream or a source's samples to a recording.

`send_stream` also serves a stream that goes to a radio.
"""

import contextlib
import time
from collections.abc import Callable, Sequence

import pmt
from gnuradio import gr

from .._native import link
from ..blocks.file_blocks import PacketSource
from ..blocks.streams import DUAL, CallbackSink, IteratorSource, connect_dual
from ..recordings.writer import Writer
from ..transfer.packets import FilePackets
from ..transfer.stream import StreamPackets
from .running import (
    Fallible,
    Run,
    raise_first_error,
    run_flowgraph,
    sigterm_as_ctrl_c,
    wait_for_end,
)

_MOST_WAITING_PACKETS = 8
_PAUSE_SECONDS = 0.001


def send_stream(
    top: gr.top_block,
    packets: StreamPackets,
    transmitter: gr.basic_block,
    parts: Sequence[Fallible],
    on_tick: Callable[[], object] = lambda: None,
) -> int:
    """Posts the packets to the transmitter as they come, and returns the number of frames.

    It runs until the input ends, or until Ctrl-C or SIGTERM.
    """
    block, frames = transmitter.to_basic_block(), 0

    def post(packet: bytes) -> None:
        nonlocal frames
        block._post(pmt.intern("pdus"), link.pdu_of(packet))
        frames += 1

    with sigterm_as_ctrl_c(), Run(top) as run:
        with contextlib.suppress(KeyboardInterrupt):
            for packet in packets:
                if packet is not None:
                    post(packet)
                while transmitter.backlog() > _MOST_WAITING_PACKETS and not run.ends_within(0):
                    raise_first_error(parts)
                    time.sleep(_PAUSE_SECONDS)
                on_tick()
                raise_first_error(parts)
                if run.ends_within(0):
                    break
        for packet in packets.ending():
            post(packet)
        block._post(pmt.intern("system"), pmt.cons(pmt.intern("done"), pmt.from_long(1)))
        wait_for_end(run, parts)
    return frames


def record_stream(
    packets: StreamPackets, transmitter: gr.basic_block, write: Writer
) -> tuple[int, int]:
    """Records a stream's frames. Returns the number of frames and the number of samples."""
    top = gr.top_block()
    sink = CallbackSink("writer", DUAL, write)
    connect_dual(top, transmitter, sink)
    return send_stream(top, packets, transmitter, [sink]), sink.count


def record_packets(packets: FilePackets, transmitter: gr.basic_block, write: Writer) -> int:
    """Records a file's frames, and returns the number of samples written."""
    top = gr.top_block()
    source = PacketSource(packets)
    sink = CallbackSink("writer", DUAL, write)
    top.connect(source, transmitter)
    connect_dual(top, transmitter, sink)
    run_flowgraph(top, source, sink)
    return sink.count


def record_source(source: IteratorSource, write: Writer) -> int:
    """Records all that the source produces, and returns the number of samples written."""
    top = gr.top_block()
    sink = CallbackSink("writer", DUAL, write)
    connect_dual(top, source, sink)
    run_flowgraph(top, source, sink)
    return sink.count
