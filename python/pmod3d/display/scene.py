"""Computes the points that `sphere_sink` draws. This module needs no Qt."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import constellation, kernels


def directions_of(stokes: NDArray[Any]) -> NDArray[Any]:
    return stokes[:, 1:] / stokes[:, :1]


def usable_stokes(symbols: NDArray[np.complex64]) -> tuple[NDArray[np.complex64], NDArray[Any]]:
    """Returns the rows of (H, V) that are neither silent nor damaged, and their Stokes vectors."""
    size = np.abs(symbols).max(axis=1)
    symbols = symbols[(size > 1e-15) & (size < 1e15)]
    return symbols, kernels.jones_to_stokes(symbols[:, 0], symbols[:, 1])


def _has_crowded_states(c: constellation) -> bool:
    """Whether two states are under about half as far apart as in an even packing."""
    states = c.stokes()[:, 1:]
    cosines = np.einsum("ks,ls->kl", states, states)[np.triu_indices(c.L(), 1)]
    return bool((cosines > 1 - 2 / c.L()).any())


@dataclass(frozen=True)
class Scene:
    """Received symbols, each split into a point on the sphere and a phasor.

    The phasor is the symbol's projection onto its nearest state. A table of points has no states,
    so its phasor is the H component.
    """

    c: constellation
    directions: NDArray[np.float32]
    nearest_states: NDArray[np.intp]
    phasors: NDArray[np.complex128]

    @classmethod
    def of(cls, c: constellation, symbols: NDArray[np.complex64]) -> "Scene":
        """Builds the scene from rows of (H, V), leaving out those with no usable polarization."""
        symbols, stokes = usable_stokes(symbols)
        directions = directions_of(stokes)
        if not c.has_states():
            products = np.einsum("np,mp->nm", symbols, c.points().conj()).real
            nearest = np.argmax(products - c.stokes()[:, 0] / 2, axis=1)
            return cls(c, directions, nearest, symbols[:, 0].astype(complex))
        if _has_crowded_states(c):
            # Only the phase distinguishes crowded states, so the joint detector decides. A wrong
            # state would appear as a phase slip.
            states, _ = kernels.joint_demodulate(c, symbols[:, 0], symbols[:, 1])
            nearest = states.astype(np.intp)
        else:
            nearest = np.argmax(np.einsum("ns,ls->nl", directions, c.stokes()[:, 1:]), axis=1)
        first_phases = c.points()[np.argsort(c.labels())[:: c.N()]]
        phasors = np.sum(first_phases[nearest].conj() * symbols, axis=1)
        return cls(c, directions, nearest, phasors)

    def ideal_directions(self) -> NDArray[Any]:
        stokes = self.c.stokes()
        return directions_of(stokes[stokes[:, 0] > 0])

    def ideal_phasors(self) -> NDArray[np.complex128]:
        if not self.c.has_states():
            return self.c.points()[:, 0]
        return np.exp(2j * np.pi * np.arange(self.c.N()) / self.c.N())
