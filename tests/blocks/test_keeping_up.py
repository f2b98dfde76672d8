"""The receiver block's threads, what it does when it falls behind, and its latency."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d._native import link

from tools.trials.air import Air, transmit
from tools.trials.flowgraphs import post, source, started, tag, wait_until
from tools.trials.messages import pdu

# No computer keeps up with this.
SAMPLE_RATE = 2e10


def packets_in(reader):
    return [link.packet_of(reader.get_message(n)) for n in range(reader.num_messages())]


@pytest.mark.parametrize("threads", [0, 1, 5])
@pytest.mark.parametrize("port", ["pdus", "frames"])
def test_packets_leave_in_order_with_their_figures(rng, threads, port):
    packets = [rng.bytes(rng.choice([3, 100, 3000])) for _ in range(60)]
    top, rx, reader = gr.top_block(), pmod3d.receiver(threads=threads), blocks.message_debug()
    for branch, samples in enumerate(Air(16)(transmit(packets), rng)):
        top.connect(source(samples), (rx, branch))
    top.msg_connect(rx, port, reader, "store")
    top.run()
    assert packets_in(reader) == packets
    snrs = [link.read_metrics(reader.get_message(n))["snr_db"] for n in range(60)]
    assert snrs == pytest.approx([16] * 60, abs=1)


def overloaded(rx):
    """Frames without end, with a time as a radio's recording has it."""
    top = gr.top_block()
    for branch, samples in enumerate(transmit([bytes(1000)])):
        made = source(samples, [tag(0, "rx_time", (0, 0.0))], repeat=True)
        made.set_min_output_buffer(1 << 20)
        top.connect(made, (rx, branch))
    return top


def test_a_live_receiver_skips_frames_and_any_other_never_does(running_clock):
    live = pmod3d.receiver(SAMPLE_RATE / 2, SAMPLE_RATE, live=True)
    other = pmod3d.receiver(SAMPLE_RATE / 2, SAMPLE_RATE)
    with started(overloaded(live)), started(overloaded(other)):
        wait_until(lambda: live.counts()["frames_skipped"] > 2000)
    assert live.counts()["frames_ok"] > 0 and live.counts()["frames_failed"] == 0
    assert other.counts()["frames_ok"] > 0 and other.counts()["frames_skipped"] == 0


def test_a_stop_lets_out_every_frame_whose_samples_were_taken():
    rx = pmod3d.receiver(threads=4)
    top = overloaded(rx)
    with started(top):
        wait_until(lambda: rx.counts()["frames_ok"] > 100)
    whole_frames = rx.nitems_read(0) // transmit([bytes(1000)]).shape[1]
    assert rx.counts()["frames_ok"] in (whole_frames, whole_frames + 1)


def test_a_usrp_makes_a_receiver_live(radio, running_clock):
    transmit([bytes(1000)]).T.astype(np.complex64).tofile(radio.folder / "loop")
    usrp = pmod3d.usrp_source(radio.args(model="X310", loop="fast"), 2.45e9, 1e6)
    top, rx = gr.top_block(), pmod3d.receiver(SAMPLE_RATE / 2, SAMPLE_RATE)
    for port in (0, 1):
        top.connect((usrp, port), blocks.copy(gr.sizeof_gr_complex), (rx, port))
    with started(top):
        wait_until(lambda: rx.counts()["frames_skipped"] > 0)
    assert rx.counts()["frames_ok"] > 0


@pytest.mark.parametrize("symbol_rate", [500e3, 50e3])
def test_a_packet_waits_little_behind_the_silence_before_a_throttle(symbol_rate):
    """In the stream's own time, so a busy machine changes nothing."""
    rates = {"symbol_rate": symbol_rate, "sample_rate": 2 * symbol_rate}
    top, reader = gr.top_block(), blocks.message_debug()
    tx, rx = pmod3d.transmitter(continuous=True, **rates), pmod3d.receiver(**rates)
    channel = pmod3d.radio_channel(snr_db=30, seed=0, **rates)
    throttles = [blocks.throttle(gr.sizeof_gr_complex, rates["sample_rate"]) for _ in "HV"]
    for port, throttle in enumerate(throttles):
        top.connect((tx, port), (channel, port), throttle, (rx, port))
    top.msg_connect(rx, "pdus", reader, "store")
    with started(top):
        wait_until(lambda: throttles[0].nitems_read(0) > 0.2 * rates["sample_rate"])
        post(tx, "pdus", pdu(b"hello"))
        posted_at = throttles[0].nitems_read(0)
        wait_until(lambda: reader.num_messages() == 1)
    position = pmt.to_python(pmt.car(reader.get_message(0)))["position"]
    assert (position - posted_at) / rates["sample_rate"] < 0.03
