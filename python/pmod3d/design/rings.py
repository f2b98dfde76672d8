"""Moves rings of N phases over the unit sphere in four dimensions, by gradient descent.

A ring is the N symbols of one polarization state. It is represented by its first symbol, a unit
Jones vector, which holds both the polarization and the phase offset.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize

from .._native import constellation
from ..analysis.labels import hamming_table, phase_step_bits

States = NDArray[np.complex128]
Reals = NDArray[np.float64]
# A cost function maps the table of squared distances to a value, and to the derivative of that
# value with respect to each entry.
Cost = Callable[[Reals], tuple[float, Reals]]


NO_CHANNEL = np.eye(2, dtype=complex)


def phasors(phases: int) -> States:
    return np.exp(2j * np.pi * np.arange(phases) / phases)


def angles_of(states: States) -> tuple[Reals, Reals, Reals]:
    """Returns each state's theta, phi and phase offset, in radians."""
    h, v = states.T
    theta = 2 * np.arctan2(np.abs(v), np.abs(h))
    phi = (np.angle(v) - np.angle(h)) % (2 * np.pi)
    return theta, phi, np.angle(h) + phi / 2


def as_constellation(states: States, phases: int) -> constellation:
    theta, phi, offsets = angles_of(states)
    return constellation.from_angles(theta, phi, phases, offsets)


def _all_points(states: States, phases: int) -> Reals:
    return (states[:, None] * phasors(phases)[:, None]).reshape(-1, 2).view(float)


def squared_distances(states: States, phases: int, channel: States = NO_CHANNEL) -> Reals:
    """Returns the squared distances between symbols, after a channel with a mean gain of 1.

    Entry [l, m, k] is from the first symbol of state l to the symbol k phase steps along state m.
    """
    count, arrived = len(states), states @ channel.T
    energies = (np.abs(arrived) ** 2).sum(1)
    products = (arrived.view(float) @ _all_points(arrived, phases).T).reshape(count, count, phases)
    table = np.maximum((energies[:, None] + energies)[..., None] - 2 * products, 1e-12)
    # A point's distance from itself is set to 8, the largest possible, so it is never the minimum.
    table[np.arange(count), np.arange(count), 0] = 8
    return table


def smallest_distance(states: States, phases: int, channel: States = NO_CHANNEL) -> float:
    return float(np.sqrt(squared_distances(states, phases, channel).min()))


def _unit(flat: Reals) -> tuple[States, Reals]:
    raw = flat.reshape(-1, 4)
    lengths = np.linalg.norm(raw, axis=1, keepdims=True)
    return (raw / lengths).view(complex), lengths


def descend(
    states: States, phases: int, cost: Cost, iterations: int, channel: States = NO_CHANNEL
) -> States:
    def with_gradient(flat: Reals) -> tuple[float, Reals]:
        unit, lengths = _unit(flat)
        value, slopes = cost(squared_distances(unit, phases, channel))
        arrived, slopes = unit @ channel.T, slopes.reshape(len(unit), -1)
        others = (slopes @ _all_points(arrived, phases)).view(complex)
        # Each pair is in the table twice, once from either end.
        pull = (4 * (slopes.sum(1, keepdims=True) * arrived - others) @ channel.conj()).view(float)
        along = unit.view(float)
        return value, ((pull - along * (pull * along).sum(1, keepdims=True)) / lengths).ravel()

    options = {"maxiter": iterations, "ftol": 1e-11, "gtol": 1e-8}
    start = states.view(float).ravel()
    return _unit(minimize(with_gradient, start, jac=True, method="L-BFGS-B", options=options).x)[0]


def crowding(sharpness: float) -> Cost:
    """Returns a cost that is a smooth (log-sum-exp) form of minus the least squared distance."""

    def cost(squared: Reals) -> tuple[float, Reals]:
        least = squared.min()
        shares = np.exp(np.maximum(sharpness * (least - squared), -40))
        return np.log(shares.sum()) / sharpness - least, -shares / shares.sum()

    return cost


def confusion(squared: Reals, snr_db: float) -> Reals:
    """Returns each pair's error probability up to a common factor, by Q(x) ~ exp(-x²/2) / x."""
    exponent = squared * 10 ** (snr_db / 10) / 4
    return np.exp(np.maximum(exponent.min() - exponent, -40)) / np.sqrt(squared)


def error_rate(count: int, phases: int, snr_db: float, floor: float, stiffness: float) -> Cost:
    """Returns a cost: the log of the union bound, plus a penalty on pairs closer than `floor`."""
    wrong_bits = hamming_table(count)[..., None] + phase_step_bits(phases)
    decay = 10 ** (snr_db / 10) / 4

    def cost(squared: Reals) -> tuple[float, Reals]:
        terms = wrong_bits * confusion(squared, snr_db)
        short = np.maximum(1 - squared / floor**2, 0)
        weight = stiffness / count
        value = np.log(terms.sum()) - decay * squared.min() + weight * (short**2).sum()
        return value, -terms * (decay + 0.5 / squared) / terms.sum() - 2 * weight * short / floor**2

    return cost
