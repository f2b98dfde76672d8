"""How a USRP's sample rates follow from its master clock."""

import math
from collections.abc import Iterable

# With two channels. With one it is twice that.
B210_HIGHEST_CLOCK = 30.72e6
# A tenth of the clock error that the receiver allows.
RATE_TOLERANCE = 10e-6


def b210_clock(sample_rates: Iterable[float]) -> float | None:
    """The clock that UHD gives a B210 with two channels at these rates, if there is one.

    Left to itself, UHD first picks the clock for one channel, and lowers it as the stream starts.
    A frequency shift that fitted the first clock then wraps round in silence.
    """
    common = math.lcm(*(max(round(rate), 1) for rate in sample_rates))
    if common > B210_HIGHEST_CLOCK:
        return None
    factor = 2 ** int(math.log2(B210_HIGHEST_CLOCK / common))
    return float(common if factor == 2 else common * factor)


def divides(clock: float, sample_rate: float) -> bool:
    return math.isclose(clock / sample_rate, round(clock / sample_rate), rel_tol=RATE_TOLERANCE)


def lo_offset_fault(clock: float, lo_offset: float, symbol_rate: float, roll_off: float) -> str:
    """The radio shifts the signal at its master clock, where what passes the band's edge wraps."""
    most = (clock - (1 + roll_off) * symbol_rate) / 2
    if abs(lo_offset) <= round(most):
        return ""
    return (
        f"at {symbol_rate / 1e6:g} Msymbol/s, an LO offset of {lo_offset / 1e6:g} MHz puts part of "
        f"the signal outside the master clock's band of {clock / 1e6:g} MHz: keep it within "
        f"{most / 1e6:.4g} MHz"
    )


def droop_warning(clock: float, sample_rate: float) -> str:
    """An odd ratio leaves the radio only its CIC filter, which sags towards the band's edges."""
    ratio = round(clock / sample_rate)
    if ratio == 1 or ratio % 2 == 0:
        return ""
    # The rates that are whole numbers of hertz are the ones that another radio can match.
    even = [n for n in range(2, 2 * ratio, 2) if (clock / n).is_integer()] or [ratio - 1]
    better = clock / min(even, key=lambda n: abs(n - ratio))
    return (
        f"{sample_rate:.9g} samples/s is the master clock of {clock / 1e6:g} MHz over {ratio}, an "
        f"odd number, so the radio's filter droops and costs SNR: use {better:.9g} samples/s"
    )
