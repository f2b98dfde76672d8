"""Draws docs/images/efficiency.png: ./run python -m tools.measure.efficiency

Version 2 is what a choice by SNR sends. Version 1 is measured here, in the same way as that
choice's table was.
"""

from collections.abc import Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
from gnuradio import pmod3d
from gnuradio.pmod3d._native import link
from matplotlib.figure import Figure
from numpy.typing import NDArray

from tools.tables.thresholds import needed_snr_db

FILE_BYTES, PACKET_BYTES = 8000, 8011
SNRS_DB = np.arange(1, 17.001, 0.01)
# What a roll-off of 0.05 costs at most, by `version2.py roll_offs`.
NARROW_MARGIN_DB = 0.1
VERSION_1_MODES = ["2x2", "2x4", "4x8", "8x8", "16x8", "16x16"]

# ETSI EN 302 307-1, table 13. For each number of bits in a symbol: the net bits per symbol without
# pilots, and the Es/N0 in dB for a packet loss of 1e-7.
DVB_S2 = {
    2: [(0.490, -2.35), (0.656, -1.24), (0.789, -0.30), (0.989, 1.00), (1.188, 2.23), (1.322, 3.10),
        (1.487, 4.03), (1.587, 4.68), (1.655, 5.18), (1.766, 6.20), (1.789, 6.42)],
    3: [(1.780, 5.50), (1.981, 6.62), (2.228, 7.91), (2.479, 9.35), (2.646, 10.69), (2.679, 10.98)],
    4: [(2.637, 8.97), (2.967, 10.21), (3.166, 11.03), (3.300, 11.61), (3.523, 12.89),
        (3.567, 13.13)],
    5: [(3.703, 12.73), (3.952, 13.64), (4.120, 14.28), (4.398, 15.69), (4.453, 16.05)],
}  # fmt: skip

Step = tuple[float, float]


def net_bits(format: Any, roll_off: float = 0.35) -> float:
    h, _ = link.modulator(roll_off=roll_off).modulate(format, bytes(PACKET_BYTES))
    return 8 * FILE_BYTES / (len(h) / 2)


def staircase(steps: Iterable[Step]) -> NDArray[np.float64]:
    """The most bits at each SNR, from pairs of bits and the SNR that they need."""
    best = np.max([np.where(need <= SNRS_DB, bits, 0) for bits, need in steps], axis=0)
    return np.where(best > 0, best, np.nan)


def version_1() -> list[Step]:
    def measure(mode: str, rate: str) -> Step:
        format = link.format(mode, "paper", rate)
        start_db = pmod3d.analysis.gmi_threshold(pmod3d.constellation(mode), rate) + 0.6
        return net_bits(format), needed_snr_db(
            format, PACKET_BYTES, start_db, np.random.default_rng(0)
        )

    rates = [name for name in link.version1_rates if name != "none"]
    with ThreadPoolExecutor(link.usable_cores()) as pool:
        jobs = [pool.submit(measure, mode, rate) for mode in VERSION_1_MODES for rate in rates]
        return [job.result() for job in jobs]


def version_2(roll_off: float = 0.35, margin_db: float = 0) -> list[Step]:
    formats = ((link.fastest_modcod(db, PACKET_BYTES), db) for db in SNRS_DB[::2])
    return [(net_bits(format, roll_off), db + margin_db) for format, db in formats]


def two_dvb_s2_carriers() -> list[Step]:
    """With pilots, as our frames have. Each carrier gets half of the energy."""
    steps = []
    for symbol_bits, table in DVB_S2.items():
        slots = 720 // symbol_bits
        symbols = 90 * (slots + 1)
        share = symbols / (symbols + 36 * ((slots - 1) // 16))
        steps += [(2 * share * bits, need + 10 * np.log10(2)) for bits, need in table]
    return steps


OURS, DVB = "#0072b2", "#d55e00"
ours, dvb_s2 = staircase(version_2()), staircase(two_dvb_s2_carriers())
figure = Figure(figsize=(11, 4.2), dpi=100, layout="constrained")
per_symbol, per_hertz = figure.subplots(1, 2)
for axes in (per_symbol, per_hertz):
    shannon = 2 * np.log2(1 + 10 ** (SNRS_DB / 10) / 2)
    axes.plot(SNRS_DB, shannon, "--", color="0.35", linewidth=1.2, label="Shannon's limit")
for label, curve, color, width in [
    ("Frame version 2, coded packings", ours, OURS, 2.0),
    ("Two DVB-S2 carriers, ideal", dvb_s2, DVB, 1.3),
    ("Frame version 1, the paper's packings", staircase(version_1()), "#009e73", 1.3),
]:
    per_symbol.plot(SNRS_DB, curve, color=color, linewidth=width, label=label)
narrow = staircase(version_2(0.05, NARROW_MARGIN_DB))
for label, curve, roll_off, color, width in [
    ("Frame version 2", narrow, 0.05, OURS, 2.0),
    ("Two DVB-S2 carriers", dvb_s2, 0.05, DVB, 1.3),
    ("Two DVB-S2 carriers", dvb_s2, 0.2, "#e69f00", 1.3),
    ("Frame version 2", ours, 0.35, "#56b4e9", 1.3),
]:
    name = f"{label}, roll-off {roll_off:g}"
    per_hertz.plot(SNRS_DB, curve / (1 + roll_off), color=color, linewidth=width, label=name)
    print(name, np.interp([4.0, 7.0, 9.6, 12.0, 13.2], SNRS_DB, curve / (1 + roll_off)).round(2))
for axes, unit in [(per_symbol, "Net bits per symbol"), (per_hertz, "Net bit/s/Hz")]:
    axes.set(xlabel="Es/N0 over both polarizations (dB)", ylabel=unit)
    axes.set(xlim=(1, 17), ylim=(0, 8), xticks=range(2, 17, 2))
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left")
figure.savefig(Path(__file__).parents[2] / "docs/images/efficiency.png")
