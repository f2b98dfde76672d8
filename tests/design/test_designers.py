from pathlib import Path

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d.design import ladder, lam, ldpc, optimized, tammes

from support import frame_spec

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
