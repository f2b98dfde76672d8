from pathlib import Path

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d.design import optimized

from support import frame_spec, frame_spec2
from tools.tables import (
    coded,
    density_evolution,
    ladder,
    lam,
    ldpc,
    nested_ldpc,
    tammes,
    thresholds,
)

ROOT = Path(__file__).parents[2]


def test_the_designers_give_the_shipped_tables():
    edges, shifts = ldpc.design(24)
    assert np.array_equal(
        np.hstack([edges, shifts]), frame_spec.TABLE[frame_spec.TABLE[:, 0] == 24, 1:]
    )
    shipped = np.loadtxt(ROOT / "data/ladder.csv", delimiter=",", skiprows=1)
    shipped = shipped[(shipped[:, :3] == [0, 2, 3]).all(1), 4:]
    assert np.allclose(ladder.design(pmod3d.constellation(4, 8)), shipped, atol=0.06)


def test_the_optimisers_find_known_optima():
    # The regular simplex, and the cross-polytope.
    assert optimized.design(4, 1).min_distance() == pytest.approx(np.sqrt(8 / 3), abs=1e-4)
    assert optimized.design(4, 2).min_distance() == pytest.approx(np.sqrt(2), abs=1e-4)
    cut = lam.lattice_cut(16, np.random.default_rng(0))
    assert (cut**2).sum(1).mean() == 2 and not cut.sum(0).any()


def test_the_optimiser_finds_the_icosahedron_and_repeats():
    points = tammes.spread_points(12, np.random.default_rng(1))
    assert tammes.smallest_angle(points) == pytest.approx(np.arctan(2), abs=1e-4)
    assert np.array_equal(tammes.design(8, 1, seed=3), tammes.design(8, 1, seed=3))


def test_the_coded_designer_finds_dual_qpsk_and_repeats_the_shipped_gmi():
    assert np.allclose(np.abs(coded.design(4).states.view(float)), 0.5)
    packing = coded.design(8)
    points = np.zeros((32, 2), complex)
    points[packing.patterns] = packing.states[:, None] * 1j ** np.arange(4)[:, None]
    shipped = pmod3d.analysis.gmi(pmod3d.constellation(8, 4, "coded"), 7.2)
    assert pmod3d.analysis.gmi(points, 7.2) == pytest.approx(shipped, abs=0.005)


def test_density_evolution_gives_the_published_threshold_of_the_regular_code():
    # Degrees 3 and 6: the well-known Eb/N0 of 1.11 dB.
    shape = density_evolution.Shape(punctured_columns=0, core_rows=3)
    snr = density_evolution.threshold(np.ones((3, 6), bool), shape, 500)
    assert 10 * np.log10(2 * snr) == pytest.approx(1.11, abs=0.03)
    assert 10 * np.log10(2 * density_evolution.shannon_limit(0.5)) == pytest.approx(
        0.187, abs=0.005
    )


def test_the_nested_designer_begins_as_the_shipped_graph_does():
    graph = nested_ldpc.base_graph(np.random.default_rng(0), rows=7)
    assert np.array_equal(np.argwhere(graph), frame_spec2.TABLE[frame_spec2.TABLE[:, 0] < 7, :2])


def test_a_threshold_is_measured_as_shipped():
    shipped = np.loadtxt(ROOT / "data/thresholds.csv", delimiter=",", skiprows=1)
    (row,) = shipped[(shipped[:, :4] == [2, 4, 2, 70]).all(1), 4:]
    measured = thresholds.measure(thresholds.FAMILIES[2], 70, 1000)
    assert measured == pytest.approx(row[thresholds.LENGTHS.index(1000)], abs=0.2)
