import dataclasses
import itertools

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import analysis
from gnuradio.pmod3d.simulation import trials
from gnuradio.pmod3d.simulation.counts import Counts
from gnuradio.pmod3d.simulation.point import Point
from gnuradio.pmod3d.simulation.sweep import Rules, sweep
from gnuradio.pmod3d.simulation.workers import local_workers
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

from support import error_rates
from tools.trials import reference

# Wide enough that no change of seed would be likely to fail a test.
SURE = 0.9999


def simulate(point, errors=5000):
    with local_workers(1) as workers:
        ((_, counts),) = sweep([point], Rules(0, errors, 10**9), workers)
    return counts


def within(counts, ber):
    low, high = counts.interval(SURE)
    return low <= ber <= high


@pytest.mark.parametrize(
    ("scheme", "mode", "snr_db", "ber"),
    [
        ("single-psk", "2x1", 5, error_rates.q(np.sqrt(2 * 10**0.5))),
        ("single-psk", "2x2", 9, error_rates.q(np.sqrt(10**0.9))),
        ("single-psk", "2x4", 4, error_rates.psk_ber(8, 4)),
        ("single-psk", "4x8", 24, error_rates.psk_ber(32, 24)),
        ("single-qam", "2x4", 12, error_rates.qam_ber(2, 4, 12)),
        ("single-qam", "4x4", 3, error_rates.qam_ber(4, 4, 3)),
        ("single-qam", "8x8", 22, error_rates.qam_ber(8, 8, 22)),
        ("single-qam", "16x16", 25, error_rates.qam_ber(16, 16, 25)),
    ],
)
def test_single_polarization_matches_the_textbook(scheme, mode, snr_db, ber):
    assert within(simulate(Point(scheme=scheme, mode=mode, snr_db=snr_db), 20_000), ber)


@pytest.mark.parametrize(("L", "N"), reference.PAPER_MODES)
def test_the_bound_is_met_near_1e_5(L, N):
    snr_db = analysis.required_snr(pmod3d.constellation(L, N))
    assert within(simulate(Point(mode=f"{L}x{N}", snr_db=snr_db), 400), 1e-5)


@pytest.mark.parametrize(
    ("receiver", "channel"), list(itertools.product(trials.RECEIVERS, ["known", "unknown"]))
)
def test_receivers_match_their_definitions(rng, receiver, channel):
    point = Point(receiver=receiver, channel=channel, snr_db=13, xpd_db=9, pdl_db=3)
    points, assumed = point.symbols().points(), point.matrix() if channel == "known" else np.eye(2)
    sent, y = reference.received(rng, points, point.matrix(), 13, 30_000)
    distances = reference.distances(points, assumed, y)
    if receiver != "joint":
        seen = np.linalg.solve(assumed, y) if receiver == "cascade" else y
        state = (reference.stokes(*seen) @ point.symbols().stokes().T).argmax(1)
        distances[state[:, None] != np.arange(32) // 8] = np.inf
    wrong, counts = sent ^ distances.argmin(1), simulate(point, 20_000)
    bits = error_rates.differing_bits(wrong, 0)
    for total, each in [
        (counts.group_errors, bits > 0),
        (counts.squared_bit_errors, bits**2),
        (counts.sphere_bit_errors, error_rates.differing_bits(wrong >> 3, 0)),
        (counts.phase_bit_errors, error_rates.differing_bits(wrong & 7, 0)),
    ]:
        assert total / counts.groups == pytest.approx(each.mean(), abs=5 * each.std() / 30_000**0.5)


@given(st.integers(0, 2**40), st.integers(0, 3000), st.integers(0, 3000))
def test_a_run_may_be_cut_anywhere(start, first, second):
    trial, cut = trials.SymbolTrial(Point(snr_db=5)), start + first
    parts = trial.run(1, range(start, cut)) + trial.run(1, range(cut, cut + second))
    assert parts == trial.run(1, range(start, cut + second))


def test_every_simd_target_draws_the_same_symbols(simd_target):
    # With nothing received every decision is label 0, so the errors are the labels' own ones.
    silent = trials.joint_simulation(
        pmod3d.constellation(16, 16), np.zeros((2, 2)), None, np.inf, 3
    )
    ones = [silent.run(start, 7) for start in range(0, 2100, 7)]
    assert sum(sphere + phase for _, sphere, phase, _ in ones) == pytest.approx(8400, abs=260)
    pmod3d.kernels.set_simd_target(pmod3d.kernels.simd_targets()[0])
    assert ones == [silent.run(start, 7) for start in range(0, 2100, 7)]


@dataclasses.dataclass(frozen=True)
class PacketTrial:
    """One packet in fifty loses 40 bits."""

    point: Point
    group_bits = 8000

    def run(self, seed, batch):
        lost = int((np.random.default_rng([seed, batch.start]).random(len(batch)) < 0.02).sum())
        return Counts(len(batch), 8000 * len(batch), lost, 40 * lost, 1600 * lost)


def test_counts_do_not_depend_on_workers_or_on_other_points(monkeypatch):
    monkeypatch.setitem(trials.TRIALS, "packets", PacketTrial)
    points = [Point(trial="packets"), *(Point(snr_db=db) for db in (10, 16, 17, 30))]
    rules, runs = Rules(5, 10, 5_000_000), []
    for count, order in [(1, points), (2, points[::-1]), (16, points)]:
        with local_workers(count) as workers:
            runs.append(dict(sweep(order, rules, workers)))
    assert runs[0] == runs[1] == runs[2]
    assert runs[0][points[1]].bits < 100_000
    assert runs[0][points[-1]] == Counts(groups=1_000_000, bits=5_000_000)
    assert len({point.seed(seed) for point in points for seed in (5, 6)}) == 10


@pytest.mark.parametrize("wrong", [0, 1, 17, 1000])
def test_single_bits_get_the_exact_binomial_interval(wrong):
    exact = binomtest(wrong, 1000).proportion_ci()
    assert Counts(1000, 1000, wrong, wrong, wrong).interval() == pytest.approx(tuple(exact))


@pytest.mark.parametrize(("width", "chance"), [(8, 0.0005), (8, 0.02), (8000, 0.005)])
def test_intervals_cover_when_errors_come_in_groups(rng, width, chance):
    covered, ber = 0, chance * (width + 1) / 2 / width
    for failed in rng.binomial(4000, chance, 600):
        bits = rng.integers(1, width + 1, failed)
        low, high = Counts(4000, 4000 * width, failed, bits.sum(), (bits**2).sum()).interval()
        covered += low <= ber <= high
    assert covered >= 0.93 * 600
    assert chance < 0.01 or covered <= 0.985 * 600
