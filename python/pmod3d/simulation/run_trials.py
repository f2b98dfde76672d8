"""Uncoded symbols behind amplifiers and fading, for a receiver that is perfectly synchronised."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._native import link, simulation
from ..analysis.geometry import Points
from ..analysis.shaping import amplify
from ..channel_model import radio_settings
from .counts import Counts
from .impairments import AMPLIFIER, FADING, read_impairments
from .point import Point

RUN_SYMBOLS = 64
_RUNS_AT_ONCE = 512
_ONES = np.array([value.bit_count() for value in range(256)], np.uint8)


@dataclass(frozen=True)
class Runs:
    """Runs of symbols as they reach the noise, which serve for any SNR."""

    point: Point
    labels: NDArray[np.uint8]
    symbols: Points
    # For each run, H and what the receiver takes it for.
    channels: Points
    assumed: Points

    def count(self, snr_db: float, seed: int) -> Counts:
        c = self.point.symbols()
        got = simulation.detect_runs(
            c, self.point.receiver, *self.symbols, self.channels, self.assumed, snr_db, seed
        )
        differences = got ^ self.labels
        by_run = _ONES[differences].reshape(len(self.channels), -1).sum(1, dtype=np.int64)
        wrong = int(by_run.sum())
        wrong_sphere = int(_ONES[differences >> c.phase_bits()].sum())
        return Counts(
            len(by_run),
            len(got) * c.bits_per_symbol(),
            int(np.count_nonzero(by_run)),
            wrong,
            int(by_run @ by_run),
            sphere_bit_errors=wrong_sphere if c.has_states() else 0,
            phase_bit_errors=wrong - wrong_sphere if c.has_states() else 0,
            symbol_errors=int(np.count_nonzero(differences)),
        )


def _chosen(point: Point, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: x for name, x in read_impairments(point.impairments).items() if name in names}


def draw_fading(point: Point, count: int, seed: int) -> Points:
    """Independent moments of the point's fading, as (count, 2, 2)."""
    if fading := _chosen(point, FADING):
        return link.fading_draws(radio_settings(**fading, seed=0), seed, count)
    return np.tile(np.eye(2, dtype=complex), (count, 1, 1))


def send_runs(point: Point, fading: Points, rng: np.random.Generator) -> Runs:
    """A run through each of the matrices."""
    points = point.symbols().points()
    labels = rng.integers(len(points), size=len(fading) * RUN_SYMBOLS, dtype=np.uint8)
    symbols: Any = np.ascontiguousarray(points[labels].T, np.complex64)
    gains = np.ones(2, complex)
    if amplifier := _chosen(point, AMPLIFIER):
        symbols, gains, _ = amplify(symbols, **amplifier)
    channels = fading @ point.matrix()
    known = channels if point.channel == "known" else np.tile(np.eye(2), (len(fading), 1, 1))
    return Runs(point, labels, symbols, channels, known * gains)


@dataclass(frozen=True)
class RunTrial:
    """Each run of symbols is a group, and has a fade of its own."""

    point: Point

    @property
    def group_bits(self) -> int:
        return RUN_SYMBOLS * self.point.bits()

    @property
    def bits_per_symbol(self) -> float:
        return self.point.bits()

    def check(self) -> str:
        self.run(0, range(1))
        joint = self.point.receiver == "joint"
        return "" if joint else str(simulation.cascade_warning(self.point.symbols()))

    def bound(self) -> float | None:
        return None

    def run(self, seed: int, batch: range) -> Counts:
        total = Counts()
        for first in batch[::_RUNS_AT_ONCE]:
            rng = np.random.default_rng([seed, first])
            fading_seed, noise_seed = map(int, rng.integers(1 << 63, size=2))
            fading = draw_fading(self.point, min(_RUNS_AT_ONCE, batch.stop - first), fading_seed)
            total += send_runs(self.point, fading, rng).count(self.point.snr_db, noise_seed)
        return total
