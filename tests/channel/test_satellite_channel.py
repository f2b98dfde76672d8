"""Amplifiers, fading, converters and oscillators, each against its closed form or distribution."""

import numpy as np
import pytest
from gnuradio.pmod3d._native import link
from gnuradio.pmod3d.channel_model import channel_model, radio_settings
from scipy import integrate, special, stats

from tools.trials.air import SYMBOL_ENERGY

LEVEL = np.sqrt(SYMBOL_ENERGY / 2)


def through(x, **settings):
    return np.array(
        channel_model(500, 1000, **{"seed": 0} | settings).apply(
            *np.broadcast_to(x, (2, x.shape[-1]))
        )
    )


def matrices(count, **settings):
    """H at each sample, as (count, 2, 2)."""
    columns = [through(np.outer(port, np.ones(count)), **settings) for port in np.eye(2)]
    return np.transpose(columns, (2, 1, 0))


def autocorrelation(x, lags):
    spectrum = np.fft.fft(x, 2 * len(x))
    return np.fft.ifft(abs(spectrum) ** 2)[lags] / (len(x) - lags)


@pytest.mark.parametrize("smoothness", [1, 2, 3.5])
def test_rapps_amplifier(smoothness):
    sizes, saturation = np.linspace(0, 3, 50), LEVEL * 10 ** (4 / 20)
    got = through(sizes * 1j, amplifier="rapp", backoff_db=4, smoothness=smoothness)
    wanted = sizes / (1 + (sizes / saturation) ** (2 * smoothness)) ** (1 / (2 * smoothness))
    assert np.allclose(got, 1j * wanted, atol=1e-6)


def test_salehs_amplifier():
    r = np.linspace(0, 2, 50)
    # Its output peaks at an input of 1 / sqrt(beta), and its gain for small signals is alpha.
    unit = LEVEL * 10 ** (3 / 20) * np.sqrt(1.1517)
    tube = 2.1587 * r / (1 + 1.1517 * r**2) * np.exp(4.0033j * r**2 / (1 + 9.104 * r**2))
    assert np.allclose(
        through(r * unit, amplifier="saleh", backoff_db=3), tube * unit / 2.1587, atol=1e-6
    )


def test_each_branch_has_an_amplifier_of_its_own():
    h, v = through(np.array([[100], [0.001]]), amplifier="rapp", backoff_db=0)
    assert (h[0], v[0]) == pytest.approx((LEVEL, 0.001))


def test_the_scatter_has_its_ratio_its_correlation_and_its_doppler_spectrum():
    k, crossed, rho = 10**0.3, 1 / (1 + 10**0.6), 0.6
    settings = {"rician_k_db": 3, "scatter_xpd_db": 6, "scatter_correlation": rho}
    h = matrices(400_000, doppler_hz=20, **settings)
    assert np.allclose(h.mean(0), np.sqrt(k / (k + 1)) * np.eye(2), atol=0.02)
    scatter = (h - np.sqrt(k / (k + 1)) * np.eye(2)).reshape(-1, 4)
    sizes = np.sqrt(np.array([1 - crossed, crossed, crossed, 1 - crossed]) / (k + 1))
    ends = np.array([[1, rho], [rho, 1]])
    covariance = scatter.T @ scatter.conj() / len(scatter)
    assert np.allclose(covariance / np.outer(sizes, sizes), np.kron(ends, ends), atol=0.04)

    lags = np.arange(100)
    jakes = special.j0(2 * np.pi * 20 * lags / 1000)
    assert np.allclose(autocorrelation(scatter[:, 0] / sizes[0], lags), jakes, atol=0.06)
    spread = sizes[0] / np.sqrt(2)
    rice = stats.rice(np.sqrt(k / (k + 1)) / spread, scale=spread)
    assert stats.kstest(abs(h[:, 0, 0]), rice.cdf).statistic < 0.015
    assert stats.kstest(abs(h[:, 0, 1]), stats.rayleigh(0, sizes[1] / 2**0.5).cdf).statistic < 0.015


def test_shadowing_is_log_normal_with_its_correlation_time():
    h = matrices(400_000, shadowing_db=4, shadowing_seconds=0.05)
    assert not h[:, 0, 1].any() and np.array_equal(h[:, 0, 0], h[:, 1, 1])
    decibels, lags = 20 * np.log10(h[:, 0, 0].real), np.arange(150)
    assert stats.kstest(decibels, stats.norm(0, 4).cdf).statistic < 0.02
    assert np.allclose(autocorrelation(decibels, lags) / 16, np.exp(-lags / 50), atol=0.05)


def test_blockages_have_their_share_their_length_and_their_depth():
    settings = {"blocked_share": 0.3, "blocked_seconds": 0.08, "shadowing_seconds": 0.01}
    settings |= {"shadowing_db": 1, "blocked_loss_db": 30, "blocked_shadowing_db": 3}
    decibels = 20 * np.log10(through(np.ones(1_000_000), **settings)[0].real)
    blocked = decibels < -12
    edges = np.flatnonzero(np.diff(blocked, prepend=False, append=False))
    assert blocked.mean() == pytest.approx(0.3, abs=0.02)
    assert stats.kstest(np.diff(edges)[::2], stats.expon(0, 80).cdf).statistic < 0.035
    assert stats.kstest(decibels[blocked], stats.norm(-30, 3).cdf).statistic < 0.02
    assert stats.kstest(decibels[~blocked], stats.norm(0, 1).cdf).statistic < 0.02


def test_independent_draws_follow_loos_distribution():
    settings = radio_settings(rician_k_db=10, shadowing_db=3)
    sizes, spread = abs(link.fading_draws(settings, 0, 10_000)[:, 0, 0]), np.sqrt(1 / 22)

    def share_below(size):
        def given_shadow(db):
            direct = np.sqrt(10 / 11) * 10 ** (db / 20)
            return stats.rice.cdf(size, direct / spread, scale=spread) * stats.norm.pdf(db, 0, 3)

        return integrate.fixed_quad(given_shadow, -15, 15, n=60)[0]

    for size in (0.3, 0.6, 1, 1.5, 2):
        assert np.mean(sizes < size) == pytest.approx(share_below(size), abs=0.015)


def test_iq_imbalance_leaves_its_image():
    gain, phase = 10 ** (1 / 20), 0.1
    tone = np.exp(2j * np.pi * np.arange(100) * 0.07)
    spectrum = abs(np.fft.fft(through(tone, iq_gain_db=1, iq_phase=phase))) ** 2
    image = (1 + gain**2 - 2 * gain * np.cos(phase)) / (1 + gain**2 + 2 * gain * np.cos(phase))
    assert spectrum[:, -7] / spectrum[:, 7] == pytest.approx(image, rel=1e-3)


def test_a_converter_has_six_decibels_a_bit_and_clips():
    tone = 0.99 * np.exp(1j * np.arange(50_000))
    got = through(tone, adc_bits=10)[0]
    snr_db = 10 * np.log10(1 / np.mean(abs(got - tone) ** 2))
    assert snr_db == pytest.approx(6.02 * 10 + 1.76, abs=0.1)
    assert set(through(3 * tone, adc_bits=3, full_scale=2)[1].imag) == set(np.arange(-2, 2, 0.5))
    clipped = through(tone, gain_db=6.0206, full_scale=1.5)[0]
    assert np.allclose(clipped.real, np.clip(2 * tone.real, -1.5, 1.5), atol=1e-5)


def test_each_branch_can_have_an_oscillator_of_its_own():
    y = through(np.ones(200_000), cfo_hz=5, branch_cfo_hz=20, linewidth_hz=1, branch_linewidth_hz=2)
    steps = np.diff(np.unwrap(np.angle(y))) / (2 * np.pi) * 1000
    assert steps.mean(1) == pytest.approx([5, 25], abs=0.2)
    # A Wiener phase gains a variance of 2 pi linewidth each second.
    assert np.cov(steps) * 2 * np.pi / 1000 == pytest.approx(np.array([[3, 1], [1, 3]]), abs=0.05)
