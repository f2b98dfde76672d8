import pickle

import numpy as np
import pytest
from gnuradio import pmod3d
from scipy.spatial.distance import pdist

from tools.trials import reference

PI, A4, A16 = np.pi, np.arccos(-1 / 3), 2 / 3
# The paper's packing tables: (phi / pi, theta) in label order.
PRINTED = {
    2: ([0, 0], [0, PI]),
    4: ([1 / 2, 0, 2 / 3, 4 / 3], [0, A4, A4, A4]),
    8: (np.array([0, 2, 6, 4, 1, 3, 7, 5]) / 4, np.repeat([PI / 3, 2 * PI / 3], 4)),
    16: (
        np.array([1, 3, 7, 5, 0, 2, 6, 4, 0, 2, 6, 4, 1, 3, 7, 5]) / 4,
        np.repeat([A16, 2 * A16, PI - A16, PI - 2 * A16], 4),
    ),
}


@pytest.mark.parametrize("L", PRINTED)
def test_points_follow_the_printed_tables(L):
    phi, theta = PI * np.array(PRINTED[L][0]), np.array(PRINTED[L][1])
    states = np.stack(
        [np.cos(theta / 2) / np.exp(0.5j * phi), np.sin(theta / 2) * np.exp(0.5j * phi)]
    )
    points = pmod3d.constellation(L, 8).points().reshape(L, 8, 2)
    for n in range(8):
        assert np.allclose(points[:, n ^ (n >> 1)], states.T * np.exp(2j * PI * n / 8), atol=1e-12)


@pytest.mark.parametrize("mode", reference.ALL_MODES)
def test_every_mode_is_consistent(mode):
    c = pmod3d.constellation(*mode)
    points = c.points()
    assert points.shape == (mode[0] * mode[1], 2)
    assert np.allclose(reference.stokes(*points.T), np.repeat(c.stokes(), mode[1], 0), atol=1e-12)
    assert c.min_distance() == pytest.approx(pdist(points.view(float)).min())
    rebuilt = pmod3d.constellation.from_angles(*c.angles(), c.N(), c.offsets())
    assert np.allclose(rebuilt.points(), points, atol=1e-9)
    assert np.allclose(pickle.loads(pickle.dumps(rebuilt)).points(), points, atol=1e-9)


@pytest.mark.parametrize(("L", "degrees"), [(32, 37.4), (64, 26.1), (128, 18.5), (256, 12.9)])
def test_tammes_packings_are_tight_and_near_gray(L, degrees):
    c = pmod3d.constellation(L, 1)
    angles = np.degrees(np.arccos(1 - pdist(c.stokes()[:, 1:], "cosine")))
    assert angles.min() >= degrees
    assert np.degrees(c.min_angle()) == pytest.approx(angles.min())
    bits = np.unpackbits(np.arange(L, dtype=np.uint8)[:, None], axis=1)
    assert pdist(bits, "cityblock")[angles < 1.15 * angles.min()].mean() < 1.6


@pytest.mark.parametrize("mode", [(1, 4), (3, 4), (4, 0), (4, 6), (32, 16), (-4, 4), (2**30, 4)])
def test_impossible_modes_are_named(mode):
    with pytest.raises(ValueError, match=f"mode {mode[0]}x{mode[1]} is impossible"):
        pmod3d.constellation(*mode)


@pytest.mark.parametrize(
    ("theta", "phi", "cause"),
    [
        ([0, np.nan], [0, 0], "theta must be finite"),
        ([0, 90], [0, 0], "radians"),
        ([0, 1], [0], "same length"),
        ([1, 1], [0, 0], "same symbol"),
        ([0, 1, 2], [0, 0, 0], "3x4"),
    ],
)
def test_bad_angles_are_named(theta, phi, cause):
    with pytest.raises(ValueError, match=cause):
        pmod3d.constellation.from_angles(theta, phi, 4)
