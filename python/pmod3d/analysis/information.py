"""Information rates in bits per symbol, for equally likely symbols and a receiver that knows H."""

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
    """Evenly spread samples of noise at N0 = 1. They never change, so the rates are smooth."""
    from scipy.stats import qmc  # slow to import

    with _FIRST_USE:
        uniform = qmc.Sobol(4, seed=0).random_base2(_SAMPLE_BITS) + 2.0**-31
    return (ndtri(uniform) / np.sqrt(2)).astype(np.float32)


def _posteriors(points: Points, snr: float) -> Iterator[NDArray[np.float32]]:
    """For each point sent, the chance of every point at each of some noise samples."""
    places = coordinates(points) * np.sqrt(min(snr, 1e20))
    for sent, share in zip(places, np.array_split(_noise(), len(points)), strict=True):
        offsets = (places - sent).astype(np.float32)
        # The symbol sent scores 0, and no other can score more than |noise|^2.
        scores = 2 * offsets @ share.T - (offsets**2).sum(1, keepdims=True)
        chances = np.exp(np.maximum(scores, -60, out=scores), out=scores)
        yield chances / chances.sum(0)


def _entropy(chances: NDArray[np.float32]) -> Any:
    """Over the first axis, as the mean along the last."""
    return -(chances * np.log2(chances)).sum(0).mean(-1, dtype=float)


def _symbol_rate(points: Points, snr: float) -> float:
    """The bits sent, less the mean entropy that is left of the symbol."""
    left = np.mean([_entropy(chances) for chances in _posteriors(points, snr)])
    return max(float(np.log2(len(points)) - left), 0.0)


def _bit_rates(points: Points, snr: float) -> Reals:
    """Likewise for each bit alone, the most significant first."""
    ones = (np.arange(len(points)) >> np.arange(bits_of(points))[::-1, None] & 1).astype(np.float32)
    left = []
    for chances in _posteriors(points, snr):
        one = np.minimum(ones @ chances, 1)
        left.append(_entropy(np.maximum([one, 1 - one], 1e-30)))
    return np.maximum(1 - np.mean(left, axis=0), 0)


def mutual_information(c: Symbols, snr_db: ArrayLike, channel: ArrayLike | None = None) -> Any:
    """I(x; y): what the best code over whole symbols could carry.

    In bits per symbol, over 2¹⁶ fixed quasi-random noise samples, which are good to 0.001 bit
    where the number of points is a power of two up to 256, and otherwise to 0.01.

    >>> round(float(pmod3d.analysis.mutual_information(pmod3d.constellation(4, 8), 30)), 2)
    5.0
    """
    points = points_of(c, channel, labelled=False)
    return over_snr(lambda snr: _symbol_rate(points, snr), snr_db)


def gmi(
    c: Symbols, snr_db: ArrayLike, channel: ArrayLike | None = None, per_bit: bool = False
) -> Any:
    """The sum of I(bit; y) over the label: what a binary code could carry on exact LLRs.

    In bits per symbol. With `per_bit` it gives the terms of that sum along a last axis, in the
    order of the LLRs. Their mean over one stream's bits is the highest code rate for that stream.

    >>> round(float(pmod3d.analysis.gmi(pmod3d.constellation(4, 8), 9.1)), 1)
    3.8
    """
    points = points_of(c, channel)
    combine: Any = np.asarray if per_bit else np.sum
    return over_snr(lambda snr: combine(_bit_rates(points, snr)), snr_db)


def gmi_threshold(
    c: Symbols, code_rate: float | Fraction | str, channel: ArrayLike | None = None
) -> float:
    """The Es/N0 in dB at which `gmi` reaches code_rate times the bits; infinite if it cannot.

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
