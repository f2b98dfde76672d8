"""Amplifiers, fading, two streams and costs."""

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d.analysis.bounds import label_bounds
from gnuradio.pmod3d.analysis.shaping import shaped_papr_db
from gnuradio.pmod3d.paper import amplifiers, costs, fading
from gnuradio.pmod3d.simulation.counts import Counts
from gnuradio.pmod3d.simulation.point import Point

from support.pulses import root_raised_cosine
from tools.trials import reference
from tools.trials.air import transmit


@pytest.mark.parametrize("scheme", ["3d-pmod", "lam"])
def test_the_needed_power_behind_an_amplifier_gives_the_target_ber_by_brute_force(rng, scheme):
    points, backoff_db = pmod3d.analysis.scheme_points(scheme, 4, 8), 2
    found = amplifiers.operating_point(points, "rapp", backoff_db)

    labels, taps = rng.integers(32, size=400_000), root_raised_cosine(np.arange(-24, 25) / 4)
    x = np.array([np.convolve(np.kron(row, [1, 0, 0, 0]), taps) for row in points[labels].T])
    saturated = 10 ** (backoff_db / 10)
    x /= (1 + (2 * abs(x) ** 2 / saturated) ** 2) ** 0.25
    z = np.array([np.convolve(row, taps / 4)[48::4][: len(labels)] for row in x])
    gains = (z * points[labels].T.conj()).sum(1) / (abs(points[labels]) ** 2).sum(0)
    noise = np.sqrt(saturated / 10 ** (found.peak_snr_db / 10))
    y = z + noise * reference.complex_normal(rng, *z.shape)
    expected = points * gains
    got = ((y.T @ expected.conj().T).real - (abs(expected) ** 2).sum(1) / 2).argmax(1)

    assert reference.bit_error_rate(labels, got, 5) == pytest.approx(1e-4, rel=0.3)
    backoff = 10 * np.log10(saturated / (2 * np.mean(abs(x) ** 2)))
    assert found.output_backoff_db == pytest.approx(backoff, abs=0.02)


@pytest.mark.parametrize("amplifier", ["rapp", "saleh"])
def test_far_from_saturation_the_degradation_is_the_back_off(amplifier):
    found = amplifiers.operating_point(pmod3d.constellation(4, 4).points(), amplifier, 35)
    assert found.degradation_db == pytest.approx(found.output_backoff_db, abs=0.03)


def test_the_shaped_peak_is_that_of_the_transmitters_samples(rng):
    power = abs(transmit([rng.bytes(10_000)] * 2, code_rate="none", pilots="sparse", sps=4)) ** 2
    wanted = 10 * np.log10(power.max(1) / power.mean(1))
    assert shaped_papr_db(pmod3d.constellation(4, 8)) == pytest.approx(wanted, abs=0.2)


def test_each_labels_bound_is_tight(rng):
    c = pmod3d.constellation(8, 2)
    labels, y = reference.received(rng, c.points(), np.eye(2), 15, 300_000)
    got = reference.distances(c.points(), np.eye(2), y).argmin(1)
    sphere, phase = (bound(10**1.5) for bound in label_bounds(c))
    assert reference.bit_error_rate(labels // 2, got // 2, 3) == pytest.approx(sphere, rel=0.12)
    assert reference.bit_error_rate(labels % 2, got % 2, 1) == pytest.approx(phase, rel=0.12)


@pytest.mark.parametrize(("lead_db", "verdict"), [(1, "holds"), (-1, "fails")])
def test_the_verdict_on_fading_follows_the_curves(lead_db, verdict):
    def curve(shift_db):
        rates = {db: 10 ** (-(db + shift_db) / 5) for db in range(6, 30, 2)}
        return {
            Point(snr_db=db): Counts(bits=10**12, bit_errors=int(r * 1e12))
            for db, r in rates.items()
        }

    curves = {
        (place, mode, scheme): curve(lead_db * (scheme == "3d-pmod"))
        for place in fading.ENVIRONMENTS
        for mode in fading.MODES
        for scheme in fading.COMPARED
    }
    study = fading.FadingStudy(5000, curves)
    assert study.needed_snr_db("shadowed", "4x8", "3d-pmod") == pytest.approx(15 - lead_db)
    assert study.judge()[0].verdict == verdict


def test_the_verdicts_on_cost_follow_the_times():
    claims = costs.judge([costs.Costs("4x8", search=9, joint=3, cascade=2, lam=9)])
    assert [claim.verdict for claim in claims] == ["holds", "fails", "holds"]
