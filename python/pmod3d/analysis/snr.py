"""Evaluates a metric over Es/N0 values in dB, and finds the Es/N0 that meets a goal."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from ..errors import InputError

# The search range. It is far wider than any link needs, and ends before the noise is lost to the
# rounding of doubles.
LOWEST_DB, HIGHEST_DB = -100.0, 120.0


def over_snr(figure: Callable[[float], Any], snr_db: ArrayLike) -> Any:
    """Calls `figure` with each value of `snr_db`, converted to a linear ratio.

    A number gives a float, and an array gives an array of the same shape. If `figure` itself
    returns an array, that array's axis comes last.
    """
    decibels = np.asarray(snr_db, float)
    if np.isnan(decibels).any():
        raise InputError("snr_db must be a number, not NaN")
    ratios = 10 ** (np.clip(decibels, -300, 300) / 10)
    values = np.array([figure(float(ratio)) for ratio in ratios.flat])
    values = values.reshape(decibels.shape + values.shape[1:])
    return values if values.ndim else float(values)


def crossing_db(surplus: Callable[[float], float], tolerance: float) -> float:
    """Returns the Es/N0 in dB at which `surplus` crosses 0, or ±infinity if it never does.

    `surplus` is an increasing function of Es/N0 as a linear ratio. `tolerance` is in dB.
    """
    known: dict[float, float] = {}

    def at(decibels: float) -> float:
        if decibels not in known:
            known[decibels] = surplus(10 ** (decibels / 10))
        return known[decibels]

    low, high = 0.0, 10.0
    while at(high) < 0:
        if high >= HIGHEST_DB:
            return np.inf
        low, high = high, high + 10
    while at(low) > 0:
        if low <= LOWEST_DB:
            return -np.inf
        low, high = low - 10, low
    return float(brentq(at, low, high, xtol=tolerance))
