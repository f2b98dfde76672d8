"""The receiving blocks say what is wrong, once, while they run."""

import numpy as np
import pytest
from gnuradio import blocks, gr, pmod3d
from scipy import signal

from tools.trials.air import Air, delivered, transmit
from tools.trials.flowgraphs import source, started, wait_until
from tools.trials.symbols import framed, gaussian

TURNED = np.array([[0.8, 0.6j], [0.6j, 0.8]])
# At 100k symbols/s and 200k samples/s: the channel, the receiver's symbol rate, and what is said.
FAULTS = {
    "another symbol rate": (Air(22), 50e3, "2 samples per symbol, and was read at 4"),
    "a far carrier": (Air(22, cfo=0.4), 100e3, "kHz from the centre"),
    "a dead cable": (Air(22, np.diag([1, 0])), 100e3, "a channel is dead"),
    "no sender": (Air(22, np.zeros((2, 2))), 100e3, "no signal of this link"),
}


def sent_for(block, rng):
    if block is pmod3d.synchronizer:
        return framed(gaussian(rng, 10 * 4096))
    return transmit([rng.bytes(1000) for _ in range(20)])


def flowgraph(block, y, repeat):
    top = gr.top_block()
    for port in (0, 1):
        top.connect(source(y[port], repeat=repeat), (block, port))
    for port in range(block.output_signature().max_streams()):
        top.connect((block, port), blocks.null_sink(gr.sizeof_gr_complex))
    return top


@pytest.mark.parametrize("fault", FAULTS)
@pytest.mark.parametrize("make", [pmod3d.receiver, pmod3d.synchronizer])
def test_a_fault_of_the_bench_is_logged_once_in_a_stream_that_never_ends(rng, capfd, make, fault):
    air, symbol_rate, said = FAULTS[fault]
    block = make(symbol_rate, 200e3)
    with started(flowgraph(block, air(sent_for(make, rng), rng), repeat=True)):
        wait_until(lambda: block.nitems_read(0) > 900_000)
    assert sum(said in problem for problem in block.problems()) == 1
    assert "".join(capfd.readouterr()).count(said) == 1


@pytest.mark.parametrize("make", [pmod3d.receiver, pmod3d.synchronizer])
def test_a_sound_signal_and_one_that_is_corrected_have_no_problem(rng, capfd, make):
    block, y = make(), Air(15, TURNED, dc_db=10)(sent_for(make, rng), rng)
    flowgraph(block, [np.pad(y[0], (0, 777)), np.pad(y[1], (777, 0))], repeat=False).run()
    assert (block.problems(), "".join(capfd.readouterr())) == ([], "")


@pytest.mark.parametrize("ppm", [-20, 30])
@pytest.mark.parametrize("mixing", [np.eye(2), TURNED], ids=["straight", "turned"])
def test_receivers_whose_clocks_drift_apart_are_not_blamed_on_the_sender(rng, mixing, ppm):
    packets = [rng.bytes(1000) for _ in range(256)]
    y = Air(16, mixing)(transmit(packets), rng)
    y = np.pad(y, ((0, 0), (0, 1_300_000 - y.shape[1])))
    y[1] = np.pad(signal.resample(y[1], round(y.shape[1] * (1 + ppm / 1e6))), (0, 99))[: y.shape[1]]
    receiver = pmod3d._native.link.receiver(holds_back=True)
    assert len(delivered(receiver.process(*y) + receiver.finish())) >= 254
    (said,) = receiver.problems()
    assert "give both receivers one reference clock" in said
    assert float(said.split()[4]) == pytest.approx(ppm, rel=0.25)
    assert receiver.corrections()["sender_skew"] == 0
