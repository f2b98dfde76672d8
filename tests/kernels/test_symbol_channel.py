import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import kernels
from scipy import stats

from tools.trials.flowgraphs import Run
from tools.trials.reference import complex_normal


def noise(count, **options):
    silence = np.zeros(count, np.complex64)
    return np.array(
        kernels.apply_channel(silence, silence, 10 * np.log10(0.5), **{"seed": 0} | options)
    )


def test_matrix_and_rotation(simd_target, rng):
    x, given = complex_normal(rng, 2, 1500), complex_normal(rng, 2, 2)
    got = kernels.apply_channel(
        *x, np.inf, 9, 3, channel=given, rotation=0.4, rotation_rate=0.01, seed=0
    )
    zeta, psi = 10**0.9, 10**0.3
    paper = np.array([[1, (zeta * psi) ** -0.5], [zeta**-0.5, psi**-0.5]])
    cos, sin = np.cos(0.4 + 0.01 * np.arange(1500)), np.sin(0.4 + 0.01 * np.arange(1500))
    turned = [cos * x[0] - sin * x[1], sin * x[0] + cos * x[1]]
    assert np.allclose(got, paper @ given @ turned, atol=5e-6)


def test_noise_is_white_and_gaussian(simd_target):
    parts = noise(200_000, seed=5).T.copy().view(np.float32).astype(float)
    for part in parts.T:
        assert stats.kstest(part, "norm").pvalue > 1e-3
    lagged = np.hstack([parts[16:], parts[15:-1], parts[:-16]])
    for values in (lagged, lagged**2):
        assert np.allclose(np.corrcoef(values.T), np.eye(12), atol=0.01)


def test_noise_starts_from_the_published_threefry_vector(simd_target):
    words = np.array([0x9C6CA96A, 0xE17EAE66, 0xFC10ECD4, 0x5256A7D8])
    radius = np.sqrt(-2 * np.log(words[::2] / 2**32))
    wanted = -radius * np.exp(2j * np.pi * words[1::2] / 2**32)
    assert np.allclose(noise(1)[:, 0], wanted, atol=1e-5)


def test_noise_tails_are_gaussian():
    chunk, chunks, limits = 1 << 16, 2048, np.array([4, 4.5, 5, 5.5, 6])
    beyond = np.zeros(len(limits))
    for index in range(chunks):
        parts = np.abs(noise(chunk, seed=1, first=index * chunk).view(np.float32))
        beyond += (parts[parts > 4][:, None] > limits).sum(0)
    low, high = stats.poisson.interval(0.999, 4 * chunk * chunks * 2 * stats.norm.sf(limits))
    assert np.all((low <= beyond) & (beyond <= high)), beyond


def test_noise_does_not_repeat():
    first = noise(64)
    assert not np.any(first == noise(64, seed=1 << 32))
    assert not np.any(first == noise(64, first=1 << 32))
    assert np.array_equal(noise(64, first=(1 << 32) - 5)[:, 5:], noise(59, first=1 << 32))


@pytest.mark.parametrize("chunk", [1, 13, 1000, None])
def test_output_does_not_depend_on_the_scheduler(rng, chunk):
    x = complex_normal(rng, 2, 3000).astype(np.complex64)
    settings = {"snr_db": 7, "xpd_db": 12, "seed": 9, "rotation_rate": 1e-3}
    got = Run(pmod3d.dual_pol_channel(**settings), *x, chunk=chunk).data
    assert np.array_equal(got, kernels.apply_channel(*x, **settings))
