"""Measures faulty signals for docs/recordings.md: ./run python -m tools.measure.faults

Name grid, faults, motions or foreign to run only that.
"""

import itertools
import sys
from concurrent.futures import ProcessPoolExecutor

import numpy as np
from gnuradio.pmod3d._native import link

from tools.trials import faults, grid, motion

FOREIGN_SAMPLES = 10**8
CHUNK = 10**6
MOVING_PACKETS = 200
DRAWS = 2


def _lost(case: tuple[int, tuple[str, ...], int]) -> list[int]:
    version, kinds, many_samples = case
    rng = np.random.default_rng([version, *map(faults.FAULTS.index, kinds)])
    size = 300 if many_samples < 1024 else 20
    return list(faults.lost_packets(rng, version, kinds, size=size, many_samples=many_samples))


def each_and_any_three() -> None:
    kinds = [*((fault,) for fault in faults.FAULTS), *faults.TRIPLES]
    cases = [(version, each, 40) for version in faults.FORMATS for each in kinds]
    cases += [(version, ("many samples",), 1024) for version in faults.FORMATS]
    with ProcessPoolExecutor(link.usable_cores()) as pool:
        results = list(pool.map(_lost, cases))
    for case, lost in zip(cases, results, strict=True):
        if lost:
            print(f"{case}: lost {len(lost)} of 200, first {lost[:5]}")
    print(f"{len(cases)} cases, at worst {max(map(len, results))} lost")


def _lost_in_motion(case: tuple[int, tuple[str, ...], int]) -> int:
    version, kinds, draw = case
    rng = np.random.default_rng([version, draw, *map(motion.MOTIONS.index, kinds)])
    return int(motion.lost_in_motion(rng, *faults.FORMATS[version], kinds, count=MOVING_PACKETS))


def each_motion_and_any_two() -> None:
    kinds = [*((each,) for each in motion.MOTIONS), *motion.PAIRS]
    cases = list(itertools.product(faults.FORMATS, kinds, range(DRAWS)))
    with ProcessPoolExecutor(link.usable_cores()) as pool:
        results = list(pool.map(_lost_in_motion, cases))
    for case, lost in zip(cases, results, strict=True):
        if lost > 1:
            print(f"{case}: lost {lost} of {MOVING_PACKETS}")
    print(f"{len(cases)} cases, at worst {max(results)} lost")


def whole_grid() -> None:
    per_link = sum(len(sizes) for _, sizes in grid.IMPAIRMENTS.values())
    with ProcessPoolExecutor(link.usable_cores()) as pool:
        losses = list(pool.map(grid.extra_loss, grid.GRID, chunksize=per_link))
    for point, loss in zip(grid.GRID, losses, strict=True):
        if loss > grid.MOST_EXTRA_LOSS:
            print(f"{point}: {loss:.1%} more lost")
    print(f"{len(losses)} points, at worst {max(losses):.1%} more lost than on a clean signal")


def foreign() -> None:
    rng = np.random.default_rng(0)
    chirps = np.exp(1j * np.pi * (np.arange(CHUNK) % 5000) ** 2 / 5000)
    tones = 3 + 5 * faults.tone(CHUNK, 0.1) + 2 * faults.tone(CHUNK, -0.13)
    pulses = motion.pulses(rng, (2, CHUNK), 4, 45)
    signals = {"noise": 0, "tones": tones, "chirps": 5 * chirps, "pulses": pulses}
    for name, signal in signals.items():
        receiver = link.receiver(1, 2, offset_hz=None)
        for _ in range(FOREIGN_SAMPLES // CHUNK):
            noise = rng.standard_normal((2, 2 * CHUNK), np.float32).view(np.complex64)
            receiver.process(*(noise + np.complex64(signal)))
        receiver.finish()
        print(f"{name}: {receiver.counts()}", flush=True)


if __name__ == "__main__":
    parts = {
        "grid": whole_grid,
        "faults": each_and_any_three,
        "motions": each_motion_and_any_two,
        "foreign": foreign,
    }
    for part in sys.argv[1:] or parts:
        parts[part]()
