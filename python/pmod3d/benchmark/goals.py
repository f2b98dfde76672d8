"""Which speeds are set against each other, and the ratio that each should reach.

Blocks meet blocks, and kernels meet kernels.
"""

from typing import NamedTuple

from .signals import FOREIGN_SIGNALS


class Comparison(NamedTuple):
    ours: str
    peer: str
    goal: float


COMPARISONS = [
    Comparison("receiver", "stock QPSK receiver", 2.5),
    Comparison("receiver, version 2", "stock QPSK receiver", 2),
    Comparison("synchronizer and joint block", "receiver", 1),
    Comparison("receiver on weak frames", "receiver", 0.6),
    Comparison("receiver on weak frames, version 2", "receiver", 0.6),
    *(Comparison(f"receiver on {name}", "receiver", 0.6) for name in FOREIGN_SIGNALS),
    Comparison("rx on a recording", "receiver", 0.9),
    Comparison("rx on the software USRP", "receiver", 0.9),
    Comparison("transmitter", "receiver", 2),
    Comparison("transmitter and USRP sink", "transmitter", 0.7),
    Comparison("joint block, 16x8", "stock decoder, 16x8", 30),
    Comparison("joint block, 4x8", "copy block", 0.7),
    Comparison("cascade block, 4x8", "copy block", 0.7),
    Comparison("modulator block, 4x8", "copy block", 0.7),
    Comparison("channel block", "two stock noise sources", 6),
    Comparison("channel block, AVX2", "two stock noise sources", 6),
    Comparison("cascade kernel, 16x8", "joint kernel, 16x8", 1.5),
    Comparison("max-log kernel, 4x8", "joint kernel, 4x8", 0.2),
    Comparison("max-log kernel, 16x8", "joint kernel, 16x8", 0.2),
    Comparison("exact LLR kernel, 4x8", "max-log kernel, 4x8", 0.25),
    Comparison("max-log kernel, table of 64", "max-log kernel, 16x8", 0.7),
    Comparison("ber, 16x8", "NumPy simulation, 16x8", 15),
]
