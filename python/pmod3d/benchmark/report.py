"""The benchmark's speeds, set against their peers and their goals."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from .. import kernels
from .suite import comparisons
from .timing import Speed

# Of a core. The rest is left for the radio's driver and for frames that need a second attempt.
USABLE_SHARE = 0.7


def make_report(speeds: Mapping[str, Speed]) -> dict[str, Any]:
    slower_end = min(speeds["transmitter"].median, speeds["receiver"].median)
    return {
        "simd_target": kernels.simd_target(),
        "symbol_rate_held": USABLE_SHARE * slower_end,
        "speeds": {name: dataclasses.asdict(speed) for name, speed in speeds.items()},
        "ratios": [
            {**row._asdict(), "ratio": speeds[row.ours].median / max(speeds[row.peer].median, 1)}
            for row in comparisons()
        ],
    }
