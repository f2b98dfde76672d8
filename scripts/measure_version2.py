"""Measures frame version 2 for docs/performance.md: ./run python scripts/measure_version2.py

Name some of efficiency, impairments, floors and adaptation to run only those.
"""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
from gnuradio import pmod3d
from gnuradio.pmod3d._native import link

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support import air
from support import link_trials as trials

FRAMES = 1000
FORMATS = [("4x4", "1/2"), ("16x4", "2/3"), ("64x4", "9/10")]
# The lowest, a middle and the highest rate, at an Es/N0 where the loss has long been falling.
FLOOR_POINTS = [("16x4", "1/4", 2.8), ("16x4", "2/3", 9.7), ("64x4", "9/10", 17.3)]
FLOOR_FRAMES = 30_000


def efficiency() -> None:
    def measure(snr_db: float) -> str:
        rng = np.random.default_rng(1)
        packets, x = trials.sent_for_snr(rng, snr_db)
        net_bits = 8 * 8000 * len(packets) / (x.shape[1] / 2)
        lost = trials.loss_of_recording(rng, packets, x, snr_db, FRAMES // len(packets))
        chosen = link.fastest_format(snr_db, len(packets[0]))
        bits = pmod3d.constellation(chosen.mode()).bits_per_symbol()
        overhead = 1 - net_bits / (bits * link.code_rate(chosen.code_rate()).value)
        return (
            f"{snr_db} dB: {chosen.mode()} {chosen.code_rate()}, {net_bits:.3f} net bits a symbol, "
            f"{overhead:.2%} overhead, {lost:.1%} lost"
        )

    with ThreadPoolExecutor(2) as pool:
        print(*pool.map(measure, (4.0, 7.0, 9.6, 12.0, 13.2)), sep="\n", flush=True)


def impairments() -> None:
    def measure(size: int, names: tuple[str, str]) -> str:
        rng = np.random.default_rng(1)
        mode, rate = names
        format = {"mode": mode, "code_rate": rate, "packing": "coded", "size": size}
        c = pmod3d.constellation(mode, "coded")
        start = pmod3d.analysis.gmi_threshold(c, rate, pmod3d.channel_matrix(9, 6)) + 0.5
        alone = trials.needed_snr(rng, trials.with_xpd_and_pdl, start, FRAMES, **format)
        dense, sparse = (
            trials.needed_snr(
                rng, air.with_everything, alone + 0.5, FRAMES, pilots=pilots, **format
            )
            for pilots in ("dense", "sparse")
        )
        return (
            f"{mode} {rate}, {size} bytes: 1% is lost at {alone:.1f} dB with XPD and PDL alone, "
            f"and with everything at {dense:.1f} on dense pilots and {sparse:.1f} on sparse ones"
        )

    with ThreadPoolExecutor(2) as pool:
        jobs = [pool.submit(measure, size, names) for size in (1000, 8000) for names in FORMATS]
        for job in jobs:
            print(job.result(), flush=True)


def floors() -> None:
    def measure(point: tuple[str, str, float]) -> str:
        rng = np.random.default_rng(1)
        mode, rate, snr_db = point
        format = {"mode": mode, "code_rate": rate, "packing": "coded"}
        lost = trials.packet_loss(rng, air.with_offsets, snr_db, FLOOR_FRAMES, **format)
        return f"{mode} {rate} at {snr_db} dB: {round(lost * FLOOR_FRAMES)} of {FLOOR_FRAMES} lost"

    with ThreadPoolExecutor(2) as pool:
        print(*pool.map(measure, FLOOR_POINTS), sep="\n", flush=True)


def adaptation() -> None:
    rng = np.random.default_rng(1)
    for demodulator in ("joint", "cascade"):
        for start in [("2x4", "1/2", "paper"), ("4x4", "1/2", "coded")]:
            shares = []
            for _ in range(60):
                channel = trials.with_weak_channel(rng, rng.uniform(5, 25), rng.uniform(0, 30))
                fixed = trials.closed_loop(
                    rng, channel, 20, "2x4", "1/2", "paper", demodulator, delay=20
                )
                if np.mean([frame["crc_ok"] for frame in fixed]) >= 0.9:
                    frames = trials.closed_loop(rng, channel, 50, *start, demodulator)
                    shares.append(np.mean([frame["crc_ok"] for frame in frames]))
            print(
                f"{demodulator}, {start[2]}: on {len(shares)} channels where 2x4 1/2 works, "
                f"the loop delivers {np.mean(shares):.1%} on average, {min(shares):.0%} at worst",
                flush=True,
            )


for part in (efficiency, impairments, floors, adaptation):
    if part.__name__ in sys.argv or len(sys.argv) == 1:
        part()
