import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import analysis
from scipy.special import logsumexp

from tools.trials import reference


@pytest.mark.parametrize("count", [3, 24, 600])
def test_what_needs_no_labels_takes_any_number_of_points(rng, count):
    ring = np.exp(2j * np.pi * np.arange(count) / count)[:, None] * [0.6, 0.8]
    assert analysis.min_distance(ring) == pytest.approx(2 * np.sin(np.pi / count))
    assert analysis.papr_db(ring) == pytest.approx((0, 0), abs=1e-9)

    points = reference.complex_normal(rng, count, 2)
    points /= np.sqrt(2 * np.mean(abs(points) ** 2))
    sent, y = reference.received(rng, points, np.eye(2), 7, 4_000_000 // max(count, 40))
    metrics = -reference.distances(points, np.eye(2), y) * 10**0.7
    left = (logsumexp(metrics, axis=1) - metrics[np.arange(len(sent)), sent]) / np.log(2)
    wanted, spread = np.log2(count) - left.mean(), left.std() / len(left) ** 0.5
    assert analysis.mutual_information(points, 7) == pytest.approx(wanted, abs=0.01 + 3 * spread)
    with pytest.raises(ValueError, match="power of two"):
        analysis.gmi(points, 7)


def test_the_gmi_of_each_bit_is_what_its_llrs_carry(rng):
    c, channel = pmod3d.constellation(2, 16), pmod3d.channel_matrix(15, 3)
    sent, y = reference.received(rng, c.points(), channel, 9, 60_000)
    signs = 2 * (sent[:, None] >> np.arange(5)[::-1] & 1) - 1
    llrs = reference.llrs(c.points(), channel, y, 9, exact=True)
    wanted = 1 - np.logaddexp(0, -signs * llrs).mean(0) / np.log(2)
    assert analysis.gmi(c, 9, channel, per_bit=True) == pytest.approx(wanted, abs=0.01)
    both = analysis.gmi(c, [3, 9], channel, per_bit=True)
    assert both.shape == (2, 5) and both.sum(1) == pytest.approx(analysis.gmi(c, [3, 9], channel))
