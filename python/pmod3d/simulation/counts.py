"""Error counts and their confidence intervals.

Errors are counted over groups of bits, such as symbols or packets. Groups fail independently of
each other, but the bits within a group do not.
"""

from dataclasses import astuple, dataclass

from scipy.special import betaincinv


@dataclass(frozen=True)
class Counts:
    groups: int = 0
    bits: int = 0
    group_errors: int = 0
    bit_errors: int = 0
    # The sum over groups of (wrong bits)^2, which gives the variance of the BER.
    squared_bit_errors: int = 0
    # Both stay 0 unless each symbol's bits divide into a sphere label and a phase label.
    sphere_bit_errors: int = 0
    phase_bit_errors: int = 0
    # This stays 0 when the groups are packets.
    symbol_errors: int = 0

    def __add__(self, other: "Counts") -> "Counts":
        return Counts(*(a + b for a, b in zip(astuple(self), astuple(other), strict=True)))

    @property
    def ber(self) -> float:
        return self.bit_errors / self.bits

    @property
    def group_error_rate(self) -> float:
        return self.group_errors / self.groups

    def group_interval(self) -> tuple[float, float]:
        """The 95% interval of the group error rate."""
        wrong = self.group_errors
        return Counts(self.groups, self.groups, wrong, wrong, wrong).interval()

    def interval_of_part(self, wrong: int, size: int) -> tuple[float, float]:
        """Returns the 95% interval of `wrong / size`, for the symbols or for one label's bits.

        How these errors cluster within groups is not counted. They cluster no more than all the
        wrong bits do, and no more than the size of a group allows. The interval assumes the smaller
        of those two limits, so it errs on the wide side.
        """
        squared = min(self.squared_bit_errors, wrong * (size // self.groups))
        return Counts(self.groups, size, 0, wrong, squared).interval()

    def interval(self, confidence: float = 0.95) -> tuple[float, float]:
        """Returns the Clopper-Pearson confidence interval of the BER.

        Bits within a group fail together, so the interval is computed for an effective sample size:
        the number of independent bits that would give the measured variance.
        """
        tail = (1 - confidence) / 2
        # Where no variance can be measured, assume the worst: a group's bits all fail together.
        size = float(self.groups)
        if 0 < self.bit_errors < self.bits and self.groups > 1:
            spread = self.squared_bit_errors - self.bit_errors**2 / self.groups
            independent = self.bit_errors * (1 - self.ber)
            size = self.bits / max(spread / independent, 1)
        wrong, right = size * self.ber, size * (1 - self.ber)
        low = betaincinv(wrong, right + 1, tail) if wrong else 0
        high = betaincinv(wrong + 1, right, 1 - tail) if right else 1
        return float(low), float(high)

    def possible(self) -> bool:
        """Whether some run could have given these counts."""
        if self.groups < 1 or self.bits < self.groups or self.bits % self.groups:
            return False
        width = self.bits // self.groups
        return (
            self.group_errors <= self.groups
            and self.group_errors <= self.bit_errors <= width * self.group_errors
            and self.bit_errors <= self.squared_bit_errors <= width * self.bit_errors
            and self.sphere_bit_errors + self.phase_bit_errors in (0, self.bit_errors)
            and self.symbol_errors <= self.bit_errors
        )
