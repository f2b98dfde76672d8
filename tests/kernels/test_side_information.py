"""A priori LLRs, a noise covariance and a matrix per symbol, against brute force."""

import itertools

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import kernels
from scipy.special import logsumexp

from tools.trials import reference
from tools.trials.reference import complex_normal

COVARIANCE = np.array([[0.4, 0.1 - 0.12j], [0.1 + 0.12j, 0.08]])


def constellations(rng):
    yield from (pmod3d.constellation(*mode) for mode in reference.ALL_MODES[::3])
    yield from (pmod3d.constellation(16, 8), pmod3d.constellation(16, 4, "coded"))
    yield pmod3d.constellation.from_points(complex_normal(rng, 32, 2))


def bits_of(c):
    return np.arange(len(c.points()))[:, None] >> np.arange(c.bits_per_symbol())[::-1] & 1


def received(rng, c, count, is_varying, covariance):
    channel = complex_normal(rng, *[count] * is_varying, 2, 2)
    sent = c.points()[rng.integers(len(c.points()), size=count)]
    noise = complex_normal(rng, count, 2) @ np.linalg.cholesky(covariance).T
    return channel, (channel @ sent[..., None])[..., 0] + noise


def log_likelihoods(c, y, channel, covariance):
    errors = y[..., None] - channel @ c.points().T
    return -(errors.conj() * (np.linalg.inv(covariance) @ errors)).sum(1).real


def extrinsic(c, metrics, prior, exact):
    bits, reduce, llrs = bits_of(c), logsumexp if exact else np.max, []
    for k, ones in enumerate(bits.T == 1):
        known = metrics + np.delete(prior, k, 1) @ np.delete(bits, k, 1).T
        llrs.append(reduce(known[:, ones], axis=1) - reduce(known[:, ~ones], axis=1))
    return np.transpose(llrs)


@pytest.mark.parametrize("exact", [False, True])
def test_llrs_equal_brute_force(simd_target, rng, exact):
    counts = itertools.cycle([1, 17, 130, 15, 300])
    for c in constellations(rng):
        for has_prior, is_white, is_varying in itertools.product([False, True], repeat=3):
            count = 1100 if c.mode() == "16x8" and is_varying and has_prior else next(counts)
            covariance = 0.1 * np.eye(2) if is_white else COVARIANCE
            channel, y = received(rng, c, count, is_varying, covariance)
            prior = rng.normal(0, 5, (count, c.bits_per_symbol())) * has_prior
            given = {"snr_db": 10} if is_white else {"noise_covariance": covariance}
            given |= {"prior": prior} if has_prior else {}
            got = kernels.soft_demodulate(c, *y.T, channel=channel, exact=exact, **given)
            wanted = extrinsic(c, log_likelihoods(c, y, channel, covariance), prior, exact)
            assert np.abs(got - wanted).max() < 1e-3, (c, given.keys(), is_varying)


@pytest.mark.parametrize("exact", [False, True])
def test_certain_priors_leave_two_points_to_compare(simd_target, rng, exact):
    c = pmod3d.constellation(4, 8)
    channel, y = received(rng, c, 50, True, COVARIANCE)
    known, rows = rng.integers(32, size=50), np.arange(50)
    prior = np.where(bits_of(c)[known], np.inf, -np.inf)
    got = kernels.soft_demodulate(c, *y.T, None, channel, exact, prior, COVARIANCE)
    metrics = log_likelihoods(c, y, channel, COVARIANCE)
    for k, bit in enumerate(1 << np.arange(5)[::-1]):
        wanted = metrics[rows, known | bit] - metrics[rows, known & ~bit]
        assert np.abs(got[:, k] - wanted).max() < 1e-3


@pytest.mark.parametrize("is_varying", [False, True])
def test_joint_is_maximum_likelihood(simd_target, rng, is_varying):
    for c in constellations(rng):
        channel, y = received(rng, c, 1100, is_varying, COVARIANCE)
        sphere, phase = kernels.joint_demodulate(c, *y.T, channel, COVARIANCE)
        patterns = np.argsort(c.labels())[sphere.astype(int) * c.N() + phase]
        metrics = log_likelihoods(c, y, channel, COVARIANCE)
        assert np.all(metrics[np.arange(len(y)), patterns] > metrics.max(1) - 1e-3), c


@pytest.mark.parametrize(("equalize", "kind"), [(True, "mmse"), (False, "mmse"), (True, "zf")])
def test_the_cascade_treats_each_matrix_as_it_does_a_fixed_one(simd_target, rng, equalize, kind):
    c = pmod3d.constellation(8, 8)
    channel, y = received(rng, c, 1030, True, COVARIANCE)
    got = kernels.cascade_demodulate(c, *y.T, channel, equalize, kind, COVARIANCE)
    for k in range(0, len(y), 7):
        alone = kernels.cascade_demodulate(
            c, *y[k, :, None], channel[k], equalize, kind, COVARIANCE
        )
        assert (got[0][k], got[1][k]) == (alone[0][0], alone[1][0])


def test_the_channel_takes_a_matrix_per_symbol_in_its_usual_place(simd_target, rng):
    x, channel = complex_normal(rng, 300, 2) / 2**0.5, complex_normal(rng, 300, 2, 2)
    got = kernels.apply_channel(*x.T, 10, 12, 3, 5, channel, 0.3, 0.01, first=40)
    angle = 0.3 + 0.01 * np.arange(40, 340)
    turns = np.moveaxis([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]], 2, 0)
    wanted = (pmod3d.channel_matrix(12, 3) @ channel @ turns @ x[..., None])[..., 0]
    noise = kernels.apply_channel(*0 * x.T, 10, seed=5, first=40)
    assert np.allclose(got, wanted.T + noise, atol=1e-5)


@pytest.mark.parametrize("exact", [False, True])
def test_a_bad_matrix_or_prior_harms_no_other_symbol(simd_target, rng, exact):
    c = pmod3d.constellation(4, 4)
    channel, y = received(rng, c, 40, True, COVARIANCE)
    prior = np.zeros((40, 4))
    wanted = kernels.soft_demodulate(c, *y.T, 10, channel, exact, prior)
    channel[3, 1, 0], channel[39], prior[8, 2], wanted[[3, 39]] = np.nan, 0, np.nan, 0
    assert np.array_equal(kernels.soft_demodulate(c, *y.T, 10, channel, exact, prior), wanted)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"channel": np.ones((2, 2, 3))}, r"\(3, 2, 2\).*not \(2, 2, 3\)"),
        ({"channel": np.ones((4, 2, 2))}, r"\(3, 2, 2\).*not \(4, 2, 2\)"),
        ({"channel": [1, 0, 0, 1]}, "already equalised"),
        ({"channel": "none"}, "2x2 matrix of numbers"),
        ({"channel": np.full((3, 2, 2), "a")}, "2x2 matrix of numbers"),
        ({"prior": np.zeros(15)}, r"\(3, 5\), not float64 and \(15,\)"),
        ({"prior": np.zeros((3, 5), complex)}, "real LLRs"),
        ({"prior": np.zeros((3, 5), bool)}, "real LLRs"),
        ({"noise_covariance": np.eye(2)}, "either snr_db or noise_covariance"),
        ({"snr_db": None}, "either snr_db or noise_covariance"),
        ({"snr_db": None, "noise_covariance": [[1, 2], [2, 1]]}, "positive definite"),
        ({"snr_db": None, "noise_covariance": [[1, 0.5j], [0.5j, 1]]}, "Hermitian"),
        ({"snr_db": None, "noise_covariance": 0.1}, r"2x2 matrix, not one of shape \(\)"),
    ],
)
def test_bad_input_names_what_is_expected(given, message):
    with pytest.raises(ValueError, match=message):
        kernels.soft_demodulate(
            pmod3d.constellation(4, 8), [1] * 3, [0] * 3, **{"snr_db": 9} | given
        )
