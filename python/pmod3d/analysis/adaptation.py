"""Uncoded throughput, and the choice of a mode for each SNR."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .bounds import required_snr
from .geometry import Symbols, bits_of, points_of
from .monte_carlo import joint_simulation
from .snr import over_snr

_SYMBOLS = 1 << 20


class Adaptation(NamedTuple):
    """The best candidate's index (-1 for none) and its bits per symbol, for each SNR."""

    choice: Any
    throughput: Any


def throughput(c: Symbols, snr_db: ArrayLike, channel: ArrayLike | None = None) -> Any:
    """Simulates the uncoded throughput b (1 − SER), where b is the number of bits per symbol.

    The symbol error rate (SER) is that of the joint receiver over 2²⁰ symbols. The seed is fixed,
    so the result is repeatable.

    Args:
        c: A constellation, or an (M, 2) array of H and V whose row number is the label. M is a
            power of two from 2 to 256.
        snr_db: Es/N0 in dB, as a number or an array.
        channel: The 2×2 channel matrix H. None is the identity.

    Returns:
        The throughput in bits per symbol: a float, or an array with the shape of `snr_db`.

    >>> round(float(pmod3d.analysis.throughput(pmod3d.constellation(4, 8), 30)))
    5
    """
    bits = bits_of(points_of(c, channel))

    def at(snr: float) -> float:
        wrong, *_ = joint_simulation(c, channel, channel, 10 * np.log10(snr), 0).run(0, _SYMBOLS)
        return float(bits * (1 - wrong / _SYMBOLS))

    return over_snr(at, snr_db)


def rate_adaptation(
    candidates: Sequence[Symbols],
    snr_db: ArrayLike,
    channel: ArrayLike | None = None,
    ber: float | None = 1e-5,
) -> Adaptation:
    """Chooses, for each SNR, the constellation with the highest uncoded throughput.

    Args:
        candidates: The constellations to choose from. Each may also be an (M, 2) array of H and V
            whose row number is the label.
        snr_db: Es/N0 in dB, as a number or an array.
        channel: The 2×2 channel matrix H. None is the identity.
        ber: The highest acceptable bit error rate. A candidate qualifies at an SNR only if its
            `union_bound` there is at most this value. None lets every candidate qualify.

    Returns:
        A named tuple `(choice, throughput)`, whose fields have the shape of `snr_db`. `choice` is
        the index of the best candidate, or -1 if none qualifies. `throughput` is that candidate's
        throughput in bits per symbol.

    >>> modes = [pmod3d.constellation(mode) for mode in ("2x4", "4x8")]
    >>> pmod3d.analysis.rate_adaptation(modes, [5, 14, 20]).choice.tolist()
    [-1, 0, 1]
    """
    decibels = np.asarray(snr_db, float)
    choice, best = np.full(decibels.shape, -1), np.zeros(decibels.shape)
    needs = [-np.inf if ber is None else required_snr(c, ber, channel) for c in candidates]
    sizes = [bits_of(points_of(c)) for c in candidates]
    # The largest constellations go first. A candidate with fewer bits per symbol than the best
    # throughput so far cannot win, and so needs no simulation.
    for index in sorted(range(len(candidates)), key=lambda i: (-sizes[i], needs[i])):
        allowed = ~(decibels < needs[index]) & (best < sizes[index])
        rate = np.zeros(decibels.shape)
        rate[allowed] = throughput(candidates[index], decibels[allowed], channel)
        choice, best = np.where(rate > best, index, choice), np.maximum(rate, best)
    return Adaptation(choice[()], best[()])
