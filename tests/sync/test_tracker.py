"""The tracker alone, on equalised symbols with one impairment, and with several pilot spacings."""

import numpy as np
import pytest

import stages
from support.pulses import error_db, pulse_train, random_symbols, with_noise

SNR_DB, TRAINING = 17, 192
NOISE_DB = 10 * np.log10(2) - SNR_DB


class Frame:
    def __init__(self, rng, spacing):
        self.rng, self.layout = rng, stages.layout(TRAINING, spacing, 6000)
        self.n = np.arange(self.layout.symbols())
        self.sent = random_symbols(rng, len(self.n))
        pilots = np.append(self.n[TRAINING + spacing - 1 : -1 : spacing], self.n[-1])
        self.sent[1, pilots] = self.sent[0, pilots] * (-1) ** np.arange(len(pilots))
        # The tracker must not look at the data.
        self.known = np.where(np.isin(self.n, pilots) | (self.n < TRAINING), self.sent, np.nan)

    def track(self, z, decided=False, **options):
        known = self.sent if decided else self.known
        noisy = with_noise(self.rng, z, SNR_DB)
        return stages.track(noisy, known, self.layout, decided, **options)

    def loss_db(self, tracked):
        """How much more than the noise is left on the data."""
        channels = tracked["channels"].reshape(-1, 2, 2)
        return error_db(tracked["symbols"], np.einsum("nij,jn->in", channels, self.sent)) - NOISE_DB


@pytest.fixture(params=[8, 16, 24])
def frame(request, rng):
    return Frame(rng, request.param)


def test_a_still_channel_and_the_noise_are_measured(frame):
    channel = np.array([[0.9, 0.2j], [-0.1, 1.1]])
    tracked = frame.track(channel @ frame.sent)
    assert frame.loss_db(tracked) < 0.15
    assert np.allclose(tracked["noise"], np.eye(2) * 10 ** (-SNR_DB / 10), atol=3e-3)


@pytest.mark.parametrize("frequency", [1e-3, -3e-3])
def test_a_frequency_error_is_measured(frame, frequency):
    tracked = frame.track(frame.sent * np.exp(1j * frequency * frame.n))
    assert tracked["frequency"] == pytest.approx(frequency, abs=2e-5)
    assert frame.loss_db(tracked) < 0.15


def test_phase_noise_is_followed_and_decisions_help(frame):
    walk = np.cumsum(frame.rng.normal(0, np.sqrt(2 * np.pi * 1e-5), len(frame.n)))
    z = frame.sent * np.exp(1j * walk)
    assert frame.loss_db(frame.track(z)) < 0.35
    assert frame.loss_db(frame.track(z, decided=True)) < 0.1


def test_a_turning_polarization_is_followed(frame):
    angle = 2e-4 * frame.n
    z = np.cos(angle) * frame.sent + np.sin(angle) * [[-1], [1]] * frame.sent[::-1]
    assert frame.loss_db(frame.track(z)) < 0.25


@pytest.mark.parametrize("carrier", [0, 0.11], ids=["leak", "dc"])
def test_a_leak_or_the_receivers_dc_is_removed(frame, carrier):
    z = frame.sent + [[0.13], [0.13j]] * np.exp(-1j * carrier * frame.n)
    assert frame.loss_db(frame.track(z, carrier=carrier)) < 0.2


@pytest.mark.parametrize(("offset", "slope"), [(0.04, 0), (-0.04, 1.2e-5)])
def test_a_timing_error_is_measured(frame, offset, slope):
    tracked = frame.track(pulse_train(frame.sent, frame.n * (1 + slope) + offset, filtered=True))
    assert tracked["timing_offset"] == pytest.approx(offset, abs=0.015)
    assert tracked["timing_slope"] == pytest.approx(slope, abs=5e-6)
