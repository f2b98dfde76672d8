"""The paper's claims, each judged case by case from the computed results."""

import itertools
import math
from collections.abc import Iterable, Iterator

import numpy as np

from ..analysis.geometry import min_distance, papr_db
from ..analysis.schemes import TITLES, build
from ..simulation.point import Point
from ..simulation.sweep import Results
from ..simulation.trials import trial_for
from . import experiments
from .distances import PRINTED, TOLERANCE, best_distance, table_modes
from .experiments import CONVENTIONAL, MODES, RIVALS, setting, simulated_snr
from .verdicts import TIE_DB, Case, Claim

NEAR_DB = 1.0


def _tight_bound(results: Results) -> Iterator[Case]:
    for mode in MODES:
        point = experiments.at_target(setting("3d-pmod", mode))
        counts, bound = results[point], trial_for(point).bound() or math.nan
        # The 5% is divided among the modes (Bonferroni), so that chance alone fails the whole claim
        # at most one time in twenty.
        low, high = counts.interval(1 - 0.05 / len(MODES))
        yield Case(
            low <= bound <= high if counts.group_errors >= 10 else None,
            f"{mode} at {point.snr_db:g} dB: {counts.ber:.2e} ({low:.2e} to {high:.2e}), "
            f"bound {bound:.2e}",
        )


def _lead(results: Results, ours: Point, rivals: Iterable[Point], least_db: float) -> Case:
    """Judges whether `ours` needs at least `least_db` less SNR than the best of the rivals."""
    needs = {rival: simulated_snr(rival, results) for rival in rivals}
    need = simulated_snr(ours, results)
    if np.isnan([need, *needs.values()]).any():
        return Case(None, f"{ours.mode}: too few bits were sent")
    best = min(needs, key=needs.__getitem__)
    name = TITLES[best.scheme]
    if best.scheme == ours.scheme:
        name = best.mode if best.receiver == ours.receiver else f"the {best.receiver}"
    evidence = f"{ours.mode}: {need:.1f} dB against {needs[best]:.1f} dB for {name}"
    return Case(needs[best] - need >= least_db, evidence)


def _leads(
    results: Results,
    modes: Iterable[str],
    rivals: Iterable[str],
    least_db: float = TIE_DB,
    ours: str = "3d-pmod",
) -> list[Case]:
    return [
        _lead(results, setting(ours, mode), [setting(rival, mode) for rival in rivals], least_db)
        for mode in modes
    ]


def _widest(rivals: Iterable[str]) -> Iterator[Case]:
    for bits in (2, 3, 5, 6, 7):
        ours, best = best_distance("3d-pmod", bits), {s: best_distance(s, bits) for s in rivals}
        rival = max(best, key=best.__getitem__)
        evidence = f"{bits} bits: {ours:.4f} against {best[rival]:.4f} for {TITLES[rival]}"
        yield Case(ours >= best[rival] - TOLERANCE, evidence)


def _balanced_modes() -> Iterator[Case]:
    for bits in range(3, 9):
        distances = {mode: min_distance(build("3d-pmod", *mode)) for mode in table_modes(bits)}
        L, N = max(distances, key=distances.__getitem__)
        yield Case(max(L, N) <= 2 * min(L, N), f"{bits} bits: {L}x{N} has the greatest distance")


def _limiting_part() -> Iterator[Case]:
    by_ring = {
        (L, N): min_distance(build("3d-pmod", L, N)) > 2 * math.sin(math.pi / N) - TOLERANCE
        for L, N in PRINTED
    }
    for name, ring in [("L < N", True), ("L > N", False)]:
        agree = [found == ring for (L, N), found in by_ring.items() if L != N and ring == (L < N)]
        yield Case(all(agree), f"{name}: true of {sum(agree)} of the {len(agree)} tabled modes")


def _best_packing() -> Iterator[Case]:
    for mode in MODES:
        L, N = map(int, mode.split("x"))
        paper, ours = (min_distance(build("3d-pmod", L, N, p)) for p in ("paper", "optimized"))
        evidence = f"{mode}: {paper:.4f} against {ours:.4f} for the optimized packing"
        yield Case(paper >= ours - TOLERANCE, evidence)


def _envelope() -> Iterator[Case]:
    modes = [setting("3d-pmod", mode).symbols() for mode in MODES]
    ripple = max(np.ptp((np.abs(c.points()) ** 2).sum(1)) for c in modes)
    peaks = [max(papr_db(c)) for c in modes]
    yield Case(
        bool(ripple < 1e-9),
        f"The summed power varies by {ripple:.6f}. Each amplifier alone still sees peaks "
        f"{min(peaks):.1f} to {max(peaks):.1f} dB above its mean",
    )


def _most_robust(results: Results, figure: str) -> Iterator[Case]:
    """Judges whether no rival beats 3D PMod in each panel of the figure.

    A rival wins a point if its whole confidence interval lies below that of 3D PMod.
    """
    for panel in experiments.panels()[figure]:
        ours, *others = panel.curves
        wins = {
            TITLES[curve[0].scheme]: sum(
                results[theirs].interval()[1] < results[own].interval()[0]
                for own, theirs in zip(ours, curve, strict=True)
            )
            for curve in others
            if curve[0].scheme in RIVALS
        }
        winners = ", ".join(f"{name} at {count}" for name, count in wins.items() if count)
        outcome = f"of {len(ours)} points, beaten by {winners}" if winners else "never beaten"
        yield Case(not winners, f"{panel.title}: {outcome}")


def judge(results: Results) -> list[Claim]:
    joint = [setting("3d-pmod", mode) for mode in MODES]
    claims: dict[str, Iterable[Case]] = {
        "The union bound is tight at low BER.": _tight_bound(results),
        "The cascade receiver never beats the joint receiver.": (
            _lead(results, p, [setting("3d-pmod", p.mode, "cascade")], -TIE_DB) for p in joint
        ),
        "Each further bit costs SNR.": (
            _lead(results, small, [large], TIE_DB) for small, large in itertools.pairwise(joint)
        ),
        "The power summed over both polarizations is constant.": _envelope(),
        "The smaller of L and N does not limit the distance.": _limiting_part(),
        "Modes with L near N have the greatest distance.": _balanced_modes(),
        "Packing the sphere gives the greatest distance.": _best_packing(),
        "It beats the rings of Wei et al. (our approximation of them).": _leads(
            results, experiments.RING_MODES, ["rings"]
        ),
        "Below 8 bits, except at 4, no QAM or PSK has a greater distance.": _widest(CONVENTIONAL),
        "The same, put to a fairer test: dual QAM with equal spacing.": _widest(
            ["dual-qam-spaced"]
        ),
        "Except at 4 bits, it needs less SNR than any QAM or PSK.": _leads(
            results, [mode for mode in MODES if mode != "4x4"], CONVENTIONAL
        ),
        f"It comes near LAM (here, within {NEAR_DB:g} dB).": _leads(
            results, MODES, ["lam"], -NEAR_DB
        ),
        "Above 3 bits it beats 2D PMod.": _leads(results, MODES[2:], experiments.TWO_DIMENSIONAL),
        "2D PMod does better with QAM than with PSK.": _leads(
            results, MODES[2:], ["2d-pmod-psk"], ours="2d-pmod-qam"
        ),
        "It has the lowest BER of all the schemes under PDL.": _most_robust(results, "pdl"),
        "It has the lowest BER of all the schemes under XPD.": _most_robust(results, "xpd"),
    }
    return [Claim(text, list(cases)) for text, cases in claims.items()]
