"""The benchmark's speeds, set against their peers and their goals."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from .. import kernels
from .goals import COMPARISONS, Comparison
from .timing import Speed

# The rest is left for the radio's driver and for frames that need a second attempt.
USABLE_SHARE = 0.7


def _compare(row: Comparison, speeds: Mapping[str, Speed]) -> dict[str, Any]:
    ours, peer = speeds[row.ours], speeds[row.peer]
    return {
        **row._asdict(),
        "ratio": ours.median / max(peer.median, 1),
        "cpu_ratio": ours.per_cpu_second / max(peer.per_cpu_second, 1),
    }


def make_report(speeds: Mapping[str, Speed]) -> dict[str, Any]:
    slower_end = min(speeds["transmitter"].median, speeds["receiver"].median)
    return {
        "simd_target": kernels.simd_target(),
        "symbol_rate_held": USABLE_SHARE * slower_end,
        "speeds": {name: dataclasses.asdict(speed) for name, speed in speeds.items()},
        "ratios": [_compare(row, speeds) for row in COMPARISONS if row.ours in speeds],
    }
