"""Tuning and resampling, against tones in closed form."""

import numpy as np
import pytest

import stages
from support.parts import chunks, contents
from tools.trials.faults import tone
from tools.trials.reference import complex_normal


def tuned(samples, sps, offset, first_input=0, chunk=4096, keeps_blanks=False):
    given = stages.sample_buffer(first_input)
    tuner = stages.tuner(sps, [offset, offset], first_input, keeps_blanks)
    for each in chunks(samples, chunk):
        given.append(each)
        tuner.follow(given)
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


@pytest.mark.parametrize("sps", [2, 2.01, 5.3, 8, 208.3])
def test_the_output_has_come_as_far_as_is_promised(sps):
    for count in range(3000, 3400, 7):
        first, y = tuned(np.ones((2, count)), sps, 0.1, first_input=123).read()
        assert 0 <= first + len(y[0]) - stages.tuner.output_end(sps, 123 + count) <= 2


def test_blanks_stay_exact_zeros(rng):
    x = complex_normal(rng, 2, 4000)
    x[1, 2000:2016] = 0
    y = contents(tuned(x, 8, 0.1, keeps_blanks=True))
    assert np.argwhere(y == 0).tolist() == [[1, 501], [1, 502], [1, 503]]
