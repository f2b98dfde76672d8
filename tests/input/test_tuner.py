"""Tuning and resampling, against tones in closed form."""

import numpy as np
import pytest
from gnuradio.pmod3d._native import stages

from support.faults import tone
from support.parts import chunks, contents
from support.reference import complex_normal


def tuned(samples, sps, offset, first_input=0, chunk=4096):
    tuner = stages.tuner(sps, offset, first_input)
    for each in chunks(samples, chunk):
        tuner.append(each)
    return tuner.output()


@pytest.mark.parametrize(("sps", "offset"), [(2, 0), (2, 0.1), (5.3, -0.2), (16, 0.3)])
@pytest.mark.parametrize("first_input", [0, 12_345])
def test_a_tone_comes_out_at_its_distance_from_the_offset(sps, offset, first_input):
    distance = 0.4 / sps
    x = (tone(40_000, offset + distance) * [[1], [0.5j]])[:, first_input:]
    first, y = tuned(x, sps, offset, first_input).read()
    times = (first + np.arange(len(y[0]))) * sps / 2
    wanted = np.exp(2j * np.pi * distance * times) * [[1], [0.5j]]
    assert len(times) > 0.95 * 2 * x.shape[1] / sps
    assert np.abs(y - wanted)[:, 100:].max() < 0.01


def test_a_tone_outside_the_channel_is_stopped():
    y = contents(tuned(tone(40_000, 0.3) * np.ones((2, 1)), 8, 0))
    assert np.abs(y[:, 100:]).max() < 0.01


def test_how_the_stream_is_cut_makes_no_difference(rng):
    x = complex_normal(rng, 2, 9000)
    assert np.array_equal(*(contents(tuned(x, 5.3, 0.1, chunk=size)) for size in (77, 9000)))


def test_samples_that_are_no_numbers_become_zeros():
    x = np.array([[1, np.nan, 3], [np.inf, 2, 1e30]], np.complex64)
    assert contents(tuned(x, 2, 0)).tolist() == [[1, 0, 3], [0, 2, 0]]
