import pickle

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import analysis, kernels
from gnuradio.pmod3d._native import simulation
from gnuradio.pmod3d.analysis.monte_carlo import joint_simulation
from gnuradio.pmod3d.display.scene import Scene
from scipy.spatial.transform import Rotation

import stages
from support import frame_spec2
from tools.trials import link_trials, reference
from tools.trials.flowgraphs import Run

STATES = [4, 8, 16, 32, 64]


@pytest.fixture(params=STATES)
def c(request):
    return pmod3d.constellation(request.param, 4, "coded")


def patterns_of(data, c):
    bits = np.unpackbits(data).reshape(-1, c.bits_per_symbol())
    return bits @ (1 << np.arange(c.bits_per_symbol()))[::-1]


@pytest.mark.parametrize(
    ("states", "code_rate", "snr_db"),
    [(4, 1 / 2, 3.25), (8, 2 / 3, 7.28), (16, 2 / 3, 8.55), (32, 3 / 4, 11.40), (64, 3 / 4, 13.10)],
)
def test_the_gmi_reaches_the_rate(states, code_rate, snr_db):
    c = pmod3d.constellation(states, 4, "coded")
    threshold = analysis.gmi_threshold(c, code_rate)
    assert threshold <= snr_db
    by_brute_force = link_trials.gmi(c, np.eye(2), threshold, 20_000)
    assert by_brute_force == pytest.approx(code_rate, abs=0.006)


def test_each_is_states_times_four_phases_at_one_energy(c):
    assert np.allclose(c.points(), frame_spec2.coded_points(c.L()))
    assert np.allclose(np.linalg.norm(c.points(), axis=1), 1)
    by_label = c.points()[np.argsort(c.labels())].reshape(c.L(), 4, 2)
    assert np.allclose(by_label, by_label[:, :1] * np.array([1, 1j, -1j, -1])[:, None])
    assert np.allclose(reference.stokes(*by_label[:, 0].T), c.stokes())
    assert np.array_equal(pickle.loads(pickle.dumps(c)).labels(), c.labels())
    assert np.array_equal(pmod3d.constellation(c.mode(), "coded").points(), c.points())


def test_no_turn_of_the_sphere_lowers_the_peak_power(c):
    axes = Rotation.random(20_000, random_state=0).apply([1, 0, 0])
    directions = c.stokes()[:, 1:]
    assert np.abs(directions[:, 0]).max() <= np.abs(axes @ directions.T).max(1).min() + 1e-6


@pytest.mark.parametrize("mode", ["2x4", "128x2", "4x8", "16x2"])
def test_other_modes_have_none(mode):
    with pytest.raises(ValueError, match=f"{mode} has no coded packing: choose 4x4"):
        pmod3d.constellation(mode, "coded")


def test_the_papers_chain_applies_the_table(c, rng):
    data = np.frombuffer(rng.bytes(840), np.uint8)
    labels = Run(pmod3d.bit_splitter(c), data).data
    assert np.array_equal(labels, kernels.split_bits(c, data))
    (stokes,) = Run(pmod3d.poincare_mapper(c), labels[0]).data
    (phasors,) = Run(pmod3d.psk_mapper(c), *labels).data
    y = Run(pmod3d.stokes_to_jones(), stokes, phasors).data
    assert np.allclose(np.transpose(y), c.points()[patterns_of(data, c)], atol=1e-5)
    assert np.allclose(kernels.modulate(c, *labels), y, atol=1e-5)
    got = Run(pmod3d.joint_demodulator(c), *y).data
    assert np.array_equal(Run(pmod3d.bit_merger(c), *got).data[0], data)
    assert np.array_equal(kernels.merge_bits(c, *got), data)


def test_errors_are_counted_in_the_bits_that_users_sent(c, rng):
    data = np.frombuffer(rng.bytes(84_000), np.uint8)
    sent = kernels.split_bits(c, data)
    got = kernels.joint_demodulate(
        c, *kernels.apply_channel(*kernels.modulate(c, *sent), 9, seed=0)
    )
    wrong = np.count_nonzero(np.unpackbits(kernels.merge_bits(c, *got) ^ data))
    meter = pmod3d.error_meter(c)
    Run(meter, *sent, *got)
    assert meter.figures()["bit_errors"] == wrong
    simulated = joint_simulation(c, None, None, 9, 0).run(0, len(sent[0]))
    assert simulated[1] + simulated[2] == pytest.approx(wrong, rel=0.05)


def test_the_bounds_terms_add_up_to_it(c):
    assert sum(analysis.union_bound_terms(c, 15)) == pytest.approx(analysis.union_bound(c, 15))


@pytest.mark.parametrize("packing", ["coded", "optimized"])
@pytest.mark.parametrize("L", [4, 8, 16, 32, 64])
def test_the_display_puts_each_symbol_on_a_phase(rng, L, packing):
    c = pmod3d.constellation(L, 4, packing)
    sent = np.tile(c.points(), (20, 1))
    noisy = sent + 0.02 * reference.complex_normal(rng, *sent.shape)
    scene = Scene.of(c, noisy.astype(np.complex64))
    sent_states = kernels.jones_to_stokes(*sent.T)
    assert np.allclose(c.stokes()[scene.nearest_states], sent_states, atol=1e-5)
    assert np.abs(scene.phasors[:, None] - [1, 1j, -1, -1j]).min(axis=1).max() < 0.1
    assert len(Scene.of(c, np.zeros((0, 2), np.complex64)).phasors) == 0


@pytest.mark.parametrize("exact", [False, True])
def test_llrs_equal_brute_force(simd_target, c, rng, exact):
    channel = reference.complex_normal(rng, 2, 2)
    _, y = reference.received(rng, c.points(), channel, 9, 101)
    wanted = reference.llrs(c.points(), channel, y, 9, exact)
    assert np.allclose(kernels.soft_demodulate(c, *y, 9, channel, exact), wanted, atol=2e-4)


@pytest.mark.parametrize("snr_db", [-5, 10, 60])
def test_the_links_llrs_are_nearly_exact_for_any_table(simd_target, rng, snr_db):
    shipped = [pmod3d.constellation(16, 4, "coded"), pmod3d.constellation(2, 128)]
    tables = [(simulation.symbol_set(c), c.points()) for c in shipped]
    for bits in range(1, 9):
        points = reference.complex_normal(rng, 1 << bits, 2)
        tables.append((simulation.symbol_set(points.tolist()), points))
    for index, (table, points) in enumerate(tables):
        channel = reference.complex_normal(rng, 2, 2) * [1, index % 3]  # some are singular
        _, y = reference.received(rng, points, channel, min(snr_db, 30), 37)
        y[index % 2, 0] = [np.nan, np.inf][index % 2]
        got = stages.quick_llrs(table, *y, snr_db, channel)
        wanted = reference.llrs(points, channel, y[:, 1:], snr_db, exact=True)
        assert not got[0].any()
        tolerance = 0.2 + 1e-5 * 10 ** (snr_db / 10)
        assert np.allclose(np.clip(got[1:], -70, 70), np.clip(wanted, -70, 70), atol=tolerance)
