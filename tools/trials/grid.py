"""Each impairment of the manual over its whole range, from just over the threshold to 30 dB.

At no point may the receiver, or the synchronizer, lose over 2% more packets than without it.
"""

import functools
import itertools
import zlib
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from gnuradio.pmod3d._native import link
from scipy import signal

from .air import SYMBOL_ENERGY, delivered, transmit, upsampled, with_offsets
from .faults import FORMATS, tone
from .motion import pulses
from .reference import complex_normal
from .symbols import framed, synchronize

PACKET_BYTES = 300
MOST_EXTRA_LOSS = 0.02
_RMS = np.sqrt(SYMBOL_ENERGY / 2)


class Signal:
    """What was sent, and the radios between. Impairments make their samples from it."""

    def __init__(self, sent, snr_db, seed):
        self.sent, self.seed = np.pad(sent, ((0, 0), (1500, 500))), seed
        self.air = with_offsets(np.random.default_rng(seed), snr_db)

    def through(self, **changes):
        return replace(self.air, **changes)(self.sent, np.random.default_rng(self.seed))

    @functools.cached_property
    def clean(self):
        return self.through()

    @functools.cached_property
    def wide(self):
        """At 8 samples per symbol. Beyond the first band there is no noise at all."""
        return upsampled(self.clean, 4).astype(np.complex64)


def _spurs(s, rng, level_db, count):
    y = s.clean
    for frequency in s.air.cfo + rng.uniform(-0.6, 0.6, count):
        phases = np.exp(2j * np.pi * rng.random((2, 1)))
        y = y + _RMS * 10 ** (level_db / 20) * phases * tone(y.shape[1], frequency / 2)
    return y, 2


def _moving(s, carrier):
    """`carrier` gives the offset in symbol rates, for the time in symbols from the middle."""
    symbols = (np.arange(s.wide.shape[1]) - s.wide.shape[1] / 2) / 8
    return s.wide * np.exp(2j * np.pi * np.cumsum(carrier(symbols)) / 8), 8


def _over_a_noise_floor(s, rng, offset):
    deviation = np.sqrt(SYMBOL_ENERGY * 8 / 10 ** (s.air.snr_db / 10))
    quiet = upsampled(s.through(snr_db=np.inf), 4) * tone(s.wide.shape[1], offset / 8)
    return quiet + deviation * complex_normal(rng, *quiet.shape), 8


def _delayed(s, rng, lag):
    deviation = np.sqrt(SYMBOL_ENERGY * 2 / 10 ** (s.air.snr_db / 10))
    noise = deviation * complex_normal(rng, 2, abs(lag))
    late = int(lag > 0)
    rows = [np.append(s.clean[1 - late], noise[0]), np.append(noise[1], s.clean[late])]
    return np.array(rows if late else rows[::-1]), 2


def _imbalanced(s, rng, gain_db, degrees):
    gain, angle = 10 ** (np.array([[gain_db], [-gain_db / 2]]) / 20), np.radians(degrees)
    y = s.clean
    return y.real + 1j * gain * (y.imag * np.cos(angle) - y.real * np.sin(angle)), 2


def _resampled(s, rng, sps):
    ratio = Fraction(sps / 2).limit_denominator(100)
    count = s.clean.shape[1] // ratio.denominator
    y = s.through(cfo=0)[:, : count * ratio.denominator]
    return signal.resample(y, count * ratio.numerator, axis=1), sps


def _swapped(s, rng, branches):
    return np.where(np.array(branches)[:, None], s.clean.conj(), s.clean), 2


def _pulsed(s, rng, level_db, symbols):
    return s.clean + pulses(rng, s.clean.shape, 2 * symbols, level_db), 2


def _tuners_apart(s, rng, gap):
    return s.clean * [np.ones(s.clean.shape[1]), tone(s.clean.shape[1], gap / 2)], 2


_SPUR_LEVELS = (-20, -16, -12, -8, -4, 0, 5, 15)
# What makes each impairment, and its sizes. All return the samples, and how many a symbol has.
IMPAIRMENTS = {
    "DC": (lambda s, rng, db: (s.through(dc_db=db), 2), (-20, -10, -3, 2, 4, 6, 15, 30)),
    "leakage": (lambda s, rng, db: (s.through(leak_db=db), 2), _SPUR_LEVELS),
    "a spur": (functools.partial(_spurs, count=1), _SPUR_LEVELS),
    "two spurs": (functools.partial(_spurs, count=2), _SPUR_LEVELS),
    "carrier": (lambda s, rng, cfo: (s.through(cfo=cfo), 2), (-0.25, -0.14, 0.1, 0.18, 0.25)),
    "drift": (lambda s, rng, rate: _moving(s, lambda n: rate * n), (3e-7, -1.5e-6, 5e-6)),
    "a retune": (lambda s, rng, by: _moving(s, lambda n: by * (n > 0)), (0.2, -0.6, 1.1, 2.5)),
    "off centre": (_over_a_noise_floor, (0.1, -0.4, 0.7, -1.0, 1.7, -3.1)),
    "off centre in silence": (
        lambda s, rng, at: _moving(s, lambda n: at + 0 * n),
        (-0.4, 0.7, -1.0, 1.7, -3.1),
    ),
    "clock": (lambda s, rng, ppm: (s.through(ppm=ppm), 2), (200, -400, 800, -1500, 3000)),
    "tuners": (_tuners_apart, (0.0005, -0.001, 0.002, -0.005, 0.015, -0.05)),
    "pulses": (_pulsed, ((20, 1), (20, 4), (30, 2), (40, 1), (40, 4))),
    "swap": (_swapped, ([True, False], [False, True], [True, True])),
    "delay": (_delayed, (1, -2, 3, -7, 20, -45, 777, -12_345, 100_000)),
    "sender's delay": (lambda s, rng, by: (s.through(tx_skew=by), 2), (0.5, 1, 1.7, 3, 6)),
    "IQ imbalance": (_imbalanced, ((0.5, 2), (1, -5), (-2, 10), (3, 15))),
    "sample rate": (_resampled, (1.35, 1.6, 2.5, 13)),
}


class Point(NamedTuple):
    block: str
    version: int
    # Over the threshold if it is under 10, and otherwise the Es/N0 itself.
    snr_db: float
    impairment: str
    size: object


GRID = [
    Point(*link, name, size)
    for link in itertools.product(("receiver", "synchronizer"), FORMATS, (0.5, 2, 4, 17, 22, 30))
    for name, (_, sizes) in IMPAIRMENTS.items()
    for size in sizes
]


class _Link:
    def __init__(self, block, version, snr_db, count):
        names, threshold_db = FORMATS[version]
        seed = zlib.crc32(repr((block, version, snr_db)).encode())
        self.packets = [np.random.default_rng([seed, k]).bytes(PACKET_BYTES) for k in range(count)]
        self.code = link.payload_code(link.format(**names), PACKET_BYTES)
        self.has_framer = block == "synchronizer"
        if self.has_framer:
            # Each packet's coded symbols fill a frame, whose length is a multiple of 8.
            coded = np.array([self.code.encode(packet) for packet in self.packets])
            self.length = coded.shape[2]
            symbols = np.pad(coded, ((0, 0), (0, 0), (0, -self.length % 8)), "wrap")
            sent = framed(np.hstack(symbols), symbols.shape[2])
        else:
            sent = transmit(self.packets, **names)
        self.signal = Signal(sent, snr_db + threshold_db * (snr_db < 10), seed)
        self.lost_when_clean = self.lost(self.signal.clean, 2)

    def _decoded(self, frame):
        symbols = np.array(frame["symbols"])[:, : self.length]
        snr_db = -10 * np.log10(np.trace(frame["noise_covariance"]).real / 2)
        return bytes(self.code.decode(*symbols, snr_db, np.eye(2), False))

    def lost(self, y, sps):
        y = y.astype(np.complex64)
        if self.has_framer:
            frames, _ = synchronize(y, sps, None)
            got = [self._decoded(frame) for frame in frames if not frame["missed"]]
            got = [packet for packet in got if packet in self.packets]
        else:
            receiver = link.receiver(1, sps, offset_hz=None, holds_back=True)
            got = delivered(receiver.process(*y) + receiver.finish())
        assert got == [packet for packet in self.packets if packet in got], "each once, in order"
        return len(self.packets) - len(got)


_link = functools.lru_cache(1)(_Link)


def extra_loss(point, count=200):
    """The share of the packets that are lost beyond those that the clean signal loses."""
    made = _link(*point[:3], count)
    rng = np.random.default_rng(zlib.crc32(repr(point).encode()))
    size = point.size if isinstance(point.size, tuple) else (point.size,)
    impaired = IMPAIRMENTS[point.impairment][0](made.signal, rng, *size)
    return (made.lost(*impaired) - made.lost_when_clean) / count
