"""Settings that change under a running stream. scripts/harden runs these under TSan."""

import numpy as np
import pmt
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d.blocks.streams import connect_dual

from tools.trials.flowgraphs import post, source, wait_until


def test_no_block_ever_uses_half_a_setting():
    c, top = pmod3d.constellation(4, 8), gr.top_block()
    channel = pmod3d.dual_pol_channel()
    demodulators = [
        pmod3d.joint_demodulator(c),
        pmod3d.cascade_demodulator(c),
        pmod3d.soft_demodulator(c, 9),
    ]
    sinks = [blocks.vector_sink_c(), blocks.vector_sink_c()]
    for port, sink in enumerate(sinks):
        top.connect(source(np.ones(64, np.complex64), repeat=True), (channel, port))
        top.connect((channel, port), blocks.keep_one_in_n(8, 999), sink)
    for block in demodulators:
        connect_dual(top, channel, block)
        outputs = block.output_signature()
        for port in range(outputs.max_streams()):
            top.connect((block, port), blocks.null_sink(outputs.sizeof_stream_item(port)))
    top.start(1000)
    try:
        for step in range(1, 300):
            for block in [channel, *demodulators]:
                block.set_channel(step * np.eye(2))
                post(block, "set", pmt.to_pmt({"channel": (-step * np.eye(2)).tolist()}))
                block.set_xpd_db(20 + step)
                block.set_pdl_db(0)
            channel.set_rotation(0)
            channel.set_rotation_rate(0)
            demodulators[2].set_snr_db(step / 10)
            if step % 10 == 0:
                seen = len(sinks[0].data())
                wait_until(lambda seen=seen: len(sinks[0].data()) > seen)
    finally:
        top.stop()
        top.wait()
    h, v = (sink.data() for sink in sinks)
    count = min(len(h), len(v))
    assert len(set(h)) > 10
    assert np.allclose(h[:count], v[:count], rtol=1e-6)


def test_every_frame_arrives_while_the_format_changes():
    top, tx, rx = gr.top_block(), pmod3d.transmitter(), pmod3d.receiver()
    channel = pmod3d.radio_channel(snr_db=40, clock_ppm=20, seed=0)
    data = source(np.arange(50, dtype=np.uint8), repeat=True)
    top.connect(data, blocks.stream_to_tagged_stream(1, 1, 50, "packet_len"), tx)
    connect_dual(top, tx, channel, rx)
    top.msg_connect(rx, "mode", tx, "mode")
    top.start()
    try:
        for step in range(60):
            tx.set_mode(["2x2", "8x4", "16x8"][step % 3])
            tx.set_packing(["paper", "optimized"][step % 2])
            tx.set_code_rate(["1/2", "2/3", "3/4", "5/6", "none"][step % 5])
            channel.set_snr_db(40 + step)
            wait_until(lambda step=step: rx.counts()["frames_ok"] > 10 * step)
    finally:
        top.stop()
        top.wait()
    assert rx.counts()["frames_failed"] <= 1  # the one that the stop cuts
    assert rx.counts()["headers_failed"] <= 1
