"""A claim, and the cases by which it is judged."""

from typing import NamedTuple

# Smaller differences in simulated SNR are within the sampling error.
TIE_DB = 0.1


class Case(NamedTuple):
    # None where the simulation was too short to tell.
    holds: bool | None
    evidence: str


class Claim(NamedTuple):
    text: str
    cases: list[Case]

    @property
    def verdict(self) -> str:
        outcomes = {case.holds for case in self.cases}
        if None in outcomes:
            return "undecided"
        return "in part" if len(outcomes) > 1 else "holds" if True in outcomes else "fails"
