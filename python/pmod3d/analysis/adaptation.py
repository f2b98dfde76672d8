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
    """For each SNR, the index of the best candidate (-1 for none) and its throughput."""

    choice: Any
    throughput: Any


def throughput(c: Symbols, snr_db: ArrayLike, channel: ArrayLike | None = None) -> Any:
    """bits (1 - SER) a symbol, with the joint receiver's SER over 2^20 seeded symbols.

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
    """The greatest throughput among the candidates whose union bound is at most `ber`, if given.

    >>> modes = [pmod3d.constellation(mode) for mode in ("2x4", "4x8")]
    >>> pmod3d.analysis.rate_adaptation(modes, [5, 14, 20]).choice.tolist()
    [-1, 0, 1]
    """
    decibels = np.asarray(snr_db, float)
    choice, best = np.full(decibels.shape, -1), np.zeros(decibels.shape)
    needs = [-np.inf if ber is None else required_snr(c, ber, channel) for c in candidates]
    sizes = [bits_of(points_of(c)) for c in candidates]
    # The largest go first, since a mode with fewer bits than the best throughput cannot win.
    for index in sorted(range(len(candidates)), key=lambda i: (-sizes[i], needs[i])):
        allowed = ~(decibels < needs[index]) & (best < sizes[index])
        rate = np.zeros(decibels.shape)
        rate[allowed] = throughput(candidates[index], decibels[allowed], channel)
        choice, best = np.where(rate > best, index, choice), np.maximum(rate, best)
    return Adaptation(choice[()], best[()])
