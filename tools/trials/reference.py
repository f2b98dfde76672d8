"""Definitions, by brute force in double precision."""

import numpy as np
from scipy.special import logsumexp

ALL_MODES = [(1 << s, 1 << p) for s in range(1, 9) for p in range(9 - s)]
PAPER_MODES = [(2, 2), (2, 4), (4, 4), (4, 8), (8, 8), (16, 8)]


def complex_normal(rng, *shape):
    return (rng.normal(size=shape) + 1j * rng.normal(size=shape)) / np.sqrt(2)


def received(rng, points, channel, snr_db, count):
    """(labels, y) with y of shape (2, count)."""
    labels = rng.integers(len(points), size=count)
    noise = complex_normal(rng, 2, count) * 10 ** (-snr_db / 20)
    return labels, (channel @ points[labels].T + noise).astype(np.complex64)


def distances(points, channel, y):
    """|y - Hx|^2, of shape (samples, points)."""
    return (np.abs(np.asarray(y, complex).T[:, None] - points @ channel.T) ** 2).sum(-1)


def llrs(points, channel, y, snr_db, exact):
    metrics = -distances(points, channel, y) * 10 ** (snr_db / 10)
    reduce = logsumexp if exact else np.max
    labels = np.arange(len(points))
    shifts = range(len(points).bit_length() - 2, -1, -1)
    ones = [(labels >> shift) & 1 == 1 for shift in shifts]
    return np.stack(
        [reduce(metrics[:, m], axis=1) - reduce(metrics[:, ~m], axis=1) for m in ones], 1
    )


def stokes(h, v):
    h, v = np.asarray(h, complex), np.asarray(v, complex)
    cross = h * v.conj()
    parts = [abs(h) ** 2 + abs(v) ** 2, abs(h) ** 2 - abs(v) ** 2]
    return np.stack([*parts, cross + cross.conj(), 1j * (cross - cross.conj())], -1).real


def bit_error_rate(sent, got, bits):
    return np.unpackbits((sent ^ got).astype(np.uint8)).sum() / (len(sent) * bits)
