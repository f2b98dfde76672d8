"""A carrier that moves, cheap radios and pulses: packets arrive, and the figures are true."""

import numpy as np
import pytest
from gnuradio.pmod3d._native import link

from tools.trials.air import Air, delivered, transmit
from tools.trials.faults import FORMATS, tone
from tools.trials.motion import (
    LOW_ORBIT_DRIFT,
    MOTIONS,
    PAIRS,
    heard,
    in_motion,
    lost_in_motion,
    pulses,
)
from tools.trials.reference import complex_normal
from tools.trials.symbols import error_snr_db, framed, gaussian, synchronize

TURNED = np.array([[0.8, 0.6j], [0.6j, 0.8]])


def sent(rng, count, size=300, **format):
    packets = [rng.bytes(size) for _ in range(count)]
    return packets, transmit(packets, **format)


@pytest.mark.parametrize("motions", [(each,) for each in MOTIONS] + PAIRS[::3], ids=", ".join)
def test_98_percent_arrive_3_db_over_the_threshold(rng, motions):
    assert lost_in_motion(rng, *FORMATS[1 + len(motions[0]) % 2], motions, count=100) <= 2


@pytest.mark.parametrize("motion", ["pass", "clock", "tuners", "pulses"])
def test_a_framers_symbols_come_through_too(rng, motion):
    x = gaussian(rng, 30 * 4096)
    y, sps = in_motion(rng, framed(x), 12, [motion])
    frames, _ = synchronize(y, sps)
    assert [frame["missed"] for frame in frames] == [False] * 30
    assert error_snr_db(frames, x) > (9.5 if motion == "pulses" else 11.5)


def test_sparse_symbols_are_not_taken_for_pulses(rng):
    x = gaussian(rng, 20 * 4096) * (rng.random(20 * 4096) < 0.02)
    frames, _ = synchronize(Air(35)(framed(x, pilots="sparse"), rng))
    assert error_snr_db(frames, x) > 34


@pytest.mark.parametrize("motions", [("pass", "pulses"), ("retune", "tuners"), ("drift", "clock")])
def test_neither_threads_nor_cuts_make_a_difference(rng, motions):
    y, sps = in_motion(rng, sent(rng, 150)[1], 13, motions)
    results = [heard(y, sps, 0.0, *how) for how in [(1, 3001), (1, y.shape[1]), (3, y.shape[1])]]
    seen = [([(f["packet"], f["snr_db"]) for f in frames], found) for frames, found in results]
    assert len(seen[0][0]) >= 147
    assert seen[0] == seen[1] == seen[2]


@pytest.mark.parametrize("pilots", ["dense", "sparse"])
def test_a_low_orbits_drift_within_long_frames_is_followed_and_measured(rng, pilots):
    packets, x = sent(rng, 4, 8000, mode="64x4", packing="coded", pilots=pilots)
    frames, _ = heard(Air(17, TURNED, cfo=-0.04, drift=LOW_ORBIT_DRIFT)(x, rng), 2)
    assert delivered(frames) == packets
    assert [f["drift_hz_per_s"] for f in frames] == pytest.approx([LOW_ORBIT_DRIFT] * 4, rel=0.02)


def test_what_cheap_radios_do_is_reported(rng):
    packets, x = sent(rng, 40)
    y = Air(18, TURNED, ppm=-2500)(x, rng)
    y[1] *= tone(y.shape[1], 0.04 / 2)
    frames, found = heard(y + pulses(rng, y.shape, 4, 30).astype(np.complex64), 2)
    assert delivered(frames) == packets
    assert found["clock_ppm"] == pytest.approx(-2500, abs=100)
    assert found["tuner_gap_hz"] == pytest.approx(0.04, abs=0.001)
    assert found["pulse_share"] == pytest.approx(0.01, rel=0.3)


def test_tuners_apart_are_undone_though_one_branch_would_do(rng):
    packets, x = sent(rng, 20)
    y = Air(30, TURNED)(x, rng)
    y[1] *= tone(y.shape[1], 0.04 / 2)
    frames, _ = heard(y, 2)
    assert delivered(frames) == packets
    assert frames[-1]["snr_db"] == pytest.approx(30, abs=0.5)


@pytest.mark.parametrize("offset", [-4.2, -1.8, 2.2, 3, 3.8])
def test_a_very_clean_signal_is_not_lost_to_its_own_alias(rng, offset):
    packets, x = sent(rng, 10, 1000, sps=12)
    frames, found = heard(Air(80, TURNED, cfo=offset)(x, rng, sps=12), 12)
    assert delivered(frames) == packets
    assert found["offset_hz"] == pytest.approx([offset] * 2, abs=0.01)


@pytest.mark.parametrize("offset_hz", [None, 0.0])
def test_a_neighbour_is_not_taken_when_the_link_ends(rng, offset_hz):
    (packets, ours), (_, theirs) = sent(rng, 20, sps=8), sent(rng, 150, sps=8)
    theirs = theirs * tone(theirs.shape[1], 2 / 8)
    theirs[:, : ours.shape[1]] += ours
    assert delivered(heard(Air(20)(theirs, rng, sps=8), 8, offset_hz)[0]) == packets


@pytest.mark.parametrize("pause", [0, 40_000])
def test_a_link_is_followed_into_the_centre_but_a_neighbour_before_it_is_not_taken(rng, pause):
    packets, x = sent(rng, 40, sps=8)
    half = x.shape[1] // 2
    y = np.hstack([x[:, :half] * tone(half, 1.6 / 8), np.zeros((2, pause)), x[:, half:]])
    assert delivered(heard(Air(13)(y, rng, sps=8), 8)[0]) == packets[20 if pause else 0 :]


def test_a_link_that_returns_elsewhere_after_a_long_silence_loses_nothing(rng):
    packets, x = sent(rng, 60, sps=4)
    half = x.shape[1] // 2
    moved = x[:, half:] * tone(half, 0.9 / 4)
    y = Air(13)(np.hstack([x[:, :half], np.zeros((2, 900_000)), moved]), rng, sps=4)
    assert delivered(heard(y, 4, 0.0)[0]) == packets


def test_a_lag_is_undone_after_any_spell_of_weak_frames(rng):
    packets, x = sent(rng, 500)
    strong = Air(18, TURNED)(x, rng)
    late = np.array([np.pad(strong[0], (0, 777)), np.pad(strong[1], (777, 0))])
    weak = np.tile(Air(6, TURNED)(x, rng), 5)
    assert delivered(heard(np.hstack([weak, late]), 2)[0]) == packets


@pytest.mark.parametrize(("snr_db", "mode"), [(4, "16x8"), (14, "4x8"), (25, "4x8")])
@pytest.mark.parametrize("cycles_per_second", [0, 20, 100])
def test_the_snr_is_that_of_the_noise_however_the_polarization_turns(
    rng, cycles_per_second, snr_db, mode
):
    air = Air(snr_db, TURNED, turning=2 * np.pi * cycles_per_second / 500e3)
    frames, _ = heard(air(sent(rng, 40, 1000, mode=mode)[1], rng), 2, 0.0)
    assert np.mean([frame["snr_db"] for frame in frames]) == pytest.approx(snr_db, abs=0.3)
    loss_db = np.mean([frame["tracking_loss_db"] for frame in frames])
    if cycles_per_second == 0:
        assert loss_db < 0.1
    elif (cycles_per_second, snr_db) == (100, 25):
        assert loss_db > 0.3


def test_noise_with_pulses_gives_no_packet(rng):
    y = 0.1 * complex_normal(rng, 2, 400_000)
    assert not delivered(heard((y + pulses(rng, y.shape, 4, 30)).astype(np.complex64), 4)[0])


def test_noise_in_short_gaps_is_not_taken_for_pulses(rng):
    bursts = [
        np.pad(transmit([bytes(20)]), ((0, 0), (n, 0))) for n in rng.integers(500, 3000, 1000)
    ]
    receiver = link.receiver()
    assert len(delivered(receiver.process(*Air(17)(np.hstack(bursts), rng)))) >= 999
    assert receiver.corrections()["pulse_share"] == 0


@pytest.mark.parametrize("sps", [2, 4])
def test_a_short_last_frame_arrives_behind_pulses_and_a_tone(rng, sps):
    before = 0.1 * complex_normal(rng, 2, 768 * sps)
    before[0, 490 * sps : 526 * sps] += 4e4
    before[1, 186 * sps : 698 * sps] = 2e4
    y = np.hstack([before, np.zeros((2, 16 * sps)), transmit([b"last"], sps=sps)])
    assert delivered(heard(y.astype(np.complex64), sps, 0.0)[0]) == [b"last"]


@pytest.mark.parametrize("sps", [2, 2.01, 4])
@pytest.mark.parametrize("away", [-0.4, 0.05, 0.73])
def test_a_short_last_frame_arrives_behind_a_broken_one_elsewhere(sps, away):
    broken = transmit([bytes(400)], "2x4", sps=sps)[:, : int(1700 * sps)]
    broken[1] *= tone(broken.shape[1], away / sps)
    y = np.hstack([broken, np.zeros((2, 64)), transmit([b"last"], sps=sps)])
    assert delivered(heard(y.astype(np.complex64), sps, 0.0)[0]) == [b"last"]


@pytest.mark.parametrize("ppm", [-2000, 2000])
def test_one_odd_frame_does_not_cost_those_behind_it(rng, ppm):
    """A robust frame still passes with the odd one's clock, and so would hide the loss."""
    packets, fragile = sent(rng, 1, 200, mode="32x4", code_rate="none")
    robust = transmit([b"robust"], "2x2", "1/2")
    odd = Air(ppm=ppm)(transmit([bytes(40)], "2x2", "1/2"), rng)
    y = Air(30, TURNED)(np.hstack([robust, odd, fragile, robust]), rng)
    assert delivered(heard(y, 2, 0.0)[0])[-2:] == [*packets, b"robust"]
