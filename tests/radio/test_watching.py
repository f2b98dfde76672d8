"""The blocks that watch a radio's stream for its levels and its gaps."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr
from gnuradio.pmod3d._native import radio as native

from tools.trials.flowgraphs import source, started, tag, wait_until
from tools.trials.reference import complex_normal


def watching(probe, x, repeat=False):
    top = gr.top_block()
    for port in (0, 1):
        top.connect(source(np.complex64(x[port]), repeat=repeat), (probe, port))
    return top


def test_every_peak_shows_in_the_first_samples(rng):
    x = np.complex64(complex_normal(rng, 2, 30_000))
    x[0, 4321], x[1, 9999], x[1, 77] = -20, 30j, np.nan
    probe = native.sample_probe()
    watching(probe, x).run(700)
    assert probe.count() == 30_000
    assert probe.take_peaks() == [20, 30]
    assert probe.take_peaks() == [0, 0]


def test_a_short_burst_shows_wherever_it_lies(rng):
    for start in rng.integers(400_000, 499_900, 10):
        x = np.zeros((2, 500_000))
        x[1, start : start + 100] = 0.5
        probe = native.sample_probe()
        watching(probe, x).run()
        assert probe.take_peaks() == [0, 0.5]


def test_finishing_the_probe_ends_an_endless_stream():
    probe = native.sample_probe()
    with started(watching(probe, np.ones((2, 1000)), repeat=True)) as top:
        wait_until(lambda: probe.count() > 1000)
        probe.finish()
        top.wait()
    assert probe.take_peaks() == [1, 1]


@pytest.mark.parametrize(
    ("last_time", "overflows"),
    [
        ((7, 0.9), 0),
        ((7, 0.901), 1),
        ((6, 0.9), 1),
        ((7.0, 0.95), 1),
        ((7, np.nan), 0),
        ((7,), 0),
        (("7", 0.95), 0),
        (7.95, 0),
    ],
)
def test_only_a_jump_in_a_well_formed_time_is_an_overflow(last_time, overflows):
    first = tag(100, "rx_time")
    first.value = pmt.make_tuple(pmt.from_uint64(7), pmt.from_double(0.1))
    tags = [tag(0, "rx_rate", 1000.0), first, tag(900, "rx_time", last_time)]
    noted = []
    top, counter = gr.top_block(), native.overflow_counter(5, noted.append, lambda: None)
    top.connect(blocks.vector_source_c([0] * 1000, tags=tags), counter)
    top.run()
    assert (counter.overflows(), noted) == (overflows, [True, False])
