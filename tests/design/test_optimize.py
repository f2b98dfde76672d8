import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import analysis
from gnuradio.pmod3d.channel_model import random_unitary
from gnuradio.pmod3d.design import coded

PDL = pmod3d.channel_matrix(pdl_db=8)


@pytest.mark.parametrize("is_symmetric", [True, False])
def test_the_gradient_of_the_gmi_is_its_slope(rng, is_symmetric):
    start = coded.random_start(np.arange(2), rng)
    goal = coded.Goal(6, random_unitary(rng) @ PDL @ random_unitary(rng))
    noise = rng.standard_normal((4096, 4), np.float32)
    slopes, claimed = [], []
    for _ in range(5):
        step = 0.003 * rng.normal(size=(8, 4)).view(complex)
        before, middle, after = (
            coded._doubt(
                coded.Packing(start.states + k * step, start.patterns, is_symmetric), goal, noise
            )
            for k in (-1, 0, 1)
        )
        slopes.append(after[0] - before[0])
        claimed.append(np.vdot(middle[1], step).real)
    assert np.corrcoef(slopes, claimed)[0, 1] > 0.999


def test_it_gains_half_a_decibel_on_a_lossy_channel_however_that_is_turned(rng):
    # The shipped packing's threshold is that for the loss alone, which it was not turned against.
    needed = analysis.gmi_threshold(pmod3d.constellation(16, 4, "coded"), 2 / 3, PDL)
    channel = 0.1 * random_unitary(rng) @ PDL @ random_unitary(rng)
    own = pmod3d.optimize("16x4", snr_db=needed + 20, channel=channel)
    assert np.allclose(np.linalg.norm(own.points(), axis=1), 1)
    assert analysis.gmi_threshold(own, 2 / 3, channel) < needed + 20 - 0.5


def test_other_modes_keep_their_states_and_phases():
    own = pmod3d.optimize("2x8", channel=PDL)
    shipped = [pmod3d.constellation(2, 8, packing) for packing in ("paper", "optimized")]
    assert own.mode() == "2x8" and own.has_states()
    needs = [analysis.gmi_threshold(c, 2 / 3, PDL) for c in (own, *shipped)]
    assert needs[0] < min(needs[1:])


def test_with_one_polarization_gone_four_points_lie_nearly_as_in_qpsk():
    channel = np.array([[0.6, 0.8j], [0, 0]])
    own, for_low_snr = (pmod3d.optimize("2x2", "ber", snr_db, channel) for snr_db in (None, 9))
    assert analysis.min_distance(own, channel) == pytest.approx(2**0.5, abs=0.01)
    assert np.array_equal(own.points(), pmod3d.optimize("2x2", "ber", channel=channel).points())
    # Opposite points differ in one bit, so the labels are not Gray's, and a skewed cross is better.
    assert analysis.union_bound(for_low_snr, 9, channel) < analysis.union_bound(own, 9, channel)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"mode": "3x4"}, "power"),
        ({"goal": "distance"}, "'gmi' or 'ber'"),
        ({"channel": np.ones(4)}, "2x2"),
        ({"channel": np.zeros((2, 2))}, "zeros"),
        ({"snr_db": np.nan}, "snr_db"),
        ({"goal": "ber", "snr_db": -3}, "union bound"),
    ],
)
def test_bad_settings_are_refused(settings, cause):
    with pytest.raises(ValueError, match=cause):
        pmod3d.optimize(**{"mode": "4x4"} | settings)
