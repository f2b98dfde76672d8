"""The matched filter and the first estimate of the clock, each alone."""

import numpy as np
import pytest

import stages
from support.pulses import error_db, random_symbols, samples_of, with_noise

COUNT = 2500


@pytest.mark.parametrize("start", [40, 40.25, 41.5, 40.99])
def test_symbols_are_sampled_at_any_start(simd_target, rng, start):
    x = random_symbols(rng, COUNT)
    assert error_db(stages.sample(samples_of(x, start), COUNT, start), x) < -43


@pytest.mark.parametrize("clock_error", [1e-4, -1e-4, 5e-4])
def test_the_sampler_follows_a_clock_error(rng, clock_error):
    x = random_symbols(rng, COUNT)
    y = samples_of(x, 40, clock_error)
    assert error_db(stages.sample(y, COUNT, 40, clock_error), x) < -38
    assert error_db(stages.sample(y, COUNT, 40), x) > -20


def test_the_carrier_is_turned_back_from_the_start_on(rng):
    x = random_symbols(rng, COUNT)
    y = samples_of(x, 40)
    y *= np.exp(0.3j * (np.arange(y.shape[1]) - 40) / 2)
    assert error_db(stages.sample(y, COUNT, 40, frequency=0.3), x) < -43


def test_dc_is_removed(rng):
    x = random_symbols(rng, COUNT)
    assert error_db(stages.sample(samples_of(x, 40) + 0.5j, COUNT, 40), x) < -28


def test_the_filter_passes_no_more_noise_than_a_matched_one(rng):
    x = random_symbols(rng, COUNT)
    got = stages.sample(with_noise(rng, samples_of(x, 40), 10, sps=2), COUNT, 40)
    assert error_db(got, x) == pytest.approx(-10 + 10 * np.log10(2), abs=0.2)


@pytest.mark.parametrize(("snr_db", "bound"), [(4, 22e-6), (14, 8e-6), (30, 5e-6)])
@pytest.mark.parametrize("clock_error", [0, 1e-4, -6e-5])
def test_the_clock_is_estimated_without_knowing_the_symbols(rng, snr_db, bound, clock_error):
    errors = []
    for _ in range(12):
        y = samples_of(random_symbols(rng, COUNT), 1 + rng.random(), clock_error)
        errors.append(stages.clock_error(with_noise(rng, y, snr_db, sps=2)) - clock_error)
    assert np.sqrt(np.mean(np.square(errors))) < bound


def test_silence_and_short_frames_give_no_clock_error(rng):
    assert stages.clock_error(np.zeros((2, 5000))) == 0
    assert stages.clock_error(samples_of(random_symbols(rng, 300), 1, 1e-4)) == 0
