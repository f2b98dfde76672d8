"""Converts angles or Stokes vectors into states: rows of theta, phi and phase offset."""

import math
import warnings

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError

Reals = NDArray[np.float64]

# An angle may exceed pi or 2 pi by this much, to allow for rounded values such as 3.142.
_ROUNDED_PI = 0.005
# Measured Stokes vectors may differ in length by this fraction, which is under 0.1 dB.
_EQUAL_ENOUGH = 0.02
RINGS_ADVICE = (
    "States all have one amplitude. For amplitude rings, give each symbol as a point under the "
    "header h_re,h_im,v_re,v_im: kernels.stokes_to_jones makes them"
)


def lengths_of(vectors: Reals) -> Reals:
    return np.asarray(np.hypot.reduce(np.abs(vectors), axis=1))


def have_one_length(vectors: Reals) -> bool:
    """Whether all rows have the same nonzero length, allowing for the rounding of their digits."""
    digits = next((d for d in range(1, 4) if np.allclose(vectors, vectors.round(d), 0, 1e-7)), 9)
    # The allowance is half of the last decimal place, but at most 5% of the longest vector. So
    # whole numbers, and values that are small beside their last digit, count as nearly exact.
    slack = min(0.5 * 10.0**-digits, 0.05 * float(lengths_of(vectors).max()))
    longest = lengths_of(np.maximum(np.abs(vectors) - slack, 0)).max()
    shortest = lengths_of(np.abs(vectors) + slack).min()
    return bool(vectors.any(axis=1).all() and longest <= (1 + _EQUAL_ENOUGH) * shortest)


def unequal_length(vectors: Reals, lines: list[int]) -> str:
    """Returns an error message that names the row whose length is farthest from the median."""
    lengths = lengths_of(vectors)
    usual = np.median(lengths)
    odd = np.abs(lengths - usual).argmax()
    return f"line {lines[odd]}: its vector has the length {lengths[odd]:.3g}, and most {usual:.3g}"


def from_stokes(vectors: Reals, lines: list[int], offsets: Reals | None = None) -> Reals:
    """Converts rows of (S1, S2, S3) into states, and refuses vectors of unequal length."""
    if not have_one_length(vectors):
        raise InputError(f"{unequal_length(vectors, lines)}. {RINGS_ADVICE}")
    s1, s2, s3 = vectors.T
    theta, phi = np.arctan2(np.hypot(s2, s3), s1), np.arctan2(s3, s2)
    return np.column_stack([theta, phi, 0 * s1 if offsets is None else offsets])


def from_angles(path: str, angles: Reals, lines: list[int]) -> Reals:
    """Checks rows of (theta, phi, offset) in radians, and refuses angles that look like degrees."""
    for line, theta in zip(lines, angles[:, 0], strict=True):
        if not -_ROUNDED_PI <= theta <= math.pi + _ROUNDED_PI:
            raise InputError(f"line {line}: theta must be 0 to pi radians, not {theta:g}")
    for name, column in zip(("phi", "offset"), angles.T[1:], strict=True):
        largest = np.abs(column).argmax()
        if abs(column[largest]) <= 2 * math.pi + _ROUNDED_PI:
            continue
        where = f"line {lines[largest]}: {name} is {column[largest]:g}"
        # An angle above 2 pi may be in radians, as in a spiral that winds round the sphere many
        # times. But such angles would not all be round numbers.
        if np.allclose(4 * column, np.round(4 * column), 0, 1e-6):
            raise InputError(f"{where}, which looks like degrees. Give all angles in radians")
        warnings.warn(f"{path}, {where}, over a whole turn, and is read as radians", stacklevel=1)
    return np.column_stack([np.clip(angles[:, 0], 0, math.pi), angles[:, 1:]])
