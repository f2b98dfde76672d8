"""How fast belief propagation converges on a base graph that is lifted without bound.

This is the reciprocal channel approximation. A message is the SNR of a binary
Gaussian channel. Columns add SNRs. Rows add reciprocals: the SNRs whose capacities are 1 minus
theirs.
"""

import functools
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

_LEAST_SNR, _MOST_SNR = 1e-7, 15.0
# A column whose messages add up to this SNR is wrong about once in 1e8 times.
_DECODED_SNR = 15.0
# Reciprocals are looked up by the upper bits of a float.
_DROPPED_BITS = 12


@functools.cache
def _capacities() -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The logarithms of some SNRs, and the log-odds of their capacities."""
    snrs = np.geomspace(_LEAST_SNR, _MOST_SNR, 2000)[:, None]
    noise = np.linspace(-14, 14, 2801)
    weights = np.exp(-(noise**2) / 2)
    llrs = 4 * snrs + np.sqrt(8 * snrs) * noise
    lost = np.logaddexp(0, -llrs) @ weights / weights.sum() / np.log(2)
    return np.log(snrs[:, 0]), np.log((1 - lost) / lost)


def shannon_limit(rate: float) -> float:
    """The SNR at which a binary Gaussian channel carries `rate`."""
    log_snrs, odds = _capacities()
    return float(np.exp(np.interp(np.log(rate / (1 - rate)), odds, log_snrs)))


@functools.cache
def _reciprocal_table() -> Floats:
    log_snrs, odds = _capacities()
    cells = np.arange(np.float32(1e30).view(np.int32) >> _DROPPED_BITS, dtype=np.int32)
    middles = ((2 * cells + 1) << (_DROPPED_BITS - 1)).view(np.float32)
    its_odds = np.interp(np.log(middles), log_snrs, odds)
    return np.exp(np.interp(-its_odds, odds, log_snrs)).astype(np.float32)


def _reciprocal(snrs: Floats) -> Floats:
    return _reciprocal_table().take(snrs.view(np.int32) >> _DROPPED_BITS, mode="clip")


@dataclass(frozen=True)
class Shape:
    """The first columns are not sent. Each row after the core has a further column of its own."""

    punctured_columns: int
    core_rows: int


def iterations_needed(graphs: NDArray[np.bool_], shape: Shape, snr: float, most: int) -> Floats:
    """For each of a stack of graphs, with a fraction. It is infinite if `most` do not suffice."""
    edges = graphs.astype(np.float32)
    channel = np.full(graphs.shape[2], snr, np.float32)
    channel[: shape.punctured_columns] = 0
    own_columns = np.zeros((graphs.shape[1], 1), np.float32)
    own_columns[shape.core_rows :] = _reciprocal(channel[-1:])

    needed = np.full(len(graphs), np.inf, np.float32)
    to_columns = np.zeros_like(edges)
    beliefs = channel + to_columns.sum(1, keepdims=True)
    for done in range(most):
        before = beliefs[:, 0].min(1)
        to_rows = edges * _reciprocal(beliefs - to_columns)
        to_columns = edges * _reciprocal(own_columns + to_rows.sum(2, keepdims=True) - to_rows)
        beliefs = channel + to_columns.sum(1, keepdims=True)
        after = beliefs[:, 0].min(1)
        arrived = (after >= _DECODED_SNR) & np.isinf(needed)
        needed[arrived] = done + (_DECODED_SNR - before[arrived]) / (after - before)[arrived]
        if done > needed.min() + 2:  # the others cannot win
            break
    return needed


def threshold(graph: NDArray[np.bool_], shape: Shape, iterations: int) -> float:
    """The least SNR at which so many iterations suffice."""
    low, high = 0.05, 10.0
    while high / low > 1.0005:
        middle = float(np.sqrt(low * high))
        if np.isfinite(iterations_needed(graph[None], shape, middle, iterations)[0]):
            high = middle
        else:
            low = middle
    return high
