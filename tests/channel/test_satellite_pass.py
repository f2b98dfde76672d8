"""A pass's Doppler shift, against the geometry worked out with vectors."""

import numpy as np
import pytest
from gnuradio.pmod3d.channel_model import channel_model
from scipy import constants, optimize

EARTH_RADIUS, EARTH_GRAVITY = 6371e3, 3.9860044e14
RATE = 40e3


def sight(time, height, off_plane):
    """The distance and the elevation in degrees, from a station so far off the orbit's plane."""
    radius = EARTH_RADIUS + height
    angle = time * np.sqrt(EARTH_GRAVITY / radius**3)
    up = np.array([np.cos(off_plane), 0, np.sin(off_plane)])
    line = radius * np.array([np.cos(angle), np.sin(angle), 0]) - EARTH_RADIUS * up
    return np.linalg.norm(line), np.degrees(np.arcsin(line @ up / np.linalg.norm(line)))


def passed(count, **settings):
    ones = np.ones(count, np.complex64)
    return np.array(channel_model(RATE / 2, RATE, **settings, seed=0).apply(ones, 0 * ones))


@pytest.mark.parametrize("start", [None, -40, 0, 100])
@pytest.mark.parametrize(("height", "elevation"), [(400e3, 89), (800e3, 25)])
def test_the_shift_is_that_of_the_changing_distance(height, elevation, start):
    off_plane = optimize.brentq(lambda at: sight(0, height, at)[1] - elevation, 1e-6, 1)
    rise = optimize.brentq(lambda time: sight(time, height, off_plane)[1], -1500, 0)
    orbit = {"pass_height_km": height / 1e3, "pass_elevation_deg": elevation, "pass_start_s": start}
    h = passed(40_001, pass_carrier_hz=437e6, **orbit)[0, :40_001]
    cycles = np.angle(h[1:] * h[:-1].conj()).sum(dtype=float) / (2 * np.pi)
    first = rise if start is None else start
    nearer = sight(first, height, off_plane)[0] - sight(first + 1, height, off_plane)[0]
    assert cycles == pytest.approx(437e6 * nearer / constants.c, abs=0.05)


def test_faraday_rotation_is_so_many_radians_a_second():
    y = passed(40_001, faraday_rad_per_s=0.5)
    assert np.abs(y[:, 40_000]) == pytest.approx([np.cos(0.5), np.sin(0.5)], abs=1e-3)
