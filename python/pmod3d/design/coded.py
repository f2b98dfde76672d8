"""Designs a packing for use with a binary code, as the "coded" packings are.

Each is L states times four phases, with a bit pattern for every symbol. Four bits of a pattern
begin as the signs of the four real coordinates, and the others pick the coordinates' sizes.
Gradient ascent on the GMI then moves the states, and their other phases with them. The same ascent
serves `optimize` for other modes, whose labels stay those of a shipped packing.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from .._native import constellation
from ..analysis.labels import gray
from ..analysis.schemes import CODED_MODES, UNCODED_PACKINGS
from ..channel_model import random_unitary
from .rings import NO_CHANNEL, States, phasors

PHASES = 4
SIGN_BITS = 4
STARTS = 6
FINALISTS = 3

Patterns = NDArray[np.int64]


@dataclass(frozen=True)
class Packing:
    states: States
    # For each state and step of the phase.
    patterns: Patterns
    # Whether a step of the phase only permutes and flips the bits, so that all phases fare alike.
    is_symmetric: bool = True

    def points(self) -> States:
        """In the order of their patterns."""
        return _symbols(self.states, self.patterns.shape[1])[np.argsort(self.patterns.ravel())]


class Goal(NamedTuple):
    snr_db: float
    channel: States = NO_CHANNEL


def quarter_rotations(bits: int) -> Iterator[Patterns]:
    """What a quarter turn may do to the bits that pick the sizes: swap pairs, and flip others."""
    values = np.arange(1 << bits)
    digits = values[:, None] >> np.arange(bits) & 1
    for swaps in range(bits // 2 + 1):
        order = [bit ^ 1 if bit < 2 * swaps else bit for bit in range(bits)]
        swapped = digits[:, order] @ (1 << np.arange(bits))
        for flips in range(bits - 2 * swaps + 1):
            yield swapped ^ ((1 << flips) - 1 << 2 * swaps)


def random_start(pairing: Patterns, rng: np.random.Generator) -> Packing:
    """The states are the symbols whose H lies in the first quadrant."""
    sizes = np.abs(rng.normal(size=(len(pairing), 2, 2)))
    # A quarter turn swaps each polarization's two coordinates.
    sizes += sizes[pairing, :, ::-1] + 0.1 * rng.random(sizes.shape)
    orthants = np.array([[1, 1, re, im] for re in (1, -1) for im in (1, -1)])
    states = (sizes.reshape(-1, 1, 4) * orthants).reshape(-1, 4).view(complex)
    size_bits = np.repeat(np.arange(len(pairing)), len(orthants))
    states /= np.linalg.norm(states, axis=1, keepdims=True)
    signs = (_symbols(states, PHASES).view(float) < 0) @ (1 << np.arange(SIGN_BITS)[::-1])
    rotated_bits = np.transpose([size_bits, pairing[size_bits]] * 2)
    return Packing(states, signs.reshape(-1, PHASES) * len(pairing) + rotated_bits)


def _symbols(states: States, phases: int) -> States:
    return (states[:, None] * phasors(phases)[:, None]).reshape(-1, 2)


def _doubt(packing: Packing, goal: Goal, noise: NDArray[np.float32]) -> tuple[float, States]:
    """The bits by which the GMI falls short of the pattern's, and its gradient in the states.

    `noise` has unit variance, and the shape (samples, 4). The symbols that are sent share it.
    """
    snr = np.float32(10 ** (goal.snr_db / 10))
    phases, bits = packing.patterns.shape[1], packing.patterns.size.bit_length() - 1
    sent = slice(None, None, phases if packing.is_symmetric else 1)
    places = _symbols(packing.states @ goal.channel.T, phases).view(float).astype(np.float32)
    differences = packing.patterns.ravel()[sent, None] ^ packing.patterns.ravel()
    agrees = (1 - (differences[..., None] >> np.arange(bits) & 1)).astype(np.float32)

    received = places[sent, None] + noise.reshape(len(agrees), -1, 4) / np.sqrt(2 * snr)
    scores = received @ (2 * snr * places.T) - snr * (places**2).sum(1)
    chances = np.exp(np.maximum(scores - scores.max(2, keepdims=True), -40))
    chances /= chances.sum(2, keepdims=True)
    right = chances @ agrees
    pulls = chances * (bits - (1 / right) @ agrees.transpose(0, 2, 1))

    by_sender = pulls.sum(1)
    by_symbol = pulls.reshape(-1, len(places)).T @ received.reshape(-1, 4)
    by_symbol -= by_sender.sum(0)[:, None] * places
    by_symbol[sent] += by_sender @ places
    rotated = by_symbol.astype(float).view(complex).reshape(-1, phases, 2)
    gradient = (rotated * phasors(phases).conj()[:, None]).sum(1) @ goal.channel.conj()
    return -float(np.log2(right).sum(2).mean()), gradient


def _ascend(
    packing: Packing, goal: Goal, steps: int, samples: int, stride: float, rng: np.random.Generator
) -> Packing:
    """With momentum, and strides that shrink to nothing."""
    velocity = np.zeros_like(packing.states)
    for step in range(steps):
        states = packing.states
        gradient = _doubt(packing, goal, rng.standard_normal((samples, 4), np.float32))[1]
        gradient -= states * (gradient * states.conj()).real.sum(1, keepdims=True)
        size = np.sqrt(np.mean(np.abs(gradient) ** 2))
        velocity = 0.8 * velocity + 0.2 * gradient / max(size, 1e-30)
        states = states - stride * (1 - step / steps) * velocity
        packing = replace(packing, states=states / np.linalg.norm(states, axis=1, keepdims=True))
    return packing


def _best_ascent(
    draw_starts: Callable[[], list[Packing]], goal: Goal, rng: np.random.Generator
) -> Packing:
    """Every start gets a short ascent, and the best few a long one."""
    noise = rng.standard_normal((65536, 4), np.float32)

    def doubt(packing: Packing) -> float:
        return _doubt(packing, goal, noise)[0]

    rough = sorted(
        (_ascend(start, goal, 150, 1024, 0.1, rng) for start in draw_starts()), key=doubt
    )
    return min((_ascend(each, goal, 400, 4096, 0.04, rng) for each in rough[:FINALISTS]), key=doubt)


def _lower_peaks(states: States, rng: np.random.Generator) -> States:
    """Turns the sphere so that the states stay as far from H and from V as they can."""

    def rotated(vector: NDArray[np.float64]) -> States:
        x, y, z, w = Rotation.from_rotvec(vector).as_quat()
        return np.asarray(states @ np.array([[w + 1j * x, y + 1j * z], [1j * z - y, w - 1j * x]]))

    def peak(vector: NDArray[np.float64]) -> float:
        return float(np.abs(rotated(vector)).max())

    starts = sorted(rng.uniform(-np.pi, np.pi, (4000, 3)), key=peak)[:20]
    ends = [minimize(peak, start, method="Nelder-Mead", tol=1e-7).x for start in starts]
    return rotated(min(ends, key=peak))


def _rotated_at_random(c: constellation, rng: np.random.Generator) -> Packing:
    """It has the labels of a constellation with a sphere label and a phase label."""
    patterns = c.N() * np.arange(c.L())[:, None] + gray(c.N())
    return Packing(c.points()[:: c.N()] @ random_unitary(rng), patterns, is_symmetric=False)


def design_for(count: int, phases: int, goal: Goal, seed: int = 0) -> Packing:
    """Only the modes that have a coded packing get patterns of their own."""
    rng = np.random.default_rng([seed, count])

    def draw_starts() -> list[Packing]:
        if (count, phases) not in CODED_MODES:
            shipped = [constellation(count, phases, packing) for packing in UNCODED_PACKINGS]
            return [_rotated_at_random(c, rng) for c in shipped * STARTS]
        pairings = list(quarter_rotations((count * PHASES).bit_length() - 1 - SIGN_BITS))
        return [random_start(pairing, rng) for pairing in pairings * STARTS]

    best = _best_ascent(draw_starts, goal, rng)
    # Behind a channel, a turn of the sphere would change the GMI.
    return (
        replace(best, states=_lower_peaks(best.states, rng)) if goal.channel is NO_CHANNEL else best
    )
