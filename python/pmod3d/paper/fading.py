"""Ranks the schemes under dual-polarized fading.

Every scheme meets the same fades, and its receiver knows them.
"""

import itertools
import math
from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import dataclass, replace

import numpy as np

from ..analysis.geometry import Points
from ..analysis.schemes import TITLES
from ..simulation.impairments import impairments_text
from ..simulation.point import Point
from ..simulation.run_trials import RUN_SYMBOLS, draw_fading, send_runs
from ..simulation.sweep import Results, Rules
from .experiments import COMPARED, setting
from .verdicts import TIE_DB, Case, Claim

TARGET_BER = 1e-3
MODES = ("4x4", "4x8", "8x8")
# These are examples, and not fits to measurements.
ENVIRONMENTS: dict[str, dict[str, float]] = {
    "open sky": {
        "rician_k_db": 12,
        "scatter_xpd_db": 15,
        "scatter_correlation": 0.4,
        "shadowing_db": 1,
    },
    "shadowed": {
        "rician_k_db": 7,
        "scatter_xpd_db": 6,
        "scatter_correlation": 0.5,
        "shadowing_db": 2,
        "blocked_share": 0.3,
        "blocked_loss_db": 8,
    },
}
HIGHEST_SNR_DB = 46
_LEVELS_DB = range(6, HIGHEST_SNR_DB + 1, 2)
_MOST_FADES, _FADES_TO_JUDGE = 8192, 2000


def _curve(point: Point, fades: Points, seed: int) -> Results:
    runs = send_runs(point, fades, np.random.default_rng(seed))
    results = {}
    for snr_db in _LEVELS_DB:
        counts = runs.count(snr_db, seed)
        results[replace(point, snr_db=float(snr_db))] = counts
        if counts.ber < TARGET_BER / 10:
            break
    return results


@dataclass(frozen=True)
class FadingStudy:
    fades: int
    # Each curve's results, keyed by environment, mode and scheme.
    curves: dict[tuple[str, str, str], Results]

    def needed_snr_db(self, environment: str, mode: str, scheme: str) -> float:
        """Returns the Es/N0 in dB that gives TARGET_BER, or infinity if the BER stays above it."""
        results = self.curves[environment, mode, scheme].items()
        for (before, high), (after, low) in itertools.pairwise(results):
            if high.ber > TARGET_BER >= low.ber:
                share = math.log(high.ber / TARGET_BER) / math.log(high.ber / (low.ber or 1e-9))
                return before.snr_db + share * (after.snr_db - before.snr_db)
        return math.inf

    def ranking(self, environment: str, mode: str) -> dict[str, float]:
        needs = {scheme: self.needed_snr_db(environment, mode, scheme) for scheme in COMPARED}
        return dict(sorted(needs.items(), key=lambda item: item[1]))

    def _cases(self) -> Iterator[Case]:
        for environment, mode in itertools.product(ENVIRONMENTS, MODES):
            needs = self.ranking(environment, mode)
            ours = needs.pop("3d-pmod")
            rival, theirs = next(iter(needs.items()))
            place = f"{environment.capitalize()}, {mode}"
            if self.fades < _FADES_TO_JUDGE:
                yield Case(None, f"{place}: too few bits were sent")
            else:
                evidence = f"{place}: {ours:.1f} dB against {theirs:.1f} dB for {TITLES[rival]}"
                yield Case(theirs - ours >= TIE_DB, evidence)

    def judge(self) -> list[Claim]:
        text = "Beyond the paper: it needs the least SNR of all under dual-polarized fading."
        return [Claim(text, list(self._cases()))]


def study(rules: Rules, executor: Executor) -> FadingStudy:
    most_bits = setting("3d-pmod", MODES[-1]).bits()
    count = min(max(rules.max_bits // (RUN_SYMBOLS * most_bits), 1), _MOST_FADES)
    futures = {}
    for environment, settings in ENVIRONMENTS.items():
        base = Point(trial="runs", impairments=impairments_text(settings))
        fades = draw_fading(base, count, base.seed(rules.seed) >> 1)
        for mode, scheme in itertools.product(MODES, COMPARED):
            point = replace(setting(scheme, mode), trial=base.trial, impairments=base.impairments)
            futures[environment, mode, scheme] = executor.submit(_curve, point, fades, rules.seed)
    return FadingStudy(count, {key: future.result() for key, future in futures.items()})
