"""No message port may pile up messages for a reader that is slow."""

import threading

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pmod3d

import stages
from tools.trials.air import transmit
from tools.trials.flowgraphs import source, started, wait_until
from tools.trials.messages import stored

# The receiver looks at a reader's backlog once in a batch of samples, so it may overshoot a little.
MOST_WAITING = 700


class StuckReader(gr.basic_block):
    def __init__(self):
        super().__init__("stuck", None, None)
        self.released, self.count = threading.Event(), 0
        self.message_port_register_in(pmt.intern("in"))
        self.set_msg_handler(pmt.intern("in"), self.take)

    def take(self, message):
        self.released.wait()
        self.count += 1

    def backlog(self):
        return self.nmsgs(pmt.intern("in"))


def receiving(frames, port):
    top, rx, reader = gr.top_block(), pmod3d.receiver(), StuckReader()
    for branch, samples in enumerate(transmit([b"x"])):
        head = blocks.head(8, frames * len(samples))
        top.connect(source(samples, repeat=True), head, (rx, branch))
    top.msg_connect(rx, port, reader, "in")
    return top, rx, reader


@pytest.mark.parametrize("port", ["symbols", "mode"])
def test_figures_are_dropped_for_a_slow_reader_alone(port):
    top, rx, reader = receiving(3000, port)
    packets = blocks.message_debug()
    top.msg_connect(rx, "pdus", packets, "store")
    with started(top):
        wait_until(lambda: packets.num_messages() == 3000)
        backlog = reader.backlog()
        reader.released.set()
    assert 0 < backlog < MOST_WAITING


@pytest.mark.parametrize("port", ["pdus", "frames"])
def test_packets_wait_for_a_slow_reader(port):
    top, rx, reader = receiving(3000, port)
    top.start()
    wait_until(lambda: reader.backlog() > 500)
    # In the time that this one takes, a receiver that did not wait would go far ahead.
    unhindered, _, quick_reader = receiving(3000, port)
    quick_reader.released.set()
    unhindered.run()
    backlog = reader.backlog()
    reader.released.set()
    top.wait()
    assert backlog < MOST_WAITING and reader.count == 3000


def test_a_reader_that_has_finished_is_neither_waited_for_nor_fed():
    top, rx, reader = receiving(3000, "pdus")
    reader.released.set()
    brief = pmod3d.error_meter(pmod3d.constellation(2, 2))
    for port in range(4):
        top.connect(source(np.zeros(1, np.uint8)), (brief, port))
    top.msg_connect(brief, "figures", reader, "in")
    top.run()
    assert rx.counts()["frames_ok"] == 3000 and reader.backlog() < MOST_WAITING


def test_a_reader_that_never_returns_is_given_up(capfd):
    top, rx, reader = receiving(3000, "pdus")
    with started(top):
        wait_until(lambda: stages.advance_clock(1) or rx.counts()["frames_ok"] == 3000)
        backlog = reader.backlog()
        reader.released.set()
    assert backlog < MOST_WAITING and "now misses packets" in "".join(capfd.readouterr())


def test_the_error_meter_drops_figures_for_a_slow_reader():
    top, meter = gr.top_block(), pmod3d.error_meter(pmod3d.constellation(2, 2), report_every=1)
    reader = StuckReader()
    for port in range(4):
        top.connect(source(np.zeros(3000, np.uint8)), (meter, port))
    top.msg_connect(meter, "figures", reader, "in")
    with started(top):
        wait_until(lambda: meter.figures()["symbols"] == 3000)
        backlog = reader.backlog()
        reader.released.set()
    assert 0 < backlog < MOST_WAITING


def test_frames_carries_failed_packets_too():
    y = transmit([b"good", bytes(1000)])
    y[:, -3000:] = 0
    top, rx, sink = gr.top_block(), pmod3d.receiver(), blocks.message_debug()
    for port in (0, 1):
        top.connect(source(y[port]), (rx, port))
    top.msg_connect(rx, "frames", sink, "store")
    top.run()
    assert [(f["crc_ok"], len(data)) for f, data in stored(sink)] == [(True, 4), (False, 1000)]
