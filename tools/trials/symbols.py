"""Frames of symbols: sent and received on arrays, and through the blocks."""

import warnings

import numpy as np
import pmt
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d._native import link
from gnuradio.pmod3d.blocks.streams import connect_dual

from .flowgraphs import source
from .reference import complex_normal


def gaussian(rng, count):
    """With a mean energy of 1 over both polarizations."""
    return (complex_normal(rng, 2, count) / 2**0.5).astype(np.complex64)


def bursts_of(symbols, frame_symbols=4096, pilots="dense", sps=2, first_index=0):
    modulator = link.modulator(1, sps)
    parts = (
        (n, symbols[:, n : n + frame_symbols]) for n in range(0, len(symbols[0]), frame_symbols)
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # A few Gaussian symbols are always clipped.
        return [
            np.array(link.frame_symbols(modulator, *part, 65536, pilots, first_index + n))
            for n, part in parts
        ]


def framed(symbols, *settings, **named):
    return np.hstack(bursts_of(symbols, *settings, **named))


def synchronize(y, sps=2, offset_hz=0.0, threads=1, cuts=()):
    """The frames, and what was corrected."""
    receiver = link.symbol_receiver(1, sps, offset_hz, threads)
    frames = [frame for part in np.split(y, cuts, axis=1) for frame in receiver.process(*part)]
    return frames + receiver.finish(), receiver.corrections()


def places(frames):
    return [(frame["index"], len(frame["symbols"][0]), frame["missed"]) for frame in frames]


def errors_of(frames, sent):
    """Of the frames that were not missed, with the shape (2, symbols)."""
    came = [frame for frame in frames if not frame["missed"]]
    return np.hstack(
        [f["symbols"] - sent[:, f["index"] :][:, : len(f["symbols"][0])] for f in came]
    )


def error_snr_db(frames, sent):
    """The Es/N0 at which white noise would give these errors."""
    return -10 * np.log10(np.mean(np.abs(errors_of(frames, sent)) ** 2))


def play(top, y, block):
    for port in (0, 1):
        top.connect(source(y[port]), (block, port))


def sent_by_blocks(c, data, packed=True, **framing):
    """The samples of the paper's chain behind a framer."""
    top, splitter, jones = gr.top_block(), pmod3d.bit_splitter(c, packed), pmod3d.stokes_to_jones()
    phases, framer = pmod3d.psk_mapper(c), pmod3d.framer(**framing)
    sinks = [blocks.vector_sink_c() for _ in "HV"]
    top.connect(source(data), splitter, pmod3d.poincare_mapper(c), jones)
    connect_dual(top, splitter, phases)
    top.connect(phases, (jones, 1))
    connect_dual(top, jones, framer)
    for port, sink in enumerate(sinks):
        top.connect((framer, port), sink)
    top.run()
    return np.array([sink.data() for sink in sinks], np.complex64)


def receive_by_blocks(y, *chain):
    """The bytes on each output of a chain of blocks behind a synchronizer."""
    top, synchronizer = gr.top_block(), pmod3d.synchronizer()
    play(top, y, synchronizer)
    connect_dual(top, synchronizer, *chain)
    sinks = [blocks.vector_sink_b() for _ in range(chain[-1].output_signature().max_streams())]
    for port, sink in enumerate(sinks):
        top.connect((chain[-1], port), sink)
    top.run()
    return [np.array(sink.data(), np.uint8) for sink in sinks]


def frame_tags(tags):
    """By offset."""
    return {tag.offset: pmt.to_python(tag.value) for tag in tags if str(tag.key) == "frame"}
