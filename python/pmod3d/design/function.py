"""The designers of the shipped packings, for a user's own channel and SNR."""

import math
import numbers

import numpy as np
from numpy.typing import ArrayLike

from .._native import constellation
from ..analysis import gmi_threshold, union_bound
from ..analysis.geometry import points_of
from ..analysis.schemes import CODED_MODES
from ..errors import InputError
from . import coded, optimized, rings
from .rings import NO_CHANNEL, States

_LOWEST_SNR_DB, _HIGHEST_SNR_DB = -20, 60
# Above this, the union bound says little of the BER.
_HIGHEST_BOUND = 0.3


def _for_gmi(mode: constellation, snr_db: float | None, channel: States, seed: int) -> States:
    size = mode.L(), mode.N()
    if snr_db is None:
        shipped = constellation(*size, "coded" if size in CODED_MODES else "optimized")
        rate = 2 / 3 if mode.bits_per_symbol() <= 6 else 3 / 4
        snr_db = min(gmi_threshold(shipped, rate, channel), _HIGHEST_SNR_DB)
    return coded.design_for(*size, coded.Goal(snr_db, channel), seed).points()


def _for_ber(
    mode: constellation, snr_db: float | None, channel: States | None, seed: int
) -> constellation:
    """The designer aims at a BER, so a first design shows which one this SNR allows."""
    first = optimized.design(mode.L(), mode.N(), seed, channel)
    if snr_db is None:
        return first
    bound = union_bound(first, snr_db, channel)
    if bound > _HIGHEST_BOUND:
        raise InputError(
            f"at this snr_db the union bound of {mode.mode()} is {bound:.2g}, which says little of "
            "its BER. Give a higher SNR, or for use with a code the goal 'gmi'"
        )
    second = optimized.design(mode.L(), mode.N(), seed, channel, max(bound, 1e-100))
    return second if union_bound(second, snr_db, channel) < bound else first


def optimize(
    mode: str,
    goal: str = "gmi",
    snr_db: float | None = None,
    channel: ArrayLike | None = None,
    seed: int = 0,
) -> constellation:
    """A packing of the mode "LxN" for the 2x2 matrix `channel`. Every symbol has an energy of 1.

    - `goal="gmi"` is for use with a binary code: it seeks the highest GMI at the Es/N0 `snr_db`. By
      default that is where the shipped packing could carry a code rate of 2/3 on this channel, or
      3/4 beyond 64 points. From 4x4 to 64x4, the bits no longer split into a sphere label and a
      phase label, so the result is a table of points, with the mode Mx1.
    - `goal="ber"` is for use without a code: it seeks the lowest union bound at `snr_db`, or by
      default the least SNR for a bound of 1e-5.

    The search begins at random, so another `seed` may do a little better. Up to 64 points it takes
    under a minute, and beyond that up to several. The packing suits only this channel: it does not
    follow a polarization that turns ahead of the loss.

    >>> H = pmod3d.channel_matrix(pdl_db=10)
    >>> both = pmod3d.constellation(2, 4), pmod3d.optimize("2x4", "ber", channel=H)
    >>> [round(pmod3d.analysis.required_snr(c, channel=H)) for c in both]
    [22, 18]
    """
    if not isinstance(mode, str):
        raise TypeError(f'mode must be a text such as "16x4", not {mode!r}')
    if goal not in ("gmi", "ber"):
        raise InputError(f"goal must be 'gmi' or 'ber', not {goal!r}")
    if not isinstance(seed, numbers.Integral) or seed < 0:
        raise InputError(f"seed must be a whole number from 0 on, not {seed!r}")
    if not (snr_db is None or isinstance(snr_db, numbers.Real)):
        raise TypeError(f"snr_db must be one number, not {snr_db!r}")
    paper = constellation(mode)

    # The designers take a channel with a mean gain of 1, so its gain moves to the SNR.
    matrix, gain = NO_CHANNEL, 1.0
    if channel is not None:
        points_of(paper, channel)  # This refuses what is no 2x2 matrix.
        gain = float(np.linalg.norm(channel)) / math.sqrt(2)
        if not 0 < gain < math.inf:
            raise InputError("channel must not be all zeros")
        matrix = np.asarray(channel, complex) / gain
    if snr_db is not None:
        snr_db += 20 * math.log10(gain)
        if not _LOWEST_SNR_DB <= snr_db <= _HIGHEST_SNR_DB:
            raise InputError(
                f"snr_db with the channel's gain must be {_LOWEST_SNR_DB} to {_HIGHEST_SNR_DB} dB, "
                f"not {snr_db:g}"
            )

    if goal == "ber":
        return _for_ber(paper, snr_db, None if channel is None else matrix, seed)
    points = _for_gmi(paper, snr_db, matrix, seed)
    if (paper.L(), paper.N()) in CODED_MODES:
        return constellation.from_points(points)
    return rings.as_constellation(points[:: paper.N()], paper.N())
