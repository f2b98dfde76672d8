"""What each receiver costs, timed on this machine with the same kernels and the same samples."""

import math
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from .. import kernels
from .._native import constellation
from ..analysis.schemes import scheme_constellation
from .experiments import MODES
from .verdicts import Case, Claim

_SYMBOLS, _ROUNDS = 1 << 15, 15
_FAR_LESS = 2


class Costs(NamedTuple):
    """The time that each receiver takes for one mode, in nanoseconds per symbol."""

    mode: str
    # The joint receiver as the paper prints it, which tries all L × N symbols.
    search: float
    # A joint receiver that makes the same decisions, but finds each state's best phase in closed
    # form.
    joint: float
    cascade: float
    lam: float


def _least_times(jobs: list[Callable[[], object]]) -> list[float]:
    """Returns each job's shortest time, in nanoseconds per symbol.

    The jobs take turns, so that a busy spell on the machine slows all of them.
    """
    least = [math.inf] * len(jobs)
    for _ in range(_ROUNDS):
        for index, job in enumerate(jobs):
            started = time.perf_counter()
            job()
            least[index] = min(least[index], time.perf_counter() - started)
    return [1e9 * seconds / _SYMBOLS for seconds in least]


def _measure(mode: str) -> Costs:
    c = constellation(mode)
    labels = np.random.default_rng(0).integers(c.L() * c.N(), size=_SYMBOLS)
    sent = c.points()[labels]
    h, v = kernels.apply_channel(sent[:, 0], sent[:, 1], snr_db=15, seed=0)
    jobs: list[Callable[[], object]] = [
        partial(kernels.joint_demodulate, constellation.from_points(c.points()), h, v),
        partial(kernels.joint_demodulate, c, h, v),
        partial(kernels.cascade_demodulate, c, h, v),
        partial(kernels.joint_demodulate, scheme_constellation("lam", mode), h, v),
    ]
    return Costs(mode, *_least_times(jobs))


def measure() -> list[Costs]:
    return [_measure(mode) for mode in MODES]


def _cases(costs: list[Costs], cheap: str, dear: str) -> Iterator[Case]:
    for each in costs:
        ratio = getattr(each, dear) / getattr(each, cheap)
        yield Case(ratio >= _FAR_LESS, f"{each.mode}: {ratio:.1f} times as fast")


def judge(costs: list[Costs]) -> list[Claim]:
    claims = {
        "The cascade costs far less than the joint receiver (here, at most half the time).": _cases(
            costs, "cascade", "search"
        ),
        "The same, put to a fairer test: a joint receiver with each state's best phase in "
        "closed form.": _cases(costs, "cascade", "joint"),
        "Its joint receiver costs far less than a search of LAM's points.": _cases(
            costs, "joint", "lam"
        ),
    }
    return [Claim(text, list(cases)) for text, cases in claims.items()]
