import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import kernels

from tools.trials import reference
from tools.trials.reference import complex_normal

LENGTHS = [0, 1, 3, 15, 16, 17, 63, 257]


def misaligned(samples, shift):
    """The same samples, at an address `shift` floats past an allocation's."""
    room = np.zeros(2 * len(samples) + shift, np.float32)[shift:].view(np.complex64)
    room[:] = samples
    return room


def cases(rng):
    for index, mode in enumerate(reference.ALL_MODES):
        c, channel = pmod3d.constellation(*mode), complex_normal(rng, 2, 2)
        for length in (LENGTHS[index % len(LENGTHS)], 301):
            _, y = reference.received(rng, c.points(), channel, 8, length)
            yield c, channel, (misaligned(y[0], index % 7), misaligned(y[1], index % 5))


def test_joint_equals_brute_force(simd_target, rng):
    for c, channel, y in cases(rng):
        sphere, phase = kernels.joint_demodulate(c, *y, channel)
        distances = reference.distances(c.points(), channel, y)
        chosen = distances[np.arange(len(sphere)), sphere.astype(int) * c.N() + phase]
        assert np.all(chosen <= distances.min(1) + 3e-6), c


@pytest.mark.parametrize("exact", [False, True])
def test_llrs_equal_brute_force(simd_target, rng, exact):
    for index, (c, channel, y) in enumerate(cases(rng)):
        snr_db = [0, 12, 40][index % 3]
        got = kernels.soft_demodulate(c, *y, snr_db, channel, exact)
        wanted = reference.llrs(c.points(), channel, y, snr_db, exact)
        assert np.allclose(got, wanted, rtol=1e-5, atol=1e-5 * 10 ** (snr_db / 10)), c


@pytest.mark.parametrize("gain", [1e-15, 1e15])
def test_joint_takes_any_gain_and_a_singular_channel(rng, gain):
    c, channel = pmod3d.constellation(4, 4), np.array([[1, 0.3j], [2, 0.6j]])
    labels, y = reference.received(rng, c.points(), channel, 80, 200)
    sphere, phase = kernels.joint_demodulate(c, *(y * gain), channel * gain)
    assert np.array_equal(sphere * 4 + phase, labels)


@pytest.mark.parametrize(("equalize", "kind"), [(True, "mmse"), (False, "mmse"), (True, "zf")])
def test_cascade_follows_the_papers_formulas(simd_target, rng, equalize, kind):
    covariance = np.array([[0.3, 0.1j], [-0.1j, 0.06]])
    for c, channel, y in cases(rng):
        sphere, phase = kernels.cascade_demodulate(c, *y, channel, equalize, kind, covariance)
        seen = reference.stokes(*(np.linalg.solve(channel, y) if equalize else y))
        alignment = seen[:, 1:] @ c.stokes()[:, 1:].T / seen[:, :1]
        rows = np.arange(len(sphere))
        assert np.all(alignment[rows, sphere] >= alignment.max(1) - 1e-5), c
        g = (c.points()[:: c.N()] @ channel.T)[..., None]
        outer = g @ g.conj().transpose(0, 2, 1)
        filters = np.linalg.solve(outer + covariance, g) if kind == "mmse" else g
        steps = (
            np.angle((filters[sphere, :, 0].conj() * np.transpose(y)).sum(1)) * c.N() / 2 / np.pi
        )
        n = np.round(steps).astype(int) % c.N()
        clear = abs(steps % 1 - 0.5) > 1e-3
        assert np.array_equal(phase[clear], (n ^ (n >> 1))[clear]), c


def simulated_ber(c, demodulate, snr_db, count=2_000_000, **impairments):
    sent = np.random.default_rng(1).integers(c.L() * c.N(), size=count)
    y = kernels.apply_channel(
        *kernels.modulate(c, *divmod(sent, c.N())), snr_db, **{"seed": 0} | impairments
    )
    sphere, phase = demodulate(c, *y)
    return reference.bit_error_rate(sent, sphere * c.N() + phase, c.bits_per_symbol())


@pytest.mark.parametrize(
    ("mode", "snr_db", "joint", "cascade"),
    [
        ((2, 2), 8, 8.9e-3, 1.59e-2),
        ((2, 4), 8, 1.64e-2, 1.76e-2),
        ((4, 4), 11, 1.09e-2, 1.76e-2),
        ((4, 8), 13, 5.9e-3, 6.1e-3),
        ((8, 8), 15, 5.9e-3, 7.2e-3),
        ((16, 8), 17, 9.5e-3, 1.29e-2),
    ],
)
def test_error_rates_match_a_brute_force_simulation(mode, snr_db, joint, cascade):
    c = pmod3d.constellation(*mode)
    assert simulated_ber(c, kernels.joint_demodulate, snr_db) == pytest.approx(joint, rel=0.03)
    assert simulated_ber(c, kernels.cascade_demodulate, snr_db) == pytest.approx(cascade, rel=0.03)


@pytest.mark.parametrize(("equalize", "ber"), [(False, 3.5e-2), (True, 1.4e-3)])
def test_equalising_helps_the_cascade(equalize, ber):
    def demodulate(c, h, v):
        return kernels.cascade_demodulate(c, h, v, pmod3d.channel_matrix(9, 3), equalize)

    got = simulated_ber(pmod3d.constellation(4, 8), demodulate, 18, xpd_db=9, pdl_db=3)
    assert got == pytest.approx(ber, rel=0.07)


@pytest.mark.parametrize("poison", [np.nan, np.inf, complex(0, -np.inf), 3e38])
def test_a_bad_sample_harms_only_its_own_symbol(simd_target, rng, poison):
    c = pmod3d.constellation(64, 4)
    _, y = reference.received(rng, c.points(), np.eye(2), 20, 50)
    bad = y.copy()
    bad[0, 7] = bad[1, 49] = poison
    others = np.delete(np.arange(50), [7, 49])
    for demodulate in (kernels.joint_demodulate, kernels.cascade_demodulate):
        got = np.array(demodulate(c, *bad))
        assert np.array_equal(got[:, others], np.array(demodulate(c, *y))[:, others])
        assert got[0].max() < 64 and got[1].max() < 4
    for exact in (False, True):
        got = kernels.soft_demodulate(c, *bad, 20, exact=exact)
        assert np.array_equal(got[others], kernels.soft_demodulate(c, *y, 20, exact=exact)[others])
        assert np.isfinite(got).all()
        assert np.isfinite(poison) or not got[[7, 49]].any()


def test_cascade_objects_to_crowded_states():
    with pytest.raises(ValueError, match="polarization alone.*joint receiver"):
        pmod3d.cascade_demodulator(pmod3d.constellation.from_angles([1, 1], [0, 0], 2, [0, 1]))
    with pytest.warns(UserWarning, match="11.5 degrees"):
        kernels.cascade_demodulate(pmod3d.constellation.from_angles([1, 1.2], [0, 0], 2), [], [])
