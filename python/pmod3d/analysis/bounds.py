"""Upper bounds on the bit error rate of the joint receiver that knows H."""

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

# Of a squared distance over N0. A pair's error rate falls as exp(-excess / 4).
_NEGLIGIBLE_EXCESS = 100


class BoundTerms(NamedTuple):
    """Their sum bounds the BER."""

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
    """The sum of (wrong bits) Q(|Hx - Hx'| / sqrt(2 N0)) over all pairs, per bit sent.

    >>> f"{pmod3d.analysis.union_bound(pmod3d.constellation(4, 8), 17.52):.0e}"
    '1e-05'
    """
    return over_snr(_pairwise_sum(points_of(c, channel)), snr_db)


class GramBound:
    """The union bound for many channels, each given as H^H H over the noise's variance."""

    def __init__(self, c: Symbols) -> None:
        points = points_of(c)
        first, second = np.triu_indices(len(points), 1)
        h, v = (points[first] - points[second]).T
        cross = 2 * h.conj() * v
        # Most constellations have the same few differences over and over.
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
    """The union bounds on the BER of the sphere's bits and of the phase's, by the Es/N0 ratio."""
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
    # The chance that noise turns the phase past an edge, to one side.
    beyond = ndtr(-height) / 2 + owens_t(height, 1 / np.tan(edges))
    return 2 * beyond @ np.diff(phase_step_bits(phases)[: phases // 2 + 1])


def union_bound_terms(
    c: Symbols, snr_db: ArrayLike, channel: ArrayLike | None = None
) -> BoundTerms:
    """The bound split by what is wrong: only the phase (exact), only the state, or both.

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

    # A coded packing's phases have no Gray labels, and so only a bound.
    signal = _pairwise_sum(points, ~other_state) if c.packing() == "coded" else gray_psk
    return BoundTerms(
        over_snr(signal, snr_db),
        over_snr(_pairwise_sum(points, other_state & ~other_phase), snr_db),
        over_snr(_pairwise_sum(points, other_state & other_phase), snr_db),
    )


def required_snr(c: Symbols, ber: float = 1e-5, channel: ArrayLike | None = None) -> float:
    """The Es/N0 in dB at which `union_bound` falls to `ber`; infinite if H merges symbols.

    >>> round(pmod3d.analysis.required_snr(pmod3d.constellation(4, 8)), 1)
    17.5
    """
    if not 0 < ber < 0.5:
        raise InputError(f"ber must lie between 0 and 0.5, not {ber}")
    return bound_crossing_db(_pairwise_sum(points_of(c, channel)), ber)


def bound_crossing_db(bound: Callable[[float], float], ber: float) -> float:
    return crossing_db(lambda snr: np.log(ber) - np.log(max(bound(snr), 5e-324)), 1e-6)
