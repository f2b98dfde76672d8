"""Trials on uncoded symbols through amplifiers and fading, with a perfectly synchronised receiver.

Symbols are sent in runs of RUN_SYMBOLS. The channel matrix is constant within a run, and is drawn
independently for each run.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import kernels
from .._native import constellation, link, simulation
from ..analysis.geometry import Points
from ..analysis.shaping import amplify
from ..channel_model import radio_settings
from .counts import Counts
from .impairments import AMPLIFIER, FADING
from .own_detector import own_patterns
from .point import Point

RUN_SYMBOLS = 64
_RUNS_AT_ONCE = 512
_ONES = np.array([value.bit_count() for value in range(256)], np.uint8)


def count_errors(c: constellation, differences: NDArray[np.uint8], groups: int) -> Counts:
    """Counts the errors in `groups` equal groups of symbols.

    `differences` holds, for each symbol, the XOR of the bits sent and the bits decided.
    """
    by_group = _ONES[differences].reshape(groups, -1).sum(1, dtype=np.int64)
    wrong = int(by_group.sum())
    wrong_sphere = int(_ONES[differences >> c.phase_bits()].sum())
    return Counts(
        groups,
        len(differences) * c.bits_per_symbol(),
        int(np.count_nonzero(by_group)),
        wrong,
        int(by_group @ by_group),
        sphere_bit_errors=wrong_sphere if c.has_states() else 0,
        phase_bit_errors=wrong - wrong_sphere if c.has_states() else 0,
        symbol_errors=int(np.count_nonzero(differences)),
    )


def receiver_warning(point: Point) -> str:
    """Returns why the point's receiver does not suit its constellation, or '' if it does."""
    is_cascade = point.receiver != "joint" and not point.has_own_detector()
    return str(simulation.cascade_warning(point.symbols())) if is_cascade else ""


@dataclass(frozen=True)
class Runs:
    """Runs of symbols and their channels, before any noise, so that they serve for every SNR."""

    point: Point
    labels: NDArray[np.uint8]
    symbols: Points
    # For each run, the true H and the H that the receiver assumes.
    channels: Points
    assumed: Points

    def count(self, snr_db: float, seed: int) -> Counts:
        c = self.point.symbols()
        if self.point.has_own_detector():
            got = np.hstack([self._detect_own(k, snr_db, seed) for k in range(len(self.channels))])
        else:
            got = simulation.detect_runs(
                c, self.point.receiver, *self.symbols, self.channels, self.assumed, snr_db, seed
            )
        return count_errors(c, got ^ self.labels, len(self.channels))

    def _detect_own(self, run: int, snr_db: float, seed: int) -> NDArray[np.uint8]:
        first = run * RUN_SYMBOLS
        h, v = self.symbols[:, first : first + RUN_SYMBOLS]
        got = kernels.apply_channel(
            h, v, snr_db, seed=seed, channel=self.channels[run], first=first
        )
        return own_patterns(self.point, *got, self.assumed[run], 10 ** (-snr_db / 10))


def _chosen(point: Point, names: tuple[str, ...]) -> dict[str, Any]:
    return {name: x for name, x in point.impairment_settings().items() if name in names}


def draw_fading(point: Point, count: int, seed: int) -> Points:
    """Draws `count` independent matrices from the point's fading and trace, as (count, 2, 2)."""
    draws = np.tile(np.eye(2, dtype=complex), (count, 1, 1))
    if fading := _chosen(point, FADING):
        draws = link.fading_draws(radio_settings(**fading, seed=0), seed, count)
    if point.trace:
        moments = np.random.default_rng(seed).uniform(0, point.trace.seconds(), count)
        draws = point.trace.at(moments) @ draws
    return draws


def send_runs(point: Point, fading: Points, rng: np.random.Generator) -> Runs:
    """Draws one run of random symbols for each matrix in `fading`, and applies the amplifiers."""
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
    """Each run of symbols is a group, and has its own independent fade."""

    point: Point

    @property
    def group_bits(self) -> int:
        return RUN_SYMBOLS * self.point.bits()

    @property
    def bits_per_symbol(self) -> float:
        return self.point.bits()

    def check(self) -> str:
        # A user's detector is first called in the sweep, where its errors reach the user.
        if not self.point.has_own_detector():
            self.run(0, range(1))
        return receiver_warning(self.point)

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
