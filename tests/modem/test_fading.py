"""The closed loop in slow fading, without a scheduler, so that the advice is always as late."""

import numpy as np
import pytest

from tools.trials import link_trials as trials
from tools.trials.air import Air


class Fading:
    """Rician, from a sum of sinusoids. Time goes on from one frame to the next."""

    def __init__(self, k_db, doppler):
        rng = np.random.default_rng(5)
        self.scattered = 1 / (1 + 10 ** (k_db / 10))
        self.turns = 2j * np.pi * doppler / 2 * np.cos(rng.uniform(0, 2 * np.pi, 16))
        self.phases = np.exp(2j * np.pi * rng.random(16))
        self.samples = 0

    def __call__(self, x, rng):
        times = self.samples + np.linspace(0, x.shape[1], 8)
        paths = np.exp(np.outer(times, self.turns)) @ self.phases / 4
        gains = np.sqrt(1 - self.scattered) + np.sqrt(self.scattered) * paths
        gains = np.interp(self.samples + np.arange(x.shape[1]), times, gains)
        self.samples += x.shape[1]
        return Air(16)(x * gains, rng)


@pytest.mark.parametrize(("k_db", "doppler"), [(10, 1e-5), (5, 4e-6)])
def test_the_loop_loses_little_and_carries_more_than_a_fixed_format(rng, k_db, doppler):
    def run(delay):
        air = Fading(k_db, doppler)
        frames = trials.closed_loop(rng, air, 500, "4x8", "3/4", delay=delay)
        arrived = sum(frame["crc_ok"] for frame in frames)
        return 1 - arrived / len(frames), arrived / air.samples

    (lost, speed), (_, fixed_speed) = run(delay=3), run(delay=500)
    assert lost <= 0.03
    assert speed >= 1.15 * fixed_speed
