"""The "coded" packings. Writes data/coded.csv to standard output.

Each is L states times four phases, with a bit pattern for every symbol. Four bits of a pattern
begin as the signs of the four real coordinates, and the others pick the coordinates' sizes.
Gradient ascent on the GMI then moves the states, and their other phases with them.
"""

import sys
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import minimize
from scipy.spatial.transform import Rotation

from .rings import States, angles_of

PHASES = 4
SIGN_BITS = 4
# By the number of states: about where the GMI reaches the code rate that suits the mode best.
DESIGN_SNR_DB = {8: 7.2, 16: 8.5, 32: 11.3, 64: 13.0}
STARTS = 6
FINALISTS = 3

_QUARTER_TURNS = np.array([1, 1j, -1, -1j])

Patterns = NDArray[np.int64]


@dataclass(frozen=True)
class Packing:
    states: States
    # For each state and quarter turn.
    patterns: Patterns


def _pairings(bits: int) -> Iterator[Patterns]:
    """What a quarter turn may do to the bits that pick the sizes: swap pairs, and flip others."""
    values = np.arange(1 << bits)
    digits = values[:, None] >> np.arange(bits) & 1
    for swaps in range(bits // 2 + 1):
        order = [bit ^ 1 if bit < 2 * swaps else bit for bit in range(bits)]
        swapped = digits[:, order] @ (1 << np.arange(bits))
        for flips in range(bits - 2 * swaps + 1):
            yield swapped ^ ((1 << flips) - 1 << 2 * swaps)


def _start(pairing: Patterns, rng: np.random.Generator) -> Packing:
    """The states are the symbols whose H lies in the first quadrant."""
    sizes = np.abs(rng.normal(size=(len(pairing), 2, 2)))
    # A quarter turn swaps each polarization's two coordinates.
    sizes += sizes[pairing, :, ::-1] + 0.1 * rng.random(sizes.shape)
    orthants = np.array([[1, 1, re, im] for re in (1, -1) for im in (1, -1)])
    states = (sizes.reshape(-1, 1, 4) * orthants).reshape(-1, 4).view(complex)
    size_bits = np.repeat(np.arange(len(pairing)), len(orthants))
    states /= np.linalg.norm(states, axis=1, keepdims=True)
    signs = (_symbols(states).view(float) < 0) @ (1 << np.arange(SIGN_BITS)[::-1])
    turned_bits = np.transpose([size_bits, pairing[size_bits]] * 2)
    return Packing(states, signs.reshape(-1, PHASES) * len(pairing) + turned_bits)


def _symbols(states: States) -> States:
    return (states[:, None] * _QUARTER_TURNS[:, None]).reshape(-1, 2)


def _doubt(packing: Packing, snr_db: float, noise: NDArray[np.float32]) -> tuple[float, States]:
    """The bits by which the GMI falls short of the pattern's, and its gradient in the states.

    `noise` has unit variance, and the shape (states, samples, 4). By symmetry, one phase stands
    for all four.
    """
    snr = np.float32(10 ** (snr_db / 10))
    bits = packing.patterns.size.bit_length() - 1
    places = _symbols(packing.states).view(float).astype(np.float32)
    differences = packing.patterns[:, :1] ^ packing.patterns.ravel()
    agrees = (1 - (differences[..., None] >> np.arange(bits) & 1)).astype(np.float32)

    received = places[::PHASES, None] + noise / np.sqrt(2 * snr)
    scores = received @ (2 * snr * places.T)
    chances = np.exp(np.maximum(scores - scores.max(2, keepdims=True), -40))
    chances /= chances.sum(2, keepdims=True)
    right = chances @ agrees
    pulls = chances * (bits - (1 / right) @ agrees.transpose(0, 2, 1))

    by_symbol = pulls.reshape(-1, len(places)).T @ received.reshape(-1, 4)
    by_symbol[::PHASES] += pulls.sum(1) @ places
    turned = by_symbol.astype(float).view(complex).reshape(-1, PHASES, 2)
    gradient = (turned * _QUARTER_TURNS.conj()[:, None]).sum(1)
    return -float(np.log2(right).sum(2).mean()), gradient


def _ascend(
    packing: Packing,
    snr_db: float,
    steps: int,
    samples: int,
    stride: float,
    rng: np.random.Generator,
) -> Packing:
    """With momentum, and strides that shrink to nothing."""
    velocity = np.zeros_like(packing.states)
    for step in range(steps):
        noise = rng.standard_normal((len(velocity), samples // len(velocity), 4), np.float32)
        states = packing.states
        gradient = _doubt(packing, snr_db, noise)[1]
        gradient -= states * (gradient * states.conj()).real.sum(1, keepdims=True)
        velocity = 0.8 * velocity + 0.2 * gradient / np.sqrt(np.mean(np.abs(gradient) ** 2))
        states = states - stride * (1 - step / steps) * velocity
        packing = Packing(states / np.linalg.norm(states, axis=1, keepdims=True), packing.patterns)
    return packing


def _lower_peaks(states: States, rng: np.random.Generator) -> States:
    """Turns the sphere so that the states stay as far from H and from V as they can."""

    def turned(vector: NDArray[np.float64]) -> States:
        x, y, z, w = Rotation.from_rotvec(vector).as_quat()
        return np.asarray(states @ np.array([[w + 1j * x, y + 1j * z], [1j * z - y, w - 1j * x]]))

    def peak(vector: NDArray[np.float64]) -> float:
        return float(np.abs(turned(vector)).max())

    starts = sorted(rng.uniform(-np.pi, np.pi, (4000, 3)), key=peak)[:20]
    ends = [minimize(peak, start, method="Nelder-Mead", tol=1e-7).x for start in starts]
    return turned(min(ends, key=peak))


def design(count: int, seed: int = 0) -> Packing:
    """With four states there are only the sign bits, and the result is dual QPSK."""
    rng = np.random.default_rng([seed, count])
    pairings = list(_pairings((count * PHASES).bit_length() - 1 - SIGN_BITS))
    if count not in DESIGN_SNR_DB:
        start = _start(pairings[0], rng)
        return Packing((np.sign(start.states.view(float)) / 2).view(complex), start.patterns)

    snr_db = DESIGN_SNR_DB[count]
    noise = rng.standard_normal((count, 65536 // count, 4), np.float32)

    def doubt(packing: Packing) -> float:
        return _doubt(packing, snr_db, noise)[0]

    starts = [_start(pairing, rng) for pairing in pairings * STARTS]
    rough = sorted((_ascend(start, snr_db, 150, 1024, 0.1, rng) for start in starts), key=doubt)
    best = min(
        (_ascend(each, snr_db, 400, 4096, 0.04, rng) for each in rough[:FINALISTS]), key=doubt
    )
    print(f"{count}x{PHASES}: {doubt(best):.4f} bits short at {snr_db} dB", file=sys.stderr)
    return Packing(_lower_peaks(best.states, rng), best.patterns)


def main() -> None:
    print("L,N,label,theta,phi,offset," + ",".join(f"pattern{n}" for n in range(PHASES)))
    for count in (4, *DESIGN_SNR_DB):
        packing = design(count)
        for label, angles in enumerate(zip(*angles_of(packing.states), strict=True)):
            cells = (f"{angle:.12f}" for angle in angles)
            print(count, PHASES, label, *cells, *packing.patterns[label], sep=",")


if __name__ == "__main__":
    main()
