"""A transmitter of frame version 1, written from docs/frame-format.md. Version 2 shares much."""

import binascii
import functools
import math
import zlib
from pathlib import Path

import numpy as np
from gnuradio import pmod3d
from scipy.integrate import trapezoid

RATES = {"none": 0, "1/2": 24, "2/3": 16, "3/4": 12, "5/6": 8}
TABLE = np.loadtxt(Path(__file__).parents[2] / "data/ldpc.csv", int, delimiter=",", skiprows=1)


def bits_of(data):
    return np.unpackbits(np.frombuffer(data, np.uint8))


@functools.cache
def scrambling():
    s = [int(bit) for bit in f"{0x4D3A97:023b}"]
    while len(s) < 60_000:
        s.append(s[-18] ^ s[-23])
    return np.array(s, np.uint8)


def parity_checks(rows, k):
    """Z, and each check as the positions of its bits."""
    z, a = min((a << e, a) for a in range(8, 16) for e in range(6) if (48 - rows) * (a << e) >= k)
    edges = TABLE[TABLE[:, 0] == rows]
    layers = [edges[edges[:, 1] == row] for row in range(rows)]
    return z, [part[:, 2] * z + (i + part[:, a - 5]) % z for part in layers for i in range(z)]


def solve_parity(known, checks):
    """The bits that follow `known`, one for each check."""
    first, size = len(known), len(checks)
    known = np.append(known, np.zeros(size, np.uint8))
    # Gaussian elimination. Bit 0 of an equation is its right-hand side.
    pivots = {}
    for check in checks:
        equation = int(known[check].sum() % 2) + sum(
            2 << int(p - first) for p in check if p >= first
        )
        while equation.bit_length() in pivots:
            equation ^= pivots[equation.bit_length()]
        pivots[equation.bit_length()] = equation
    solution = 1
    for index in range(size):
        solution |= ((pivots[index + 2] & solution).bit_count() % 2) << (index + 1)
    return np.array([solution >> (index + 1) & 1 for index in range(size)], np.uint8)


def encode(message, rows):
    k = len(message)
    z, checks = parity_checks(rows, k)
    size = rows * z
    parity = solve_parity(np.append(message, np.zeros((48 - rows) * z - k, np.uint8)), checks)
    dropped = min(size - math.ceil(k * rows / (48 - rows)), size // 8)
    t = np.arange(size)
    return np.append(
        message, parity.reshape(rows, z).T.ravel()[(t + 1) * dropped // size == t * dropped // size]
    )


def training(words):
    base = 1j ** np.array([[0, 1, 0, 0, 1, 3, 2, 3], [2, 3, 2, 1, 0, 3, 2, 3]]) / 2**0.5
    preamble = np.kron([1, 1, 1, 1, -1, 1, -1, -1, 1, -1, -1, 1], base)
    return np.hstack([preamble, *(word_symbols(words[i : i + 4]) for i in range(0, len(words), 4))])


def word_symbols(word):
    m = bits_of(word + binascii.crc_hqx(word, 0xFFFF).to_bytes(2, "big"))
    sums = [
        sum(np.roll(m, t) for t in range(7) if g >> t & 1) for g in (0o117, 0o127, 0o155, 0o171)
    ]
    c, i = np.transpose(sums).ravel() % 2, np.arange(384)
    u = c[37 * np.where(i < 192, i, i + 2) % 192] ^ scrambling()[:384]
    return (0.5 - u).view(complex).reshape(-1, 2).T


def header_word(c, code_rate, length, version=1):
    fields = [version << 28, c.sphere_bits() << 24, c.phase_bits() << 21]
    fields += [(c.packing() == "optimized") << 19, list(RATES).index(code_rate) << 16, length]
    return sum(fields).to_bytes(4, "big")


def cut(bits, most):
    count = math.ceil(len(bits) / most)
    return np.split(
        bits, np.cumsum([(len(bits) + i) // count for i in range(count - 1)], dtype=int)
    )


def symbols(packet, mode, code_rate, packing="paper"):
    c, rows = pmod3d.constellation(*mode, packing), RATES[code_rate]
    word = header_word(c, code_rate, len(packet))
    bits = bits_of(packet + zlib.crc32(word + packet).to_bytes(4, "big"))
    if rows:
        bits = np.concatenate([encode(part, rows) for part in cut(bits, 480 * (48 - rows))])
    return np.hstack([training(word), payload(bits, c.points(), 15)])


def payload(bits, points, run):
    width, s = len(points).bit_length() - 1, scrambling()
    total = math.ceil(len(bits) / width) * width
    step = next(p for p in range(382 * total // 1000, 2 * total) if math.gcd(p, total) == 1)
    moved = np.zeros(total, int)
    moved[np.arange(total) * step % total] = np.pad(bits, (0, total - len(bits))) ^ s[:total]
    return with_pilots(points[moved.reshape(-1, width) @ (1 << np.arange(width))[::-1]], run)


def with_pilots(data, run):
    s, parts = scrambling(), []
    for k, first in enumerate(range(0, len(data), run)):
        p = 1j ** int(2 * s[2 * k] + s[2 * k + 1]) / 2**0.5
        parts += [data[first : first + run], [[p, p * (-1) ** k]]]
    return np.vstack(parts).T


def shape(frame):
    """At two samples per symbol. The pulse comes from its spectrum."""
    f = np.linspace(0, 0.675, 20_001)
    spectrum = np.cos(np.pi / 0.7 * np.maximum(f - 0.325, 0))
    pulse = [2 * trapezoid(spectrum * np.cos(2 * np.pi * f * t), f) for t in np.arange(-12, 13) / 2]
    count = frame.shape[1]
    stuffed = np.zeros((2, 2 * (count + 22 + count // 2048)), complex)
    stuffed[:, : 2 * count : 2] = frame
    return 0.43 * np.array([np.convolve(row, pulse)[: len(row)] for row in stuffed])
