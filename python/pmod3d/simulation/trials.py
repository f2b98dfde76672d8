"""The kinds of Monte Carlo trial.

A sweep looks a trial up by name in TRIALS, and uses it only through the protocol `Trial`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from .._native import simulation
from ..analysis.bounds import union_bound
from ..analysis.monte_carlo import joint_simulation
from ..errors import InputError
from .counts import Counts
from .own_detector import own_patterns
from .packet_trials import CodedTrial, LinkTrial
from .point import Point
from .run_trials import RunTrial, count_errors, receiver_warning

RECEIVERS = ("joint", "cascade", "cascade-raw")
# The symbols per call of a user's detector. One that compares each symbol with every point then
# needs some tens of megabytes.
_OWN_SYMBOLS_AT_ONCE = 4096


class Trial(Protocol):
    """The simulation of one Point. It is sent to the workers, so it must be picklable."""

    @property
    def group_bits(self) -> int:
        """The data bits in one group. Errors in different groups must be independent."""

    @property
    def bits_per_symbol(self) -> float:
        """Data bits per symbol, which turns Es/N0 into Eb/N0."""

    def check(self) -> str:
        """Raises ValueError if the point cannot be run. Returns a warning, or ''."""

    def bound(self) -> float | None:
        """An upper bound on the BER, if there is one."""

    def run(self, seed: int, batch: range) -> Counts:
        """Simulates the groups whose numbers are in `batch`, and counts their errors.

        The result must depend only on the point, `seed` and `batch`.
        """


@dataclass(frozen=True)
class SymbolTrial:
    """Uncoded symbols through y = Hx + w. Each symbol is a group."""

    point: Point

    @property
    def group_bits(self) -> int:
        return self.point.bits()

    @property
    def bits_per_symbol(self) -> float:
        return self.group_bits

    def _simulation(self, seed: int) -> Any:
        point, c, channel = self.point, self.point.symbols(), self.point.matrix()
        assumed = channel if point.channel == "known" else None
        if point.receiver == "joint" or point.has_own_detector():
            return joint_simulation(c, channel, assumed, point.snr_db, seed)
        if not c.has_states():
            raise InputError(
                f"the cascade receiver needs states and phases; {point.scheme} has none"
            )
        equalize = point.receiver == "cascade"
        return simulation.cascade(c, equalize, channel, assumed, point.snr_db, seed)

    def check(self) -> str:
        self._simulation(0)
        return receiver_warning(self.point)

    def bound(self) -> float | None:
        point = self.point
        clean = point.xpd_db == math.inf and point.pdl_db == 0
        is_joint = point.receiver == "joint" and not point.has_own_detector()
        if not is_joint or not (point.channel == "known" or clean):
            return None
        return float(union_bound(point.symbols(), point.snr_db, point.matrix()))

    def _run_own(self, seed: int, batch: range) -> Counts:
        point, c, sender = self.point, self.point.symbols(), self._simulation(seed)
        assumed = point.matrix() if point.channel == "known" else np.eye(2, dtype=complex)
        patterns, total = np.argsort(c.labels()).astype(np.uint8), Counts()
        for first in batch[::_OWN_SYMBOLS_AT_ONCE]:
            labels, h, v = sender.send(first, min(_OWN_SYMBOLS_AT_ONCE, batch.stop - first))
            got = own_patterns(point, h, v, assumed, 10 ** (-point.snr_db / 10))
            total += count_errors(c, got ^ patterns[labels], len(got))
        return total

    def run(self, seed: int, batch: range) -> Counts:
        if self.point.has_own_detector():
            return self._run_own(seed, batch)
        wrong, sphere, phase, squared = self._simulation(seed).run(batch.start, len(batch))
        bits, bit_errors = len(batch) * self.group_bits, sphere + phase
        if not self.point.symbols().has_states():
            sphere = phase = 0
        return Counts(len(batch), bits, wrong, bit_errors, squared, sphere, phase, wrong)


TRIALS: dict[str, Callable[[Point], Trial]] = {
    "symbols": SymbolTrial,
    "runs": RunTrial,
    "coded": CodedTrial,
    "link": LinkTrial,
}


def trial_for(point: Point) -> Trial:
    if point.trial not in TRIALS:
        raise InputError(f"there is no trial {point.trial!r}")
    return TRIALS[point.trial](point)
