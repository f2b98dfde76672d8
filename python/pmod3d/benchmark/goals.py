"""The pairs of speeds that the benchmark compares, and the ratio that each pair should reach.

Blocks are compared with blocks, and kernels with kernels.
"""

from typing import NamedTuple

from .operating_points import row_names
from .signals import FOREIGN_SIGNALS, OPERATING_POINTS_DB


class Comparison(NamedTuple):
    ours: str
    peer: str
    goal: float
    # Whether the goal applies to the speed per second of CPU time, instead of wall-clock time.
    is_by_cpu_time: bool = False


COMPARISONS = [
    Comparison("receiver", "stock QPSK receiver", 2.5),
    *(
        Comparison(name, "stock QPSK receiver", goal, is_by_cpu_time=True)
        for snr_db in OPERATING_POINTS_DB
        for name, goal in zip(row_names(snr_db), (3, 2, 0.7), strict=True)
    ),
    Comparison("receiver on bursts with gaps", "receiver", 1),
    Comparison("synchronizer and joint block", "receiver", 1),
    Comparison("receiver on weak frames", "receiver", 0.6),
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
    Comparison("joint kernel, matrix per symbol", "NumPy detector, matrix per symbol", 20),
    Comparison("ldpc.decode on a batch", "the receiver's LDPC decoder", 0.9),
    Comparison("ber, 16x8", "NumPy simulation, 16x8", 15),
]
