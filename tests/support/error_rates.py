"""Error rates from their definitions and from textbooks."""

import numpy as np
from scipy.integrate import quad
from scipy.special import erfc


def q(x):
    return erfc(x / np.sqrt(2)) / 2


def differing_bits(a, b):
    return np.unpackbits(np.asarray(a ^ b, np.uint8)[..., None], axis=-1).sum(-1)


def pair_distances(points):
    return np.linalg.norm(points[:, None] - points, axis=-1)


def smallest_distance(points):
    return pair_distances(points)[np.triu_indices(len(points), 1)].min()


def union_bound(points, snr_db):
    labels = np.arange(len(points))
    chances = q(pair_distances(points) * np.sqrt(10 ** (snr_db / 10) / 2))
    wrong = differing_bits(labels[:, None], labels)
    return (wrong * chances).sum() / len(points) / np.log2(len(points))


def psk_ber(size, snr_db):
    """By integrating the density of the received phase over each sector."""
    snr = 10 ** (snr_db / 10)

    def density(angle):
        along = np.sqrt(snr) * np.cos(angle)
        peak = np.sqrt(np.pi) * along * np.exp(along**2 - snr) * erfc(-along)
        return (np.exp(-snr) + peak) / (2 * np.pi)

    gray, width = np.arange(size) ^ (np.arange(size) >> 1), 2 * np.pi / size
    return sum(
        quad(density, (k - 0.5) * width, (k + 0.5) * width)[0]
        * differing_bits(gray, np.roll(gray, k)).mean()
        for k in range(1, size)
    ) / np.log2(size)


def qam_ber(rows, columns, snr_db):
    """Gray-labelled rectangular QAM, exactly (Cho and Yoon's formula)."""
    unit = np.sqrt(3 * 10 ** (snr_db / 10) / (rows**2 + columns**2 - 2))
    total = 0
    for size in (rows, columns):
        for k in range(1, size.bit_length()):
            for i in range(size - (size >> k)):
                share = i * 2 ** (k - 1) / size
                weight = (-1) ** int(share) * (2 ** (k - 1) - int(share + 0.5))
                total += weight * erfc((2 * i + 1) * unit) / size
    return total / np.log2(rows * columns)
