"""Es/N0 as the analysis takes it, and the search for the Es/N0 that meets a goal."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from ..errors import InputError

# Far beyond any link, and short of where doubles lose the noise.
LOWEST_DB, HIGHEST_DB = -100.0, 120.0


def over_snr(figure: Callable[[float], Any], snr_db: ArrayLike) -> Any:
    """figure(Es/N0 as a ratio): a float for a number, and an array for an array.

    If the figure is itself an array, its axis comes last.
    """
    decibels = np.asarray(snr_db, float)
    if np.isnan(decibels).any():
        raise InputError("snr_db must be a number, not NaN")
    ratios = 10 ** (np.clip(decibels, -300, 300) / 10)
    values = np.array([figure(float(ratio)) for ratio in ratios.flat])
    values = values.reshape(decibels.shape + values.shape[1:])
    return values if values.ndim else float(values)


def crossing_db(surplus: Callable[[float], float], tolerance: float) -> float:
    """Where a rising function of the Es/N0 ratio passes 0, in dB; infinite if it never does."""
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
