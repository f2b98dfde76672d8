import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import analysis
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import logsumexp

from support import error_rates
from tools.trials import reference

SMALL_MODES = [mode for mode in reference.ALL_MODES if mode[0] * mode[1] <= 64]
CHANNEL = np.array([[0.9, 0.3j], [0.2 - 0.1j, 0.6]])


@given(st.sampled_from(SMALL_MODES), st.floats(0, 25), st.integers(0, 1000))
def test_distance_and_bounds_follow_their_definitions(mode, snr_db, seed):
    c, channel = (
        pmod3d.constellation(*mode),
        reference.complex_normal(np.random.default_rng(seed), 2, 2),
    )
    points = c.points() @ channel.T
    assert analysis.min_distance(c, channel) == pytest.approx(error_rates.smallest_distance(points))
    plain = analysis.union_bound(c, snr_db, channel)
    assert plain == pytest.approx(error_rates.union_bound(points, snr_db), rel=1e-9)

    rings = points.reshape(c.L(), c.N(), 2)
    share = c.phase_bits() / c.bits_per_symbol()
    within = share and share * np.mean([error_rates.union_bound(ring, snr_db) for ring in rings])
    across = (1 - share) * error_rates.union_bound(rings[:, 0], snr_db)
    terms = analysis.union_bound_terms(c, snr_db, channel)
    assert terms.polsk == pytest.approx(across, rel=1e-9)
    assert terms.joint == pytest.approx(plain - within - across, abs=1e-9 * plain + 1e-300)
    assert terms.signal <= within * (1 + 1e-9) + 1e-300


@pytest.mark.parametrize("phases", [2, 4, 8, 32])
@pytest.mark.parametrize("snr_db", [-5, 4, 12])
def test_the_signal_term_is_the_exact_psk_error_rate(phases, snr_db):
    c = pmod3d.constellation(2, phases)
    signal = analysis.union_bound_terms(c, snr_db, pmod3d.channel_matrix(pdl_db=3)).signal
    exact = np.mean([error_rates.psk_ber(phases, snr_db - loss) for loss in (0, 3)])
    assert signal == pytest.approx(exact * c.phase_bits() / c.bits_per_symbol(), rel=1e-5)


def test_required_snr():
    qpsk = analysis.scheme_points("single-psk", 2, 2)
    # The textbook's Eb/N0 of 9.59 dB, and 3.01 dB for the second bit.
    assert analysis.required_snr(qpsk) == pytest.approx(12.60, abs=0.005)
    assert analysis.required_snr(qpsk, channel=np.eye(2) * 10) == pytest.approx(-7.40, abs=0.005)
    assert analysis.required_snr(pmod3d.constellation(2, 4), channel=np.ones((2, 2))) == np.inf
    assert analysis.union_bound(qpsk, [[0, np.inf]]).tolist() == [[pytest.approx(0.2373, 1e-3), 0]]


@pytest.mark.parametrize("snr_db", [-6, 3, 9, 13])
def test_dual_qpsk_carries_four_binary_channels(snr_db):
    mean = 10 ** (snr_db / 10)

    def loss(x):
        return np.exp(-(x**2) / 2) * np.logaddexp(0, -mean - np.sqrt(2 * mean) * x)

    wanted = 4 * (1 - quad(loss, -12, 12)[0] / np.sqrt(2 * np.pi) / np.log(2))
    points = analysis.scheme_points("dual-qam", 4, 4)
    assert analysis.mutual_information(points, snr_db) == pytest.approx(wanted, abs=0.005)
    assert analysis.gmi(points, snr_db) == pytest.approx(wanted, abs=0.005)


def test_information_rates_match_a_simulation(rng):
    c, snr_db = pmod3d.constellation(4, 4), 7
    labels, y = reference.received(rng, c.points(), CHANNEL, snr_db, 60_000)
    metrics = -reference.distances(c.points(), CHANNEL, y) * 10 ** (snr_db / 10)
    lost = logsumexp(metrics, axis=1) - metrics[np.arange(len(labels)), labels]
    rate = analysis.mutual_information(c, snr_db, CHANNEL)
    assert rate == pytest.approx(4 - lost.mean() / np.log(2), abs=0.02)
    signs = 1 - 2 * (labels[:, None] >> np.arange(4)[::-1] & 1)
    llrs = reference.llrs(c.points(), CHANNEL, y, snr_db, exact=True)
    wanted = 4 - np.logaddexp(0, signs * llrs).sum(1).mean() / np.log(2)
    assert analysis.gmi(c, snr_db, CHANNEL) == pytest.approx(wanted, abs=0.03)


def test_gmi_threshold():
    qpsk = analysis.scheme_points("single-qam", 2, 2)
    # The binary-input limit at rate 1/2 is an Eb/N0 of 0.187 dB.
    assert analysis.gmi_threshold(qpsk, 1 / 2) == pytest.approx(0.187, abs=0.02)
    assert analysis.gmi_threshold(qpsk, 1 / 2, np.eye(2) / 10) == pytest.approx(20.187, abs=0.02)
    assert analysis.gmi_threshold(pmod3d.constellation(2, 1), 0.9, np.ones((2, 2))) == np.inf


def test_peak_to_average_power():
    assert analysis.papr_db(pmod3d.constellation(2, 4)) == pytest.approx((3.0103, 3.0103), abs=1e-4)
    h, v = analysis.papr_db(analysis.scheme_points("single-qam", 4, 4))
    assert h == pytest.approx(10 * np.log10(18 / 10)) and np.isnan(v)


def test_throughput_and_rate_adaptation():
    qpsk, dual = (analysis.scheme_points("dual-qam", n, n) for n in (2, 4))
    right = 1 - error_rates.q(np.sqrt(10**0.6 / 2))
    assert analysis.throughput(dual, 6) == pytest.approx(4 * right**4, abs=0.006)
    # They reach 1e-5 at 12.60 and 15.61 dB.
    choice, rate = analysis.rate_adaptation([qpsk, dual], [12.5, 12.7, 15.5, 15.7])
    assert choice.tolist() == [-1, 0, 0, 1]
    assert rate == pytest.approx([0, 2, 2, 4], abs=1e-3)
    assert analysis.rate_adaptation([qpsk, dual], [-5, 9], ber=None).choice.tolist() == [0, 1]
    assert analysis.rate_adaptation([qpsk, dual], 13).choice == 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda c: analysis.required_snr(np.ones((3, 2))), "power of two"),
        (lambda c: analysis.min_distance(c, np.eye(3)), "2x2"),
        (lambda c: analysis.union_bound(c, np.nan), "NaN"),
        (lambda c: analysis.union_bound_terms(c.points(), 3), "constellation"),
        (lambda c: analysis.required_snr(c, 0), "ber"),
        (lambda c: analysis.gmi_threshold(c, 1), "code_rate"),
        (lambda c: analysis.scheme_points("qam", 4, 4), "dual-qam"),
        (lambda c: analysis.scheme_points("lam", 3, 4), "power of two"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises(ValueError, match=cause):
        call(pmod3d.constellation(2, 2))
