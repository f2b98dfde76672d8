"""Links that move, cheap radios and pulses, each drawn at random from the range that is held."""

import itertools
from dataclasses import replace

import numpy as np
from gnuradio.pmod3d._native import link

from .air import SYMBOL_ENERGY, delivered, transmit, upsampled, with_offsets
from .reference import complex_normal

MOTIONS = ("pass", "retune", "drift", "off centre", "clock", "tuners", "pulses", "lag")
PAIRS = list(itertools.combinations(MOTIONS, 2))
_NEED_ROOM = {"pass", "retune", "off centre"}
# In symbol rates per symbol: 155 Hz/s at 9600 symbols/s.
LOW_ORBIT_DRIFT = 155 / 9600**2


def _carrier(rng, motions, symbols):
    """In symbol rates, at each of these times. It stays within 3 of the centre."""
    progress = symbols / symbols[-1]
    carrier = np.zeros(len(symbols))
    if "pass" in motions:
        carrier += rng.uniform(-1, 1) * min(1, 1e-6 * symbols[-1]) * np.cos(np.pi * progress)
    if "drift" in motions:
        slope = rng.uniform(-1, 1) * min(LOW_ORBIT_DRIFT, 0.5 / symbols[-1])
        carrier += slope * (symbols - symbols.mean())
    if "retune" in motions:
        carrier += rng.choice([-1, 1]) * rng.uniform(0.3, 1.5) * (progress > rng.uniform(0.2, 0.8))
    if "off centre" in motions:
        carrier += rng.choice([-1, 1]) * rng.uniform(0.3, 1.5)
    return carrier


def pulses(rng, shape, length, level_db):
    """Noise on 1% of the samples, so far over a signal's power."""
    is_hit = (np.arange(shape[1]) + rng.integers(1000)) % (100 * length) < length
    return is_hit * complex_normal(rng, *shape) * np.sqrt(SYMBOL_ENERGY / 2 * 10 ** (level_db / 10))


def in_motion(rng, x, snr_db, motions, sps=None):
    """From two samples per symbol. Returns the samples, and how many a symbol has in them."""
    sps = sps or (8 if _NEED_ROOM & set(motions) else 2)
    air = with_offsets(rng, np.inf)
    if "clock" in motions:
        air = replace(air, ppm=rng.uniform(-3000, 3000))
    y = air(np.pad(x, ((0, 0), (rng.integers(500, 5000), 500))), rng)
    y = upsampled(y, sps // 2)
    symbols = np.arange(y.shape[1]) / sps
    y = y * np.exp(2j * np.pi * np.cumsum(_carrier(rng, motions, symbols)) / sps)
    if "tuners" in motions:
        y[1] *= np.exp(2j * np.pi * rng.uniform(-0.05, 0.05) * symbols)
    if "lag" in motions:
        lag = int(10 ** rng.uniform(1.5, 4))
        y = np.array([np.pad(y[0], (0, lag)), np.pad(y[1], (lag, 0))])
    y += complex_normal(rng, *y.shape) * np.sqrt(SYMBOL_ENERGY * sps / 10 ** (snr_db / 10))
    if "pulses" in motions:
        y += pulses(rng, y.shape, rng.integers(sps, 4 * sps), rng.uniform(20, 40))
    return y.astype(np.complex64), sps


def heard(y, sps, offset_hz=None, threads=1, chunk=50_000):
    """The frames and what was corrected, at one symbol a second."""
    receiver = link.receiver(1, sps, offset_hz=offset_hz, threads=threads)
    frames = []
    for first in range(0, y.shape[1], chunk):
        frames += receiver.process(*y[:, first : first + chunk])
    return frames + receiver.finish(), receiver.corrections()


def lost_in_motion(rng, format, threshold_db, motions, count=200, size=300):
    """How many packets, 3 dB above the threshold, at worst of searching the band and not."""
    packets = [rng.bytes(size) for _ in range(count)]
    y, sps = in_motion(rng, transmit(packets, **format), threshold_db + 3, motions)
    lost = 0
    for offset_hz in [None] if "off centre" in motions else [None, 0.0]:
        arrived = delivered(heard(y, sps, offset_hz)[0])
        assert arrived == [packet for packet in packets if packet in arrived]
        lost = max(lost, count - len(arrived))
    return lost
