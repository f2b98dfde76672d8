"""A transmitter of frame version 2, written from docs/frame-format.md."""

import math
import zlib
from fractions import Fraction
from pathlib import Path

import numpy as np
from gnuradio import pmod3d

from . import frame_spec

DATA = Path(__file__).parents[2] / "data"
TABLE = np.loadtxt(DATA / "nested_ldpc.csv", int, delimiter=",", skiprows=1)
PACKINGS = np.loadtxt(DATA / "coded.csv", delimiter=",", skiprows=1)


def coded_points(states):
    rows = PACKINGS[PACKINGS[:, 0] == states]
    theta, phi, offset = rows[:, 3:6].T
    h = np.cos(theta / 2) * np.exp(1j * (offset - phi / 2))
    v = np.sin(theta / 2) * np.exp(1j * (offset + phi / 2))
    points = np.zeros((4 * states, 2), complex)
    for n in range(4):
        points[rows[:, 6 + n].astype(int)] = np.transpose([h, v]) * 1j**n
    return points


def parity_checks(k, rows):
    """Z, and for each row the positions of its checks' bits, without the row's own column."""
    z, a = min((a << e, a) for a in range(8, 16) for e in range(8) if 22 * (a << e) >= k)
    layers = [TABLE[TABLE[:, 0] == row] for row in range(rows)]
    return z, [part[:, 1] * z + (np.arange(z)[:, None] + part[:, a - 6]) % z for part in layers]


def encode(message, parts):
    k = len(message)
    z, layers = parity_checks(k, 68)
    core = [check for layer in layers[:4] for check in layer]
    x = np.append(message, np.zeros(22 * z - k, np.uint8))
    x = np.append(x, frame_spec.solve_parity(x, core))
    x = np.concatenate([x, *(x[layer].sum(1) % 2 for layer in layers[4:])]).astype(np.uint8)
    sent = max(math.ceil(Fraction(120 * k, parts)) - k + 2 * z, 4 * z)
    return np.append(x[2 * z : k], x[22 * z :][:sent])


def header_words(mode, packing, parts, pilots, length):
    sphere_bits, phase_bits = (int(math.log2(size)) for size in mode)
    first = 2 << 28 | (pilots == "dense") << 21 | parts << 14 | length - 1
    if packing == "coded":
        return (first | sphere_bits - 2 << 23).to_bytes(4, "big")
    second = 1 << 28 | sphere_bits << 23 | phase_bits << 20 | (packing == "optimized") << 18
    return (first | 1 << 27 | 15 << 23).to_bytes(4, "big") + second.to_bytes(4, "big")


SCHEMES = ["3d-pmod", "dual-qam", "dual-qam-spaced", "dual-psk", "single-qam", "single-psk"]
SCHEMES += ["lam", "2d-pmod-psk", "2d-pmod-qam", "rings"]


def fingerprint(points):
    coordinates = np.ascontiguousarray(points).view(float).ravel()
    total = coordinates @ np.exp(1j * np.arange(1, len(coordinates) + 1) ** 2)
    return round(256 * total.real) % 1024 << 10 | round(256 * total.imag) % 1024


def pattern_packet(round, step, format, length):
    state, packet = (round * 64 + step) * 256 + format, b""
    while len(packet) < length:
        state = (state + 0x9E3779B97F4A7C15) % 2**64
        z = (state ^ state >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
        packet += (z ^ z >> 31).to_bytes(8, "big")
    return packet[:length]


def chained(words):
    """As bytes, where each but the last says that another follows."""
    marked = [word | 1 << 27 for word in words[:-1]] + words[-1:]
    return b"".join(word.to_bytes(4, "big") for word in marked)


def extended_symbols(packet, points, extensions):
    """Without a code, and with dense pilots. The extensions are (type, its 27 bits)."""
    words = [2 << 28 | 15 << 23 | 1 << 21 | 120 << 14 | len(packet) - 1]
    words += [kind << 28 | bits for kind, bits in extensions]
    header = chained(words)
    bits = frame_spec.bits_of(packet + zlib.crc32(header + packet).to_bytes(4, "big"))
    return np.hstack([frame_spec.training(header), frame_spec.payload(bits, points, 15)])


def symbols(packet, mode, code_rate, packing, pilots):
    parts = 120 if code_rate == "none" else int(Fraction(code_rate) * 120)
    words = header_words(mode, packing, parts, pilots, len(packet))
    bits = frame_spec.bits_of(packet + zlib.crc32(words + packet).to_bytes(4, "big"))
    if parts < 120:
        bits = np.concatenate([encode(part, parts) for part in frame_spec.cut(bits, 33792)])
    is_coded = packing == "coded"
    points = coded_points(mode[0]) if is_coded else pmod3d.constellation(*mode, packing).points()
    run = 15 if pilots == "dense" else 79
    return np.hstack([frame_spec.training(words), frame_spec.payload(bits, points, run)])


def symbol_frame(data, index, pilots):
    """`data` has the shape (2, symbols)."""
    eighth = index // 8
    words = [2 << 28 | 15 << 23 | (pilots == "dense") << 21 | eighth % 2**21]
    words.append(7 << 28 | data.shape[1] - 1 << 11 | (eighth >> 21) % 2**11)
    words += [8 << 28 | eighth >> 32] if eighth >> 32 else []
    payload = frame_spec.with_pilots(data.T, 15 if pilots == "dense" else 79)
    s, m = frame_spec.scrambling(), eighth % 65521 + np.arange(payload.shape[1])
    scrambled = payload * 1j ** (2 * s[2 * m] + s[2 * m + 1])
    return np.hstack([frame_spec.training(chained(words)), scrambled])
