"""Frames of many kinds in one stream."""

import numpy as np

from tools.trials.air import transmit

# Each lies well away from its threshold at 13 dB, so that rounding decides no frame.
_FORMATS = [
    {"mode": "4x8", "code_rate": "3/4"},
    {"mode": "2x2", "code_rate": "none"},
    {"mode": "16x8", "code_rate": "5/6"},  # too weak
    {"mode": "16x4", "code_rate": "2/3", "packing": "coded"},
    {"mode": "64x4", "code_rate": "9/10", "packing": "coded"},  # too weak
]


def rough_traffic(rng, count):
    """Frames of all sizes, some cut short by the next, and some with a gap behind them."""
    bursts = []
    for _ in range(count):
        packet = rng.bytes(rng.choice([5, 200, 1000, 5000], p=[0.3, 0.4, 0.25, 0.05]))
        burst = transmit([packet], **_FORMATS[rng.integers(len(_FORMATS))])
        if rng.random() < 0.15:
            burst = burst[:, : rng.integers(burst.shape[1])]
        bursts.append(np.pad(burst, ((0, 0), (0, rng.choice([0, 0, 0, 0, 700, 9000])))))
    return np.hstack(bursts)
