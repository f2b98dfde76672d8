"""What real radios and recordings do to a signal, each fault at the limit that must be held."""

import itertools
from dataclasses import replace

import numpy as np
from gnuradio.pmod3d._native import link

from .air import SYMBOL_ENERGY, delivered, transmit, upsampled, with_offsets

FAULTS = ("dc", "leakage", "tones", "carrier", "off centre", "swap", "lag", "many samples")
TRIPLES = list(itertools.combinations(FAULTS, 3))
# For each frame version a format, and the Es/N0 at which it loses 1% of packets of 300 bytes.
FORMATS = {
    1: ({"mode": "4x8", "code_rate": "3/4", "packing": "paper"}, 10.05),
    2: ({"mode": "16x4", "code_rate": "1/2", "packing": "coded"}, 7.1),
}
LONGEST_LAG = 100_000
_RMS = np.sqrt(SYMBOL_ENERGY / 2)
_CHUNK = 50_000


def tone(count, cycles_per_sample):
    return np.exp(2j * np.pi * cycles_per_sample * np.arange(count))


def _phases(rng):
    return np.exp(2j * np.pi * rng.random((2, 1)))


def with_faults(rng, x, snr_db, faults, many_samples=40):
    """From two samples per symbol. Returns the samples, and how many a symbol has in them."""
    air = replace(with_offsets(rng, snr_db), leak_db=15 if "leakage" in faults else -np.inf)
    air = replace(air, cfo=5 * air.cfo) if "carrier" in faults else air
    y = air(np.pad(x, ((0, 0), (rng.integers(500, 5000), 500))), rng)
    if "tones" in faults:
        for frequency in air.cfo + rng.uniform(-0.5, 0.5, 2):
            y = y + _RMS * 10 ** (15 / 20) * _phases(rng) * tone(y.shape[1], frequency / 2)
    sps = many_samples if "many samples" in faults else 8 if "off centre" in faults else 2
    if sps > 2:
        y = _widened(rng, y.astype(np.complex64), sps, snr_db)
    if "off centre" in faults:
        y *= tone(y.shape[1], rng.choice([-1, 1]) * rng.uniform(0.3 / sps, 0.5 - 1 / sps))
    if "dc" in faults:
        y = y + (_RMS * 10 ** (30 / 20) * _phases(rng)).astype(y.dtype)
    if "swap" in faults:
        for branch in [[0], [1], [0, 1]][rng.integers(3)]:
            y[branch] = 1j * y[branch].conj()
    if "lag" in faults:
        y = _delayed(rng, y, int(rng.choice([LONGEST_LAG, 10 ** rng.uniform(1.3, 5)])))
    return y.astype(np.complex64), sps


def _widened(rng, y, sps, snr_db):
    """The rest of the wider band has noise too, a tenth as dense so that the Es/N0 stays."""
    y = upsampled(y, sps // 2).astype(np.complex64)
    deviation = np.sqrt(SYMBOL_ENERGY * sps / 10 ** (snr_db / 10) / 20)
    parts = y.view(np.float32)
    parts += np.float32(deviation) * rng.standard_normal(parts.shape, np.float32)
    return y


def _delayed(rng, y, lag):
    """One file began earlier, and the other ends later. Each has only noise there."""
    noise = 0.1 * _RMS * rng.standard_normal((2, 2 * lag)).view(complex)
    late = rng.integers(2)
    rows = [np.append(noise[0], y[late]), np.append(y[1 - late], noise[1])]
    return np.array(rows[::-1] if late else rows)


def receive_in_chunks(y, sps, offset_hz=None, chunk=_CHUNK):
    """The frames and what was corrected, at one symbol a second."""
    receiver = link.receiver(1, sps, offset_hz=offset_hz)
    frames = []
    for first in range(0, y.shape[1], chunk):
        frames += receiver.process(*y[:, first : first + chunk])
    return frames + receiver.finish(), receiver.corrections()


def lost_packets(rng, version, faults, count=200, size=300, **settings):
    """Their numbers, 3 dB above the threshold. Only a recording's receiver searches the band."""
    format, threshold_db = FORMATS[version]
    packets = [rng.bytes(size) for _ in range(count)]
    y, sps = with_faults(rng, transmit(packets, **format), threshold_db + 3, faults, **settings)
    offsets = [None] if "off centre" in faults else [None, 0.0]
    lost = set()
    for offset_hz in offsets:
        arrived = delivered(receive_in_chunks(y, sps, offset_hz)[0])
        assert arrived == [packet for packet in packets if packet in arrived]
        lost |= {number for number, packet in enumerate(packets) if packet not in arrived}
    return sorted(lost)
