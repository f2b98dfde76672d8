import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import analysis, kernels

from support import error_rates
from tools.trials import reference


def neighbour_bits(points):
    """The bits that differ between each pair of nearest neighbours."""
    distances = error_rates.pair_distances(points)
    nearest = np.isclose(distances, error_rates.smallest_distance(points))
    return error_rates.differing_bits(*np.nonzero(nearest))


@pytest.mark.parametrize("scheme", analysis.SCHEMES)
def test_every_mode_has_distinct_points_of_unit_energy(scheme):
    for L, N in reference.ALL_MODES:
        points = analysis.scheme_points(scheme, L, N)
        assert points.shape == (L * N, 2)
        assert (np.abs(points) ** 2).sum(1).mean() == pytest.approx(1)
        assert analysis.min_distance(points) > 0.02


@pytest.mark.parametrize("scheme", ["dual-qam", "dual-qam-spaced", "dual-psk", "single-psk"])
def test_gray_labels(scheme):
    for mode in [(2, 4), (4, 8), (16, 8), (64, 2)]:
        assert set(neighbour_bits(analysis.scheme_points(scheme, *mode))) == {1}


def test_cross_qam_labels_are_nearly_gray():
    # Random labels would cost 2.6 and 3.5 bits.
    assert neighbour_bits(analysis.scheme_points("single-qam", 4, 8)).mean() < 1.16
    assert neighbour_bits(analysis.scheme_points("single-qam", 16, 8)).mean() < 1.1


def test_distances_that_the_paper_does_not_print():
    for scheme, mode, wanted in [
        ("dual-qam-spaced", (4, 8), 2 / np.sqrt(2 + 6)),
        ("2d-pmod-qam", (4, 8), 2 / np.sqrt(10)),
        ("2d-pmod-psk", (4, 8), 2 * np.sin(np.pi / 16)),
        # The shells of D4 about a deep hole hold 8, 32, 48 and 64 points of norm 1, 3, 5 and 7.
        ("lam", (4, 8), np.sqrt(2 * 32 / (8 + 24 * 3))),
        ("lam", (16, 8), np.sqrt(2 * 128 / (8 + 32 * 3 + 48 * 5 + 40 * 7))),
    ]:
        assert analysis.min_distance(analysis.scheme_points(scheme, *mode)) == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("mode", "distance", "snr_db"),
    [
        ((8, 2), 1.08, 15.40),
        ((8, 4), 0.86, 17.30),
        ((16, 4), 0.71, 18.95),
        ((32, 4), 0.57, 20.85),
        ((64, 4), 0.455, 22.80),
    ],
)
def test_optimized_packings_meet_their_targets(mode, distance, snr_db):
    points = pmod3d.constellation(*mode, "optimized").points()
    assert error_rates.smallest_distance(points) >= distance
    assert error_rates.union_bound(points, snr_db) <= 1e-5


@pytest.mark.parametrize("mode", reference.ALL_MODES)
def test_optimized_is_never_worse_than_the_paper(mode):
    paper, ours = (pmod3d.constellation(*mode, packing) for packing in ("paper", "optimized"))
    assert np.allclose(np.linalg.norm(ours.points(), axis=1), 1)
    assert ours.min_distance() >= paper.min_distance() - 1e-9
    assert error_rates.union_bound(ours.points(), analysis.required_snr(paper)) <= 1.0001e-5


def test_the_cascade_says_why_it_does_not_suit_a_crowded_packing():
    samples = np.ones(4, np.complex64)
    with pytest.raises(ValueError, match="degrees apart: use the joint receiver"):
        kernels.cascade_demodulate(pmod3d.constellation(2, 1, "optimized"), samples, samples)
    with pytest.warns(UserWarning, match="degrees apart"):
        kernels.cascade_demodulate(pmod3d.constellation(8, 2, "optimized"), samples, samples)
