"""Information rates in bits a symbol, for equally likely symbols and a receiver that knows H."""

import functools
import threading
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtri

from ..errors import InputError
from .geometry import Points, Symbols, bits_of, coordinates, points_of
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


def _rate(points: Points, snr: float, bitwise: bool) -> float:
    """The bits sent, less the mean entropy that is left of the symbol, or of each bit alone."""
    bits, noise = bits_of(points), _noise()
    places = coordinates(points) * np.sqrt(min(snr, 1e20))
    ones = ((np.arange(len(points)) >> np.arange(bits)[:, None]) & 1).astype(np.float32)
    left = 0.0
    for sent, share in zip(places, np.split(noise, len(points)), strict=True):
        offsets = (places - sent).astype(np.float32)
        # The symbol sent scores 0, and no other can score more than |noise|^2.
        scores = 2 * offsets @ share.T - (offsets**2).sum(1, keepdims=True)
        chances = np.exp(np.maximum(scores, -60, out=scores), out=scores)
        chances /= chances.sum(0)
        if bitwise:
            one = np.minimum(ones @ chances, 1)
            chances = np.maximum([one, 1 - one], 1e-30)
        left -= float((chances * np.log2(chances)).sum())
    return max(bits - left / len(noise), 0.0)


def mutual_information(c: Symbols, snr_db: ArrayLike, channel: ArrayLike | None = None) -> Any:
    """I(x; y): what the best code over whole symbols could carry.

    In bits a symbol, over 2¹⁶ fixed quasi-random noise samples, which are good to 0.001 bit.

    >>> round(float(pmod3d.analysis.mutual_information(pmod3d.constellation(4, 8), 30)), 2)
    5.0
    """
    points = points_of(c, channel)
    return over_snr(lambda snr: _rate(points, snr, bitwise=False), snr_db)


def gmi(c: Symbols, snr_db: ArrayLike, channel: ArrayLike | None = None) -> Any:
    """The sum of I(bit; y) over the label: what a binary code could carry on exact LLRs.

    In bits a symbol.

    >>> round(float(pmod3d.analysis.gmi(pmod3d.constellation(4, 8), 9.1)), 1)
    3.8
    """
    points = points_of(c, channel)
    return over_snr(lambda snr: _rate(points, snr, bitwise=True), snr_db)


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
    return crossing_db(lambda snr: _rate(points, snr, bitwise=True) - goal, 2e-3)
