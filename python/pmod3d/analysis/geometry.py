"""Metrics that depend only on the positions of the symbols: minimum distance and PAPR."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.spatial.distance import pdist, squareform

from ..errors import InputError

Points = NDArray[np.complex128]
Reals = NDArray[np.float64]
# A constellation, or an (M, 2) array of H and V whose row number is the label.
Symbols = Any


_MOST_UNLABELLED_POINTS = 4096


def points_of(c: Symbols, channel: ArrayLike | None = None, labelled: bool = True) -> Points:
    """Returns the symbols at the channel's output, without noise, as an (M, 2) array.

    The symbols enter the channel at unit mean energy. If `labelled`, each row number is a bit
    label, so M must be a power of two.
    """
    points = np.array(c.points() if hasattr(c, "points") else c, complex)
    counts: Any = 2 ** np.arange(1, 9) if labelled else range(2, _MOST_UNLABELLED_POINTS + 1)
    if points.ndim != 2 or points.shape[1] != 2 or len(points) not in counts:
        allowed = f"{'a power of two ' * labelled}from 2 to {counts[-1]}"
        raise InputError(f"points must have the shape (M, 2), M {allowed}, not {points.shape}")
    if not np.isfinite(points).all() or not points.any():
        raise InputError("points must be finite, and not all zero")
    if not hasattr(c, "points"):
        points /= np.abs(points).max()
        points /= np.sqrt(np.sum(np.abs(points) ** 2) / len(points))
    if channel is None:
        return points
    matrix = np.asarray(channel, complex)
    if matrix.shape != (2, 2) or not np.isfinite(matrix).all():
        advice = ". For a frame's, give np.reshape(frame.channel, (2, 2))" * (matrix.shape == (4,))
        raise InputError(
            "channel must be a 2x2 matrix of finite numbers, "
            f"and has the shape {matrix.shape}{advice}"
        )
    return points @ matrix.T


def bits_of(points: Points) -> int:
    return len(points).bit_length() - 1


def coordinates(points: Points) -> Reals:
    """The four real coordinates of each point."""
    return np.hstack([points.real, points.imag])


def distance_table(points: Points) -> Reals:
    return squareform(pdist(coordinates(points)))


def min_distance(c: Symbols, channel: ArrayLike | None = None) -> float:
    """Computes the minimum Euclidean distance ‖Hx − Hx′‖ between two different symbols.

    Args:
        c: A constellation, or an (M, 2) array of H and V, with any M from 2 to 4096.
        channel: The 2×2 channel matrix H. None is the identity.

    Returns:
        The distance at the channel's output, for symbols that are sent with unit mean energy.

    >>> round(pmod3d.analysis.min_distance(pmod3d.constellation(2, 4)), 3)
    1.414
    """
    return float(pdist(coordinates(points_of(c, channel, labelled=False))).min())


def papr_db(c: Symbols) -> tuple[float, float]:
    """Computes the peak-to-average power ratio of the symbols, before pulse shaping.

    Args:
        c: A constellation, or an (M, 2) array of H and V, with any M from 2 to 4096.

    Returns:
        The ratios on H and on V, in dB. A polarization that carries no power gives NaN.

    >>> round(pmod3d.analysis.papr_db(pmod3d.constellation(4, 8))[0])
    3
    """
    power = np.abs(points_of(c, labelled=False)) ** 2
    h, v = (10 * np.log10(max(p.max() / p.mean(), 1)) if p.any() else np.nan for p in power.T)
    return float(h), float(v)
