"""Measures the receiver on faulty signals for docs/link.md: ./run python scripts/measure_faults.py

Name some of faults, foreign and scaling to run only those.
"""

import os
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from gnuradio.pmod3d._native import link

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import air, faults
from support.reference import complex_normal

FOREIGN_SAMPLES = 10**8
PIECE = 10**6


def _lost(case: tuple[int, tuple[str, ...], int]) -> list[int]:
    version, kinds, many_samples = case
    rng = np.random.default_rng([version, *map(faults.FAULTS.index, kinds)])
    size = 300 if many_samples < 1024 else 20
    return list(faults.lost_packets(rng, version, kinds, size=size, many_samples=many_samples))


def each_and_any_three() -> None:
    kinds = [*((fault,) for fault in faults.FAULTS), *faults.TRIPLES]
    cases = [(version, each, 40) for version in faults.FORMATS for each in kinds]
    cases += [(version, ("many samples",), 1024) for version in faults.FORMATS]
    with ProcessPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(_lost, cases))
    for case, lost in zip(cases, results, strict=True):
        if lost:
            print(f"{case}: lost packets {lost} of 200")
    print(f"{len(cases)} cases, at worst {max(map(len, results))} lost")


def foreign() -> None:
    rng = np.random.default_rng(0)
    chirps = np.exp(1j * np.pi * (np.arange(PIECE) % 5000) ** 2 / 5000)
    tones = 3 + 5 * faults.tone(PIECE, 0.1) + 2 * faults.tone(PIECE, -0.13)
    for name, signal in {"noise": 0, "tones": tones, "chirps": 5 * chirps}.items():
        receiver = link.receiver(1, 2, offset_hz=None)
        for _ in range(FOREIGN_SAMPLES // PIECE):
            noise = rng.standard_normal((2, 2 * PIECE), np.float32).view(np.complex64)
            receiver.process(*(noise + np.complex64(signal)))
        receiver.finish()
        print(f"{name}: {receiver.counts()}", flush=True)


def _through_a_pipe(piece: bytes, total: int) -> str:
    words = ["pmod3d", "rx", "-", "--sample-rate", "4M", "--output", os.devnull]
    began = time.monotonic()
    command = subprocess.Popen(words, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL)
    assert command.stdin is not None
    with command.stdin as pipe:
        for _ in range(total // len(piece)):
            pipe.write(piece)
        peak = next(
            line.split()[1]
            for line in Path(f"/proc/{command.pid}/status").read_text().splitlines()
            if line.startswith("VmHWM")
        )
    command.wait()
    return f"{time.monotonic() - began:.1f} s and {int(peak) // 1000} MB"


def scaling() -> None:
    """Nothing ever decodes, so the searches never end."""
    rng = np.random.default_rng(0)
    count = 625_000
    weak = air.transmit([rng.bytes(1000) for _ in range(40)], sps=8)[:, :count]
    noise = complex_normal(rng, 2, count)
    signals = {
        "noise": noise,
        "a foreign signal and DC": np.repeat(np.sign(noise[:, ::8].real), 8, 1) + noise + 9,
        "frames too weak to decode": air.Air(5, cfo=2)(weak, rng, sps=8),
    }
    for name, y in signals.items():
        piece = y.T.astype(np.complex64).tobytes()
        small, large = (_through_a_pipe(piece, total) for total in (10**8, 10**9))
        print(f"{name}: 100 MB in {small}, 1 GB in {large}", flush=True)


if __name__ == "__main__":
    parts = {"faults": each_and_any_three, "foreign": foreign, "scaling": scaling}
    for part in sys.argv[1:] or parts:
        parts[part]()
