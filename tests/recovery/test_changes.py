"""Impairments that begin, change or end within a stream."""

from fractions import Fraction

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d._native import link

from tools.trials.air import Air, delivered, transmit
from tools.trials.faults import receive_in_chunks, tone

TURNED = np.array([[0.8, 0.6j], [0.6j, 0.8]])


@pytest.mark.parametrize("drops", [1, 9, 19])
@pytest.mark.parametrize("branch", [0, 1])
def test_samples_that_drop_out_of_one_channel_cost_one_frame_each_time(rng, branch, drops):
    packets = [rng.bytes(1000) for _ in range(100)]
    x = transmit(packets)
    y = Air(20, TURNED, cfo=0.01)(np.pad(x, ((0, 0), (0, 20_000))), rng)
    hit = np.arange(1, drops + 1) * 5
    starts = hit * x.shape[1] // 100 + 1234
    shortened = np.delete(y[branch], (starts[:, None] + np.arange(1021)).ravel())
    y = y[:, : len(shortened)]
    y[branch] = shortened
    frames, found = receive_in_chunks(y, 2)
    arrived = delivered(frames)
    assert arrived == [each for k, each in enumerate(packets) if k not in hit or each in arrived]
    assert found["lag_samples"] == (-1) ** branch * 1021 * drops


def advised_bits(spur_level):
    """Per symbol, over the last frames of a link whose feedback takes 27 frames."""
    rng, receiver = np.random.default_rng(1), link.receiver()
    advice, sent = [("16x4", "1/2")] * 27, 0
    for frame in range(130):
        mode, rate = advice[-27]
        y = Air(14, TURNED)(transmit([rng.bytes(1000)], mode, rate, "coded"), rng)
        y += spur_level * (frame >= 50) * tone(sent + y.shape[1], 0.07)[sent:]
        sent += y.shape[1]
        heard = [(each["best_mode"], each["best_code_rate"]) for each in receiver.process(*y)]
        advice.append(heard[-1] if heard else advice[-1])
    bits = [pmod3d.constellation(mode).bits_per_symbol() * Fraction(rate) for mode, rate in advice]
    return float(np.mean(bits[-40:]))


def test_failures_that_a_correction_withdraws_do_not_slow_the_link():
    assert advised_bits(0.1) == pytest.approx(advised_bits(0), abs=0.1)


@pytest.mark.parametrize("cut", [3001, 50_000])
def test_a_receiver_that_holds_back_gives_each_frame_once(rng, cut):
    packets = [rng.bytes(300) for _ in range(60)]
    y = Air(14, TURNED)(transmit(packets), rng)
    y[1, y.shape[1] // 2 :] = y[1, y.shape[1] // 2 :].conj()
    receiver = link.receiver(holds_back=True)
    chunks = np.split(y, range(cut, y.shape[1], cut), axis=1)
    frames = [frame for chunk in chunks for frame in receiver.process(*chunk)] + receiver.finish()
    assert [frame["packet"] for frame in frames] == packets


@pytest.mark.parametrize("holds_back", [False, True])
@pytest.mark.parametrize("lag", [777, 12_345, 100_000])
def test_frames_that_pass_in_each_channel_alone_come_once(rng, lag, holds_back):
    packets = [rng.bytes(300) for _ in range(200)]
    y = Air(28, TURNED)(transmit(packets), rng)
    receiver = link.receiver(holds_back=holds_back)
    frames = receiver.process(np.pad(y[0], (0, lag)), np.pad(y[1], (lag, 0))) + receiver.finish()
    assert sorted(delivered(frames)) == sorted(packets)
    assert receiver.corrections()["lag_samples"] == lag


def test_a_spur_is_found_in_a_channel_that_begins_late(rng):
    packets = [rng.bytes(300) for _ in range(100)]
    y = Air(13, TURNED, dc_db=30)(transmit(packets), rng)
    late = np.array([np.pad(y[0], (100_000, 0)), np.pad(y[1], (0, 100_000))])
    assert delivered(receive_in_chunks(late, 2)[0]) == packets


@pytest.mark.parametrize("seed", [0, 3])
def test_damaged_frames_feign_no_drift(seed):
    """Two frames that lack their ends may bend the fitted carrier alike."""
    rng = np.random.default_rng(seed)
    names = [("16x8", "2/3"), ("32x4", "none"), ("2x4", "1/2"), ("8x8", "5/6")]
    modcods, modulator = (
        [link.format(mode, "paper", rate) for mode, rate in names],
        link.modulator(),
    )
    packets = [rng.bytes(rng.integers(8, 200) if n % 20 else 180) for n in range(3000)]
    bursts = [np.array(modulator.modulate(modcods[n % 4], p)) for n, p in enumerate(packets)]
    for burst in bursts[::20]:
        burst[1, rng.integers(380, 600) :] = np.nan
    y = pmod3d.arrays.channel(np.hstack(bursts), snr_db=30, seed=0, cfo_hz=15e3, rotation_rate=1e-4)
    receiver = link.receiver()
    got = delivered(receiver.process(*y.T.copy()) + receiver.finish())
    assert set(packets) - set(got) <= set(packets[::20])
