"""Summarises the benchmark's speeds, and compares them with their peers and their goals."""

from collections.abc import Mapping, Sequence
from statistics import median
from typing import Any

from .. import kernels
from .goals import COMPARISONS, Comparison
from .timing import Reading

# The fraction of the measured speed that a live link can count on. The rest is left for the radio's
# driver and for frames that need a second attempt.
USABLE_SHARE = 0.7


def _summarize(readings: Sequence[Reading]) -> dict[str, float]:
    speeds = [each.speed for each in readings]
    return {
        "median": median(speeds),
        "low": min(speeds),
        "high": max(speeds),
        "per_cpu_second": median(each.per_cpu_second for each in readings),
    }


def _compare(row: Comparison, readings: Mapping[str, Sequence[Reading]]) -> dict[str, Any]:
    """Takes the median of each round's ratio, since a machine's speed changes between rounds."""
    pairs = list(zip(readings[row.ours], readings[row.peer], strict=True))
    return {
        **row._asdict(),
        "ratio": median(ours.speed / max(peer.speed, 1) for ours, peer in pairs),
        "cpu_ratio": median(
            ours.per_cpu_second / max(peer.per_cpu_second, 1) for ours, peer in pairs
        ),
    }


def make_report(readings: Mapping[str, Sequence[Reading]]) -> dict[str, Any]:
    speeds = {name: _summarize(its) for name, its in readings.items()}
    slower_end = min(speeds[end]["median"] for end in ("transmitter", "receiver"))
    return {
        "simd_target": kernels.simd_target(),
        "symbol_rate_held": USABLE_SHARE * slower_end,
        "speeds": speeds,
        "ratios": [_compare(row, readings) for row in COMPARISONS if row.ours in speeds],
    }
