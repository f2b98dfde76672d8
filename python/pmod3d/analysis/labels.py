"""Gray labels, and the Hamming distances between labels."""

import numpy as np
from numpy.typing import NDArray


def hamming_table(count: int) -> NDArray[np.float64]:
    """The number of differing bits for each pair of labels below `count`."""
    labels = np.arange(count, dtype=np.uint8)
    return np.unpackbits((labels[:, None] ^ labels)[..., None], axis=-1).sum(-1).astype(float)


def gray(count: int) -> NDArray[np.int64]:
    """Returns the Gray label of each of `count` positions along a line or around a ring."""
    positions = np.arange(count)
    return positions ^ (positions >> 1)


def phase_step_bits(phases: int) -> NDArray[np.float64]:
    """The mean number of bits that change over 0, 1, 2, ... steps around a Gray-labelled ring."""
    labels, hamming = gray(phases), hamming_table(phases)
    return np.array([hamming[labels, np.roll(labels, step)].mean() for step in range(phases)])
