"""Frames of symbols, against docs/frame-format.md."""

import numpy as np
import pytest
from gnuradio.pmod3d._native import link
from hypothesis import given
from hypothesis import strategies as st

from support import frame_spec, frame_spec2
from tools.trials.symbols import errors_of, framed, gaussian, places, synchronize


@pytest.mark.parametrize("pilots", ["dense", "sparse"])
@pytest.mark.parametrize("index", [0, 8 * 1234, 8 * 65521 * 3**9, 8 * 65521 * 3**25])
def test_a_frame_follows_the_specification(rng, index, pilots):
    x = gaussian(rng, 333) / 2
    wanted = frame_spec.shape(frame_spec2.symbol_frame(x, index, pilots))
    assert np.allclose(framed(x, pilots=pilots, first_index=index), wanted, atol=1e-5)


@given(st.integers(0, 2**59 - 1), st.integers(1, 700), st.sampled_from(["dense", "sparse"]))
def test_any_index_and_length_come_back(eighth, count, pilots):
    x = gaussian(np.random.default_rng(count), count) / 2
    (frame,), _ = synchronize(framed(x, pilots=pilots, first_index=8 * eighth))
    assert places([frame]) == [(8 * eighth, count, False)]
    assert np.abs(frame["symbols"] - x).max() < 0.03


def test_the_longest_frame(rng):
    x = gaussian(rng, 65536)
    frames, _ = synchronize(framed(x, 65536))
    assert np.mean(np.abs(errors_of(frames, x)) ** 2) < 1e-4


def test_a_receiver_of_packets_counts_them_as_unknown(rng):
    receiver = link.receiver()
    assert receiver.process(*framed(gaussian(rng, 1000), 200)) + receiver.finish() == []
    assert receiver.counts() == dict.fromkeys(receiver.counts(), 0) | {"frames_unknown": 5}
