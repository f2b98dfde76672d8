"""The kinds of Monte Carlo trial. A sweep knows them only as `Trial`, by their name in TRIALS."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol

from .._native import simulation
from ..analysis.bounds import union_bound
from ..analysis.monte_carlo import joint_simulation
from ..errors import InputError
from .counts import Counts
from .packet_trials import CodedTrial, LinkTrial
from .point import Point
from .run_trials import RunTrial

RECEIVERS = ("joint", "cascade", "cascade-raw")


class Trial(Protocol):
    """Built from a Point, and sent to the workers, so it must pickle."""

    @property
    def group_bits(self) -> int:
        """The data bits in one group. Errors in different groups must be independent."""

    @property
    def bits_per_symbol(self) -> float:
        """Data bits a symbol, which turns Es/N0 into Eb/N0."""

    def check(self) -> str:
        """Raises ValueError if the point cannot be run. Returns a warning, or ''."""

    def bound(self) -> float | None:
        """An upper bound on the BER, if there is one."""

    def run(self, seed: int, batch: range) -> Counts:
        """Counts the groups with these numbers. The result depends on nothing else."""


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
        if point.receiver == "joint":
            return joint_simulation(c, channel, assumed, point.snr_db, seed)
        if not c.has_states():
            raise InputError(
                f"the cascade receiver needs states and phases; {point.scheme} has none"
            )
        equalize = point.receiver == "cascade"
        return simulation.cascade(c, equalize, channel, assumed, point.snr_db, seed)

    def check(self) -> str:
        self._simulation(0)
        joint = self.point.receiver == "joint"
        return "" if joint else str(simulation.cascade_warning(self.point.symbols()))

    def bound(self) -> float | None:
        point = self.point
        clean = point.xpd_db == math.inf and point.pdl_db == 0
        if point.receiver != "joint" or not (point.channel == "known" or clean):
            return None
        return float(union_bound(point.symbols(), point.snr_db, point.matrix()))

    def run(self, seed: int, batch: range) -> Counts:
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
