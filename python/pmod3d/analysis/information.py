"""Information rates in bits per symbol, for equally likely symbols and a receiver that knows H.

Each rate is the number of bits sent, minus the entropy that remains once y = Hx + w is known. That
entropy is averaged over a fixed set of quasi-random noise samples w.
"""

import functools
import threading
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from ..errors import InputError
from .geometry import Points, Reals, Symbols, bits_of, coordinates, points_of
from .snr import crossing_db, over_snr

_SAMPLE_BITS = 16
# SciPy loads its Sobol tables on first use, and fails if two threads get there together.
_FIRST_USE = threading.Lock()


@functools.cache
def _noise() -> NDArray[np.float32]:
    """Returns quasi-random (Sobol) noise at N0 = 1. It is fixed, so rates are smooth in SNR."""
    from scipy.stats import qmc  # slow to import

    with _FIRST_USE:
        uniform = qmc.Sobol(4, seed=0).random_base2(_SAMPLE_BITS) + 2.0**-31
    return (ndtri(uniform) / np.sqrt(2)).astype(np.float32)


def _posteriors(points: Points, snr: float) -> Iterator[NDArray[np.float32]]:
    """Yields, for each sent point, the posterior probabilities as (points, noise samples)."""
    places = coordinates(points) * np.sqrt(min(snr, 1e20))
    for sent, share in zip(places, np.array_split(_noise(), len(points)), strict=True):
        offsets = (places - sent).astype(np.float32)
        # The scores are log-likelihoods relative to the sent symbol. None can exceed |noise|^2, so
        # the exponential cannot overflow.
        scores = 2 * offsets @ share.T - (offsets**2).sum(1, keepdims=True)
        chances = np.exp(np.maximum(scores, -60, out=scores), out=scores)
        yield chances / chances.sum(0)


def _entropy(chances: NDArray[np.float32]) -> Any:
    """Returns the entropy in bits over the first axis, averaged along the last axis."""
    return -(chances * np.log2(chances)).sum(0).mean(-1, dtype=float)


def _symbol_rate(points: Points, snr: float) -> float:
    """Returns I(x; y): the bits per symbol, minus the mean entropy of x given y."""
    left = np.mean([_entropy(chances) for chances in _posteriors(points, snr)])
    return max(float(np.log2(len(points)) - left), 0.0)


def _bit_rates(points: Points, snr: float) -> Reals:
    """Returns I(bit; y) for each bit of the label, the most significant first."""
    ones = (np.arange(len(points)) >> np.arange(bits_of(points))[::-1, None] & 1).astype(np.float32)
    left = []
    for chances in _posteriors(points, snr):
        one = np.minimum(ones @ chances, 1)
        left.append(_entropy(np.maximum([one, 1 - one], 1e-30)))
    return np.maximum(1 - np.mean(left, axis=0), 0)


def mutual_information(c: Symbols, snr_db: ArrayLike, channel: ArrayLike | None = None) -> Any:
    """Computes the mutual information I(x; y), which limits the rate of any code.

    The symbols are equally likely, and the receiver knows the channel. The result is an average
    over 2¹⁶ fixed quasi-random noise samples. It is accurate to 0.001 bit if the number of points
    is a power of two up to 256, and to 0.01 bit otherwise.

    Args:
        c: A constellation, or an (M, 2) array of H and V, with any M from 2 to 4096.
        snr_db: Es/N0 in dB, as a number or an array.
        channel: The 2×2 channel matrix H. None is the identity.

    Returns:
        The mutual information in bits per symbol: a float, or an array with the shape of `snr_db`.

    >>> round(float(pmod3d.analysis.mutual_information(pmod3d.constellation(4, 8), 30)), 2)
    5.0
    """
    points = points_of(c, channel, labelled=False)
    return over_snr(lambda snr: _symbol_rate(points, snr), snr_db)


def gmi(
    c: Symbols, snr_db: ArrayLike, channel: ArrayLike | None = None, per_bit: bool = False
) -> Any:
    """Computes the generalised mutual information (GMI), which limits the rate of a binary code.

    The GMI is the sum of I(bit; y) over the bits of the label. It assumes that the decoder gets
    exact LLRs.

    Args:
        c: A constellation, or an (M, 2) array of H and V whose row number is the label. M is a
            power of two from 2 to 256.
        snr_db: Es/N0 in dB, as a number or an array.
        channel: The 2×2 channel matrix H. None is the identity.
        per_bit: Whether to return the terms I(bit; y) instead of their sum. The mean of the terms
            over one stream's bits is the highest code rate for that stream.

    Returns:
        The GMI in bits per symbol: a float, or an array with the shape of `snr_db`. With `per_bit`,
        a further last axis holds the terms, in the order of the LLRs.

    >>> round(float(pmod3d.analysis.gmi(pmod3d.constellation(4, 8), 9.1)), 1)
    3.8
    """
    points = points_of(c, channel)
    combine: Any = np.asarray if per_bit else np.sum
    return over_snr(lambda snr: combine(_bit_rates(points, snr)), snr_db)


def gmi_threshold(
    c: Symbols, code_rate: float | Fraction | str, channel: ArrayLike | None = None
) -> float:
    """Finds the lowest Es/N0 at which the GMI supports a given code rate.

    At that Es/N0, `gmi` equals the code rate times the number of bits per symbol.

    Args:
        c: A constellation, or an (M, 2) array of H and V whose row number is the label. M is a
            power of two from 2 to 256.
        code_rate: The code rate, above 0 and below 1, as a number or a text such as "3/4".
        channel: The 2×2 channel matrix H. None is the identity.

    Returns:
        Es/N0 in dB. It is infinite if the GMI never reaches that rate.

    >>> round(pmod3d.analysis.gmi_threshold(pmod3d.constellation(4, 8), 3 / 4), 1)
    9.1
    """
    try:
        rate = float(Fraction(code_rate) if isinstance(code_rate, str) else code_rate)
    except (ValueError, ZeroDivisionError):
        rate = np.nan
    if not 0 < rate < 1:
        raise InputError(f"code_rate must lie between 0 and 1, not {code_rate}")
    points = points_of(c, channel)
    goal = rate * bits_of(points)
    return crossing_db(lambda snr: _bit_rates(points, snr).sum() - goal, 2e-3)
