import numpy as np
import pytest
from gnuradio import pmod3d
from scipy import signal, stats

from tools.trials.air import SYMBOL_ENERGY, Air, receive, transmit
from tools.trials.flowgraphs import Run


def impaired(x, chunk=None, **options):
    return np.array(Run(pmod3d.radio_channel(1, 2, **{"seed": 0} | options), *x, chunk=chunk).data)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        ({"delay": 3.3, "skew": -0.4}, {"delay": 3.7, "skew": -0.4}),
        ({"clock_ppm": 900}, {"ppm": 900}),
        ({"cfo_hz": 0.03, "drift_hz_per_s": 1e-5}, {"cfo": 0.03, "drift": 1e-5}),
        ({"rotation_rate": 1e-3}, {"turning": 1e-3}),
        ({"xpd_db": 9, "pdl_db": 3}, {"xpd_db": 9, "pdl_db": 3}),
        (
            {"mixing": [[0, 1j], [1, 0]], "gain_db": 6},
            {"mixing": np.array([[0, 1j], [1, 0]]), "gain_db": 6},
        ),
    ],
)
def test_the_radio_channel_agrees_with_numpy(rng, ours, theirs):
    x = transmit([rng.bytes(400)])
    got, wanted = impaired(x, **ours), Air(**theirs)(x, rng)
    assert got.shape[1] == pytest.approx(wanted.shape[1], abs=2)
    assert np.allclose(got[:, : x.shape[1]], wanted[:, : x.shape[1]], atol=3e-3)


def test_the_random_impairments_have_the_stated_sizes(rng):
    ones = np.ones((2, 100_000), np.complex64)
    noisy = impaired(0 * ones, snr_db=10, dc_db=-15, gain_db=20) / 10
    assert np.allclose(noisy.var(1), SYMBOL_ENERGY * 2 / 10, rtol=0.02)
    assert np.allclose(abs(noisy.mean(1)) ** 2, SYMBOL_ENERGY / 2 * 10**-1.5, rtol=0.1)

    wandering = impaired(ones, linewidth_hz=1e-3)
    assert np.array_equal(*wandering)
    assert np.diff(np.unwrap(np.angle(wandering[0]))).var() == pytest.approx(np.pi * 1e-3, rel=0.02)

    echoed = abs(
        impaired(signal.unit_impulse((2, 40), (0, 10), np.complex64), echo_db=-20, echo_delay=2)
    )
    assert np.allclose(echoed[0, 10:15], [1, 0, 0, 0, 0.1], atol=1e-6)

    faded = impaired(ones, rician_k_db=10, doppler_hz=0.05)
    assert np.array_equal(*faded)
    assert abs(faded[0]).std() == pytest.approx(stats.rice(20**0.5, scale=22**-0.5).std(), rel=0.1)


def test_the_radio_channel_does_not_depend_on_the_scheduler(rng):
    x = transmit([rng.bytes(200)])
    options = {
        "snr_db": 15,
        "clock_ppm": 77,
        "linewidth_hz": 1e-5,
        "echo_db": -15,
        "cfo_hz": 0.01,
        "seed": 3,
    }
    assert np.array_equal(impaired(x, 33, **options), impaired(x, **options))


def test_the_receiver_follows_rician_fading(rng):
    y = impaired(
        transmit([rng.bytes(1000) for _ in range(10)]), snr_db=20, rician_k_db=10, doppler_hz=2e-4
    )
    assert sum(frame["crc_ok"] for frame in receive(y)) == 10
