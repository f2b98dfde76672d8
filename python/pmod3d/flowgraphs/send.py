"""Writes recordings: of a file's frames, or of another recording behind a channel."""

from gnuradio import gr

from ..blocks.file_blocks import PacketSource
from ..blocks.streams import DUAL, CallbackSink, IteratorSource, connect_dual, widen_buffers
from ..recordings.streams import Recording
from ..recordings.writer import Writer
from ..transfer.packets import FilePackets
from .running import FedSource, run_flowgraph


def record_packets(packets: FilePackets, transmitter: gr.basic_block, write: Writer) -> int:
    """Returns the number of samples."""
    top = gr.top_block()
    source = PacketSource(packets)
    sink = CallbackSink("writer", DUAL, write)
    top.connect(source, transmitter)
    connect_dual(top, transmitter, sink)
    run_flowgraph(top, source, sink)
    return sink.count


def record_source(source: IteratorSource, write: Writer) -> int:
    """Returns the number of samples."""
    top = gr.top_block()
    sink = CallbackSink("writer", DUAL, write)
    connect_dual(top, source, sink)
    run_flowgraph(top, source, sink)
    return sink.count


def impair_recording(recording: Recording, channel: gr.basic_block, write: Writer) -> None:
    top = gr.top_block()
    source = FedSource(DUAL)
    sink = CallbackSink("writer", DUAL, write)
    widen_buffers(channel)
    connect_dual(top, source, channel, sink)
    source.run(top, recording, sink)
