"""Union bounds on the bit error rate of the joint receiver, which knows the channel H.

With M symbols of b bits each, and D(x, x') the number of bits in which two labels differ:

    BER <= 1 / (M b) * sum over x, x' of D(x, x') Q(|H (x - x')| / sqrt(2 N0))
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import ndtr, owens_t

from .._native import constellation
from ..errors import InputError
from .geometry import Points, Reals, Symbols, bits_of, distance_table, points_of
from .labels import hamming_table, phase_step_bits
from .snr import crossing_db, over_snr

# `GramBound` ignores a pair whose squared distance over N0 exceeds the nearest pair's by this much.
# A pair's error probability falls as exp(-excess / 4).
_NEGLIGIBLE_EXCESS = 100


class BoundTerms(NamedTuple):
    """The BER from errors in the phase alone, the state alone, and both. The sum is a bound."""

    signal: Any
    polsk: Any
    joint: Any


def _pairwise_sum(
    points: Points, pairs: NDArray[np.bool_] | None = None
) -> Callable[[float], float]:
    """The union bound over the chosen pairs, as a function of the Es/N0 ratio."""
    weights = hamming_table(len(points)) * 2 / (len(points) * bits_of(points))
    upper = np.triu(np.ones(weights.shape, bool) if pairs is None else pairs, 1)
    weights, distances = weights[upper], distance_table(points)[upper]
    return lambda snr: float(weights @ ndtr(-distances * np.sqrt(snr / 2)))


def union_bound(c: Symbols, snr_db: ArrayLike, channel: ArrayLike | None = None) -> Any:
    """Computes the union bound on the bit error rate of the joint receiver.

    The bound is the sum of D(x, x′) Q(‖Hx − Hx′‖ / √(2 N0)) over all ordered pairs of symbols,
    divided by M b. Here M is the number of symbols, b is the number of bits per symbol, and
    D(x, x′) is the number of bits in which two labels differ.

    Args:
        c: A constellation, or an (M, 2) array of H and V whose row number is the label. M is a
            power of two from 2 to 256.
        snr_db: Es/N0 in dB, as a number or an array.
        channel: The 2×2 channel matrix H. None is the identity.

    Returns:
        The bound on the BER: a float, or an array with the shape of `snr_db`.

    >>> f"{pmod3d.analysis.union_bound(pmod3d.constellation(4, 8), 17.52):.0e}"
    '1e-05'
    """
    return over_snr(_pairwise_sum(points_of(c, channel)), snr_db)


class GramBound:
    """Evaluates the union bound quickly for many channels, each given as H^H H / N0."""

    def __init__(self, c: Symbols) -> None:
        points = points_of(c)
        first, second = np.triu_indices(len(points), 1)
        h, v = (points[first] - points[second]).T
        cross = 2 * h.conj() * v
        # In most constellations many pairs have the same difference, so equal terms are merged.
        terms = np.column_stack([abs(h) ** 2, abs(v) ** 2, cross.real, -cross.imag]).round(6)
        distinct, which = np.unique(terms + 0.0, axis=0, return_inverse=True)
        weights = hamming_table(len(points))[first, second] * 2 / (len(points) * bits_of(points))
        self._terms = distinct.astype(np.float32)
        self._weights = np.bincount(which.ravel(), weights).astype(np.float32)

    def __call__(self, gram: Points) -> float:
        parts = [gram[0, 0].real, gram[1, 1].real, gram[0, 1].real, gram[0, 1].imag]
        squares = np.maximum(np.einsum("pk,k", self._terms, parts), 0)
        # The farther pairs add less than a millionth of what the nearest one does.
        near = squares < squares.min() + _NEGLIGIBLE_EXCESS
        return float(np.sum(self._weights[near] * ndtr(-np.sqrt(squares[near] / 2))))


def label_bounds(c: constellation) -> tuple[Callable[[float], float], Callable[[float], float]]:
    """Returns the union bounds on the BER of the sphere bits and of the phase bits.

    Each bound is a function of Es/N0 as a linear ratio.
    """
    distances = distance_table(points_of(c))

    def bound(labels: NDArray[np.int64], bits: int) -> Callable[[float], float]:
        weights = hamming_table(len(labels))[np.ix_(labels, labels)] / (len(labels) * bits)
        return lambda snr: float(np.vdot(weights, ndtr(-distances * np.sqrt(snr / 2))))

    sphere, phase = np.divmod(c.labels(), c.N())
    return bound(sphere, c.sphere_bits()), bound(phase, c.phase_bits())


def _psk_wrong_bits(phases: int, snr: Reals) -> Reals:
    """The exact mean number of wrong bits in a Gray-labelled PSK symbol, for each Es/N0 ratio."""
    edges = (2 * np.arange(phases // 2) + 1) * np.pi / phases
    height = np.sqrt(2 * snr)[:, None] * np.sin(edges)
    # The probability that noise rotates the phase past each decision boundary, in one direction.
    beyond = ndtr(-height) / 2 + owens_t(height, 1 / np.tan(edges))
    return 2 * beyond @ np.diff(phase_step_bits(phases)[: phases // 2 + 1])


def union_bound_terms(
    c: Symbols, snr_db: ArrayLike, channel: ArrayLike | None = None
) -> BoundTerms:
    """Splits the bound on the BER into three terms, by which part of the symbol is wrong.

    The phase term is the exact bit error rate of Gray-labelled PSK. In a coded packing, adjacent
    phases may differ in several bits, so its phase term is a union bound like the other two.

    Args:
        c: A constellation with states and phases. A table of points is refused.
        snr_db: Es/N0 in dB, as a number or an array.
        channel: The 2×2 channel matrix H. None is the identity.

    Returns:
        A named tuple `(signal, polsk, joint)`, whose sum bounds the BER. `signal` counts errors in
        the phase alone, `polsk` errors in the polarization state alone, and `joint` errors in both.
        Each is a float, or an array with the shape of `snr_db`.

    >>> signal, polsk, joint = pmod3d.analysis.union_bound_terms(pmod3d.constellation(4, 8), 17.52)
    >>> f"{signal + polsk + joint:.0e}"
    '1e-05'
    """
    if not (isinstance(c, constellation) and c.has_states()):
        raise InputError("the three terms need a constellation, with its states and phases")
    points, phases = points_of(c, channel), c.N()
    state, phase = np.divmod(c.labels(), phases)
    other_state, other_phase = state[:, None] != state, phase[:, None] != phase
    gains = (np.abs(points[phase == 0]) ** 2).sum(1)

    def gray_psk(snr: float) -> float:
        return float(_psk_wrong_bits(phases, gains * snr).mean() / bits_of(points))

    # A coded packing's phases have no Gray labels, so the exact PSK formula does not apply.
    signal = _pairwise_sum(points, ~other_state) if c.packing() == "coded" else gray_psk
    return BoundTerms(
        over_snr(signal, snr_db),
        over_snr(_pairwise_sum(points, other_state & ~other_phase), snr_db),
        over_snr(_pairwise_sum(points, other_state & other_phase), snr_db),
    )


def required_snr(c: Symbols, ber: float = 1e-5, channel: ArrayLike | None = None) -> float:
    """Finds the Es/N0 at which `union_bound` falls to a given bit error rate.

    Args:
        c: A constellation, or an (M, 2) array of H and V whose row number is the label. M is a
            power of two from 2 to 256.
        ber: The target bit error rate, above 0 and below 0.5.
        channel: The 2×2 channel matrix H. None is the identity.

    Returns:
        Es/N0 in dB. It is infinite if the bound never falls that low, as when the channel maps two
        symbols onto one point.

    >>> round(pmod3d.analysis.required_snr(pmod3d.constellation(4, 8)), 1)
    17.5
    """
    if not 0 < ber < 0.5:
        raise InputError(f"ber must lie between 0 and 0.5, not {ber}")
    return bound_crossing_db(_pairwise_sum(points_of(c, channel)), ber)


def bound_crossing_db(bound: Callable[[float], float], ber: float) -> float:
    """Returns the Es/N0 in dB at which `bound`, a function of linear Es/N0, equals `ber`."""
    return crossing_db(lambda snr: np.log(ber) - np.log(max(bound(snr), 5e-324)), 1e-6)
