from dataclasses import replace

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d._native import link
from hypothesis import given
from hypothesis import strategies as st

from tools.trials import link_trials as trials
from tools.trials import reference
from tools.trials.air import Air, delivered, receive, transmit, with_everything, with_offsets

SINGLE_IMPAIRMENTS = [
    {"cfo": 0.05},
    {"cfo": -0.05, "drift": 1e-8},
    {"ppm": 100},
    {"ppm": -100},
    {"delay": 1234.37},
    {"mixing": np.array([[0, 1], [1, 0]])},
    {"turning": 1e-4},
    {"xpd_db": 9},
    {"pdl_db": 6},
    {"skew": 0.5},
    {"tx_skew": 0.5, "turning": 1e-4},
    {"echo": 0.178j, "echo_delay": 2},
    {"echo": -0.178, "echo_delay": -1.5, "delay": 4},
    {"linewidth": 1e-5},
    {"dc_db": -15, "cfo": 0.01},
    {"leak_db": -15, "cfo": 0.01},
    {"gain_db": -60},
    {"gain_db": 20},
]


def random_packets(rng, count, size=1000):
    return [rng.bytes(size) for _ in range(count)]


@pytest.mark.parametrize("impairment", SINGLE_IMPAIRMENTS, ids=lambda given: "+".join(given))
def test_each_impairment_is_held(rng, impairment):
    packets = random_packets(rng, 8)
    snr_db = 19 if "pdl_db" in impairment else 16.7
    assert (
        delivered(receive(Air(snr_db, **impairment)(transmit(packets, "16x8", "5/6"), rng)))
        == packets
    )


@pytest.mark.parametrize(("mode", "rate"), trials.FORMATS)
def test_everything_at_once_costs_little(rng, mode, rate):
    # XPD and PDL alone need at least 1 dB over their threshold.
    snr_db = trials.gmi_threshold(mode, rate, pmod3d.channel_matrix(9, 6)) + 1 + 1.5
    assert trials.packet_loss(rng, with_everything, snr_db, 100, mode=mode, code_rate=rate) <= 0.01


@pytest.mark.parametrize(("mode", "snr_db"), [("2x4", 9), ("4x8", 14), ("16x8", 18)])
def test_uncoded_ber_is_within_half_a_decibel(rng, mode, snr_db):
    ber = trials.uncoded_ber(rng, mode, snr_db, 40)
    assert trials.ideal_ber(mode, snr_db + 0.1) < ber < trials.ideal_ber(mode, snr_db - 0.5)


def test_headers_are_read_at_one_decibel(rng):
    assert trials.header_loss(rng, 1, 1000) <= 0.01


def test_every_simd_target_runs_the_link(simd_target, rng):
    packets = random_packets(rng, 3)
    assert (
        delivered(receive(with_everything(rng, 18)(transmit(packets, sps=3), rng, 3), 3)) == packets
    )


def test_every_mode_and_rate_can_follow_any_other(rng):
    rates, packings = ["1/2", "2/3", "3/4", "5/6", "none"], ["paper", "optimized"]
    modes = [f"{L}x{N}" for L, N in reference.ALL_MODES]
    formats = [(mode, rates[i % 5], packings[i // 36]) for i, mode in enumerate(2 * modes)]
    packets = [rng.bytes(rng.integers(1, 400)) for _ in formats]
    frames = receive(np.hstack([transmit([p], *f) for p, f in zip(packets, formats, strict=True)]))
    assert delivered(frames) == packets
    assert [(f["mode"], f["code_rate"], f["packing"]) for f in frames] == formats


@pytest.mark.parametrize(
    ("size", "mode", "snr_db"), [(1, "4x8", 17), (16384, "2x2", 10), (16384, "16x8", 22)]
)
def test_the_shortest_and_longest_packets(rng, size, mode, snr_db):
    packets = random_packets(rng, 2, size)
    assert delivered(receive(with_everything(rng, snr_db)(transmit(packets, mode), rng))) == packets


@pytest.mark.parametrize("sps", [2, 2.0001, 2.5, 3, 7.77, 32])
def test_any_rate_with_no_lead_in_or_tail(rng, sps):
    packets = random_packets(rng, 3, 200)
    # From the first symbol's centre to the last one's.
    x = transmit(packets, sps=sps)[:, round(6 * sps) : -round(16 * sps)]
    frames = receive(Air(14, cfo=0.04)(x, rng, sps), sps)
    assert delivered(frames) == packets
    assert frames[0]["position"] <= sps / 8
    assert frames[2]["position"] == pytest.approx((x.shape[1] + 22 * sps) * 2 / 3, abs=1 + sps / 8)


@given(st.lists(st.integers(0, 12_000), max_size=12), st.sampled_from([2, 3.3]))
def test_results_do_not_depend_on_how_the_stream_is_cut(cuts, sps):
    rng = np.random.default_rng(1)
    y = with_offsets(rng, 9)(transmit(random_packets(rng, 5, 100), sps=sps), rng, sps)
    receiver = link.receiver(1, sps)
    frames = [f for part in np.split(y, sorted(cuts), axis=1) for f in receiver.process(*part)]
    assert frames == receive(y, sps)
    assert len(frames) == 5


@pytest.mark.parametrize("snr_db", [6, 14, 30])
@pytest.mark.parametrize(("xpd_db", "pdl_db"), [(np.inf, 0), (np.inf, 3), (9, 6)])
def test_figures_match_the_truth(rng, snr_db, xpd_db, pdl_db):
    air = replace(with_offsets(rng, snr_db), xpd_db=xpd_db, pdl_db=pdl_db, gain_db=-30)
    truth = air.mixing @ air.polarization() * 10**-1.5
    strengths = np.linalg.svd(air.polarization(), compute_uv=False) ** 2 * 10 ** (snr_db / 10)
    frames = receive(air(transmit(random_packets(rng, 5), "2x2", "1/2"), rng))
    assert len(frames) == 5
    for frame in frames:
        assert frame["snr_db"] == pytest.approx(10 * np.log10(strengths.mean()), abs=0.5)
        assert frame["pdl_db"] == pytest.approx(pdl_db, abs=0.5)
        assert frame["spread_db"] == pytest.approx(
            10 * np.log10(strengths[0] / strengths[1]), abs=1
        )
        assert frame["evm"] == pytest.approx(np.sqrt(np.sum(1 / strengths)), rel=0.1)
        assert frame["cfo_hz"] == pytest.approx(air.cfo, abs=2e-5)
        assert frame["clock_ppm"] == pytest.approx(air.ppm, abs=25)
        turn = np.exp(1j * np.angle(np.vdot(frame["channel"], truth.ravel())))
        assert np.allclose(
            np.array(frame["channel"]) * turn, truth.ravel(), atol=0.015 * 10 ** (-snr_db / 20)
        )


def test_xpd_and_a_loss_behind_the_mixing_are_reported(rng):
    x = transmit(random_packets(rng, 1))
    assert receive(Air(20, xpd_db=12, pdl_db=2)(x, rng))[0]["xpd_db"] == pytest.approx(12, abs=0.3)
    lossy = np.diag([1, 0.5]) @ with_offsets(rng, 0).mixing
    assert receive(Air(20, mixing=lossy)(x, rng))[0]["pdl_db"] == pytest.approx(6, abs=0.3)


def test_a_noisy_branch_is_trusted_less(rng):
    packets = random_packets(rng, 5)
    y = Air(25)(transmit(packets, "4x4", "1/2"), rng)
    y[1] += 0.6 * reference.complex_normal(rng, y.shape[1])
    assert delivered(receive(y)) == packets


def test_the_cascade_is_an_option(rng):
    packets = random_packets(rng, 10)
    y = replace(with_offsets(rng, 14.5), pdl_db=3)(transmit(packets), rng)
    assert delivered(receive(y, demodulator="cascade")) == packets


@pytest.mark.parametrize(("snr_db", "pdl_db"), [(4, 0), (9, 0), (14, 6), (16, 0), (22, 12)])
def test_the_recommended_format_works_and_is_not_timid(rng, snr_db, pdl_db):
    def draw(rng, snr_db):
        return replace(with_offsets(rng, snr_db), pdl_db=pdl_db)

    (frame,) = receive(draw(rng, snr_db)(transmit([bytes(1000)], "2x1", "1/2"), rng))
    best = {"mode": frame["best_mode"], "code_rate": frame["best_code_rate"]}
    assert trials.packet_loss(rng, draw, snr_db, 30, **best) == 0
    assert trials.packet_loss(rng, draw, snr_db - 3.5, 10, **best) > 0.5


@pytest.mark.parametrize(
    "channel", [{"pdl_db": 20}, {"pdl_db": 30}, {"pdl_db": 200}, {"xpd_db": 0}]
)
def test_the_recommended_format_works_with_one_polarization_lost(rng, channel):
    air, packets = Air(25, **channel), random_packets(rng, 10)
    (frame,) = receive(air(transmit(packets[:1], "2x2", "1/2"), rng))
    best = transmit(packets, frame["best_mode"], frame["best_code_rate"])
    assert delivered(receive(air(best, rng))) == packets


def damage(y, rng, kind):
    middle = slice(6000, 9000)
    if kind == "dropped":
        return np.delete(y, middle, axis=1)
    if kind == "dropped end":
        return np.delete(y, slice(9500, 9990), axis=1)
    tone = np.exp(0.3j * np.arange(3000))
    y[:, middle] = {"noise": 1e6 * reference.complex_normal(rng, 2, 3000), "tone": 9 * tone}.get(
        kind, kind
    )
    return y


@pytest.mark.parametrize(
    "kind", [np.nan, np.inf, 3e38, 0, "noise", "tone", "dropped", "dropped end"]
)
def test_the_next_whole_frame_is_received(rng, kind):
    packets = random_packets(rng, 4)
    got = delivered(receive(damage(Air(20, cfo=0.02)(transmit(packets), rng), rng, kind)))
    assert got in (packets, packets[:1] + packets[2:])


def test_a_frame_that_passes_without_its_start_and_end_does_not_hide_the_next():
    damaged = transmit([bytes(325)], "8x1", code_rate="1/2")[:, :-540]
    damaged[1, :508] = 0
    y = np.hstack([damaged, np.zeros((2, 32), np.complex64), transmit([b"next"])])
    assert delivered(receive(y)) == [bytes(325), b"next"]


@pytest.mark.parametrize(("size", "code_rate"), [(9000, "3/4"), (30, "1/2")])
def test_a_frame_cut_anywhere_does_not_hide_the_next(size, code_rate):
    cut, whole = transmit([bytes(size)], code_rate=code_rate), transmit([b"a", b"b"])
    for end in range(0, 700, 7):
        assert delivered(receive(np.hstack([cut[:, :end], whole])))[-2:] == [b"a", b"b"], end


def test_a_huge_impulse_in_the_training_leaves_the_figures_finite():
    for first in range(200, 420, 11):
        y = transmit([bytes(100)])
        y[0, first : first + 9] = 1e7
        assert all(np.isfinite(frame["snr_db"] + frame["cfo_hz"]) for frame in receive(y))


def test_scattered_nans_and_clipping_are_survived(rng):
    packets = random_packets(rng, 3)
    y = Air(20)(transmit(packets), rng)
    y[:, ::501] = np.nan
    assert (
        delivered(receive(np.clip(y.view(np.float32), -0.33, 0.33).view(np.complex64))) == packets
    )


def test_noise_silence_and_tones_yield_nothing(rng):
    receiver, count = link.receiver(), 300_000
    noise = reference.complex_normal(rng, 2, 10 * count)
    tone = np.exp(0.2j * np.arange(count))
    for y in (
        noise,
        noise[[0, 0], :count],
        np.zeros((2, count)),
        [tone, tone],
        np.ones((2, count)),
    ):
        assert receiver.process(*y) == []
    assert receiver.finish() == []
