"""Symbols through the independent channel: their error, their gaps, and the faults on the way."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from tools.trials.air import SYMBOL_ENERGY, Air, with_everything, with_offsets
from tools.trials.faults import FAULTS, TRIPLES, tone, with_faults
from tools.trials.symbols import (
    bursts_of,
    error_snr_db,
    errors_of,
    framed,
    gaussian,
    places,
    synchronize,
)

RMS = np.sqrt(SYMBOL_ENERGY / 2)
MIXING = stats.unitary_group.rvs(2, random_state=5)


def radios(snr_db, **more):
    return Air(snr_db, **{"mixing": MIXING, "cfo": 0.02, "ppm": 50, "skew": 0.4} | more)


def whole(count, length=4096):
    return [(n * length, length, False) for n in range(count)]


@pytest.mark.parametrize("pilots", ["dense", "sparse"])
@pytest.mark.parametrize("snr_db", [3, 15, 30])
def test_gaussian_symbols_come_back_unbiased_within_half_a_decibel(rng, snr_db, pilots):
    x = gaussian(rng, 20 * 4096)
    frames, _ = synchronize(radios(snr_db)(framed(x, pilots=pilots), rng))
    assert places(frames) == whole(20)
    assert error_snr_db(frames, x) == pytest.approx(snr_db, abs=0.5)
    bias = errors_of(frames, x) @ x.conj().T / (x.shape[1] / 2)
    assert np.abs(bias).max() < 0.1 * 10 ** (-snr_db / 20)
    assert np.mean([frame["snr_db"] for frame in frames]) == pytest.approx(snr_db, abs=0.3)


def test_a_gain_that_swings_several_times_in_a_frame_is_followed(rng):
    x = gaussian(rng, 20 * 4096)
    sent = framed(x)
    gain = 1 + 0.5 * np.sin(2 * np.pi * np.arange(sent.shape[1]) / 3500)
    frames, _ = synchronize(radios(25)(sent * gain, rng))
    assert places(frames) == whole(20)
    assert error_snr_db(frames, x) > 15


def test_the_covariance_is_that_of_the_error(rng):
    x, air = gaussian(rng, 20 * 4096), radios(18, xpd_db=9, pdl_db=6)
    frames, _ = synchronize(air(framed(x), rng))
    h = air.polarization()
    ideal = np.linalg.inv(h.T @ h) * 10 ** (-18 / 10)
    stated = np.mean([frame["noise_covariance"] for frame in frames], axis=0)
    assert stated == pytest.approx(np.cov(errors_of(frames, x)), rel=0.1)
    assert stated == pytest.approx(ideal, rel=0.1)


N = np.arange(5 * 4096)
UNUSUAL = {
    "zeros": [0 * N, 0 * N],
    "a constant": [1 + 0 * N, 0 * N],
    "tones": [tone(len(N), 0.01) / 2**0.5, tone(len(N), -0.3) / 2**0.5],
    "a ramp": [N / len(N), -1j * N / len(N)],
    "frames of symbols": framed(gaussian(np.random.default_rng(0), len(N)), 64)[
        :, : 2 * len(N) : 2
    ],
}


@pytest.mark.parametrize("kind", UNUSUAL)
def test_symbols_that_are_no_noise_are_not_taken_for_a_fault(rng, kind):
    x = np.array(UNUSUAL[kind], np.complex64)
    frames, found = synchronize(radios(25, cfo=0)(framed(x), rng))
    assert places(frames) == whole(5) and not found["tones"]
    assert error_snr_db(frames, x) == pytest.approx(25, abs=0.5)


def test_every_impairment_at_once(rng):
    x, air = gaussian(rng, 10 * 4096), with_everything(rng, 20)
    frames, _ = synchronize(air(framed(x), rng))
    h = air.polarization()
    ideal_db = 20 - 10 * np.log10(np.trace(np.linalg.inv(h.T @ h)) / 2)
    assert places(frames) == whole(10) and error_snr_db(frames, x) > ideal_db - 1.5


@pytest.mark.parametrize("snr_db", [7, 18])
@pytest.mark.parametrize("faults", [*zip(FAULTS, strict=False), *TRIPLES[::7]], ids=", ".join)
def test_it_undoes_what_the_receiver_undoes_from_the_first_frame(rng, faults, snr_db):
    x = gaussian(rng, 8 * 4096)
    y, sps = with_faults(rng, framed(x), snr_db, faults, many_samples=6)
    frames, _ = synchronize(y, sps, None if "off centre" in faults else 0.0)
    assert places(frames) == whole(8)
    # A wider band comes with 0.4 dB more noise, and a delay is undone to a whole sample.
    assert error_snr_db(frames, x) > snr_db - 1


@pytest.mark.parametrize("first_frame", [0, 5])
@pytest.mark.parametrize("level_db", [-15, -5])
def test_a_spur_that_only_lowers_the_snr_is_undone_too(rng, level_db, first_frame):
    x = gaussian(rng, 12 * 4096)
    y = radios(25)(framed(x), rng)
    begins = y.shape[1] * first_frame // 12
    y[:, begins:] += RMS * 10 ** (level_db / 20) * tone(y.shape[1] - begins, 0.07)
    frames, found = synchronize(y)
    assert places(frames) == whole(12) and len(found["tones"]) == 2
    # The canceller needs two frames to settle on a spur that has just begun.
    assert error_snr_db(frames[first_frame and first_frame + 2 :], x) > 24


@pytest.mark.parametrize("skew", [{"skew": -4.6}, {"skew": 3}, {"tx_skew": 3}, {"tx_skew": 6}])
def test_a_few_symbols_between_the_channels_at_either_end(rng, skew):
    x = gaussian(rng, 6 * 4096)
    frames, _ = synchronize(radios(20, **{"skew": 0, "delay": 10} | skew)(framed(x), rng))
    assert places(frames) == whole(6) and error_snr_db(frames, x) > 19


@pytest.mark.parametrize("frames_apart", [1, 3])
def test_channels_that_are_whole_frames_apart(rng, frames_apart):
    x = gaussian(rng, 10 * 4096)
    bursts = bursts_of(x)
    lag, sent = frames_apart * bursts[0].shape[1], MIXING @ np.hstack(bursts)
    y = Air(15)(np.array([np.pad(sent[0], (0, lag)), np.pad(sent[1], (lag, 0))]), rng)
    frames, found = synchronize(y)
    assert found["lag_samples"] == lag and places(frames) == whole(10)
    assert error_snr_db(frames, x) > 14.5


@pytest.mark.parametrize("offset", [1, -1.05])
def test_a_strong_signals_skirt_is_not_taken_for_it(rng, offset):
    x = gaussian(rng, 5 * 4096)
    frames, _ = synchronize(radios(35, cfo=offset)(framed(x, sps=8), rng, sps=8), 8, None)
    assert places(frames) == whole(5) and error_snr_db(frames, x) > 30


def test_one_polarization_still_arrives_if_the_other_is_dead(rng):
    x = gaussian(rng, 5 * 4096) * [[1], [0]]
    frames, _ = synchronize(Air(20, mixing=np.diag([1, 0]))(framed(x), rng))
    assert places(frames) == whole(5)
    assert np.mean(np.abs(errors_of(frames, x)[0]) ** 2) == pytest.approx(0.01, rel=0.1)


@pytest.mark.parametrize("snr_db", [5, 25])
@pytest.mark.parametrize("blanked", [(0, 1), (0, 0.04), (0.1, 1), (0.4, 0.7), (0.8, 1)])
def test_a_frame_in_which_the_signal_drops_out_is_missed(rng, blanked, snr_db):
    bursts = bursts_of(gaussian(rng, 6 * 4096))
    for number in (2, 3):
        first, end = (round(share * bursts[number].shape[1]) for share in blanked)
        bursts[number][:, first:end] = 0
    frames, _ = synchronize(radios(snr_db)(np.hstack(bursts), rng))
    assert places(frames) == [(n * 4096, 4096, n in (2, 3)) for n in range(6)]


def test_samples_that_a_radio_dropped_cost_only_their_frame(rng):
    x = gaussian(rng, 5 * 4096)
    y = radios(15)(framed(x), rng)
    frames, _ = synchronize(np.delete(y, slice(22_000, 25_001), axis=1))
    assert places(frames) == [(n * 4096, 4096, n == 2) for n in range(5)]
    assert error_snr_db(frames, x) > 14.5


@pytest.mark.parametrize(
    ("sent", "filled"),
    [
        ([(640, 64), (704, 64)], []),  # a late start
        ([(0, 64), (64, 64), (0, 64)], []),  # a restart
        ([(0, 64), (64, 24), (128, 64)], []),  # a restart whose first frames were lost
        ([(0, 64), (192, 7)], [64, 128]),
        ([(0, 4096), (4096 + 2**20, 4096)], range(4096, 4096 + 2**20, 4096)),
        ([(0, 4096), (8192 + 2**20, 4096)], []),
    ],
)
def test_only_a_gap_within_one_stream_and_within_the_limit_is_filled(rng, sent, filled):
    y = np.hstack([framed(gaussian(rng, count), first_index=index) for index, count in sent])
    came = [(index, count, False) for index, count in sent]
    wanted = [came[0], *((index, sent[0][1], True) for index in filled), *came[1:]]
    assert places(synchronize(radios(15)(y, rng))[0]) == wanted


@pytest.mark.parametrize("faults", [(), ("tones", "swap"), ("lag",)])
def test_threads_and_how_the_stream_is_cut_make_no_difference(rng, faults):
    sound = replace(with_offsets(rng, 14), skew=0.3)(framed(gaussian(rng, 30_000), 1000), rng)
    y = np.hstack([sound, with_faults(rng, framed(gaussian(rng, 30_000), 1000), 12, faults)[0]])
    alone = synchronize(y)
    assert sum(not frame["missed"] for frame in alone[0]) >= 58
    cuts = np.sort(rng.integers(y.shape[1], size=20))
    np.testing.assert_equal(synchronize(y, threads=3, cuts=cuts), alone)
