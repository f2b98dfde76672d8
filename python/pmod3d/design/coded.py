"""Designs a packing for use with a binary code, such as the built-in "coded" packings.

Such a packing has L states with four phases each, and a bit pattern (label) for every symbol. At
the start, four bits of a pattern are the signs of the symbol's four real coordinates, and the other
bits select the coordinates' magnitudes. Stochastic gradient ascent on the GMI then moves the
states, and each state carries its phases with it.

`optimize` uses the same ascent for all other modes. Those keep the labels of a built-in packing.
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
    # The bit pattern of each symbol, with the shape (states, phases).
    patterns: Patterns
    # Whether a phase step only permutes and flips the bits. All phases of a state then have the
    # same GMI, so only one of them needs to be simulated.
    is_symmetric: bool = True

    def points(self) -> States:
        """Returns all symbols, sorted by their bit patterns."""
        return _symbols(self.states, self.patterns.shape[1])[np.argsort(self.patterns.ravel())]


class Goal(NamedTuple):
    snr_db: float
    channel: States = NO_CHANNEL


def quarter_rotations(bits: int) -> Iterator[Patterns]:
    """Yields the ways in which a 90° phase rotation may map the magnitude bits.

    Each mapping swaps some pairs of bits and flips some of the others. It is given as a table from
    the old value of the bits to the new one.
    """
    values = np.arange(1 << bits)
    digits = values[:, None] >> np.arange(bits) & 1
    for swaps in range(bits // 2 + 1):
        order = [bit ^ 1 if bit < 2 * swaps else bit for bit in range(bits)]
        swapped = digits[:, order] @ (1 << np.arange(bits))
        for flips in range(bits - 2 * swaps + 1):
            yield swapped ^ ((1 << flips) - 1 << 2 * swaps)


def random_start(pairing: Patterns, rng: np.random.Generator) -> Packing:
    """Draws a starting packing whose magnitude bits follow `pairing` under a 90° phase rotation.

    Each state is represented by its symbol whose H component lies in the first quadrant.
    """
    sizes = np.abs(rng.normal(size=(len(pairing), 2, 2)))
    # A 90° phase rotation swaps the magnitudes of I and Q on each polarization.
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
    """Returns the bits per symbol minus the GMI, and the gradient of that loss in the states.

    `noise` has unit variance and the shape (samples, 4). Its samples are divided among the sent
    symbols.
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
    """Runs gradient ascent on the GMI, with momentum and a step size that decays to zero."""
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
    """Gives every start a short ascent and the best few a long one, and returns the winner."""
    noise = rng.standard_normal((65536, 4), np.float32)

    def doubt(packing: Packing) -> float:
        return _doubt(packing, goal, noise)[0]

    rough = sorted(
        (_ascend(start, goal, 150, 1024, 0.1, rng) for start in draw_starts()), key=doubt
    )
    return min((_ascend(each, goal, 400, 4096, 0.04, rng) for each in rough[:FINALISTS]), key=doubt)


def _lower_peaks(states: States, rng: np.random.Generator) -> States:
    """Rotates the sphere to keep the states far from pure H and V, which lowers the peak power."""

    def rotated(vector: NDArray[np.float64]) -> States:
        x, y, z, w = Rotation.from_rotvec(vector).as_quat()
        return np.asarray(states @ np.array([[w + 1j * x, y + 1j * z], [1j * z - y, w - 1j * x]]))

    def peak(vector: NDArray[np.float64]) -> float:
        return float(np.abs(rotated(vector)).max())

    starts = sorted(rng.uniform(-np.pi, np.pi, (4000, 3)), key=peak)[:20]
    ends = [minimize(peak, start, method="Nelder-Mead", tol=1e-7).x for start in starts]
    return rotated(min(ends, key=peak))


def _rotated_at_random(c: constellation, rng: np.random.Generator) -> Packing:
    """Returns `c` under a random polarization rotation, with its sphere and phase labels."""
    patterns = c.N() * np.arange(c.L())[:, None] + gray(c.N())
    return Packing(c.points()[:: c.N()] @ random_unitary(rng), patterns, is_symmetric=False)


def design_for(count: int, phases: int, goal: Goal, seed: int = 0) -> Packing:
    """Designs a packing of `count` states with `phases` phases each.

    Only the modes in CODED_MODES get new bit patterns. The others keep a built-in packing's labels.
    """
    rng = np.random.default_rng([seed, count])

    def draw_starts() -> list[Packing]:
        if (count, phases) not in CODED_MODES:
            shipped = [constellation(count, phases, packing) for packing in UNCODED_PACKINGS]
            return [_rotated_at_random(c, rng) for c in shipped * STARTS]
        pairings = list(quarter_rotations((count * PHASES).bit_length() - 1 - SIGN_BITS))
        return [random_start(pairing, rng) for pairing in pairings * STARTS]

    best = _best_ascent(draw_starts, goal, rng)
    # With a channel, rotating the sphere would change the GMI, so the peaks are left as they are.
    return (
        replace(best, states=_lower_peaks(best.states, rng)) if goal.channel is NO_CHANNEL else best
    )
