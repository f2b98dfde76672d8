"""Tests the claim of unequal error protection for two streams: sphere bits and phase bits."""

from collections.abc import Iterator

from .._native import constellation
from ..analysis.bounds import bound_crossing_db, label_bounds
from .experiments import TARGET_BER
from .verdicts import Case, Claim

FEW_STATES = ("2x8", "2x16", "4x8", "4x16")
FEW_PHASES = ("8x2", "16x2", "16x4")
_UNEQUAL_DB = 1


def needed_snrs_db(mode: str) -> list[float]:
    """Returns the Es/N0 in dB that gives a union bound of TARGET_BER, for sphere and phase bits."""
    return [bound_crossing_db(bound, TARGET_BER) for bound in label_bounds(constellation(mode))]


def _cases(modes: tuple[str, ...], favours_sphere: bool) -> Iterator[Case]:
    for mode in modes:
        sphere, phase = needed_snrs_db(mode)
        lead = phase - sphere if favours_sphere else sphere - phase
        evidence = f"{mode}: the sphere needs {sphere:.1f} dB, and the phase {phase:.1f} dB"
        yield Case(lead >= _UNEQUAL_DB, evidence)


def judge() -> list[Claim]:
    return [
        Claim(
            "Two streams can have unequal protection: with few states, the sphere's is the safer "
            f"(here, by {_UNEQUAL_DB} dB).",
            list(_cases(FEW_STATES, favours_sphere=True)),
        ),
        Claim(
            "Likewise, with few phases the phase's stream is the safer.",
            list(_cases(FEW_PHASES, favours_sphere=False)),
        ),
    ]
