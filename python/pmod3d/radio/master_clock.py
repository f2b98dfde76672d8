"""How a USRP's sample rates follow from its master clock."""

import math
from collections.abc import Callable, Iterable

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


def advised_rate(clock: float, least: float, is_offered: Callable[[float], bool]) -> float | None:
    """The lowest good rate from `least` on, so that the signal still fits.

    Its ratio to the clock is even or 1. If possible it is a whole number of hertz, which can be
    typed, and which another radio can match.
    """
    ratios = range(int(clock / least * (1 + RATE_TOLERANCE)), 0, -1)
    rates = [clock / n for n in ratios if (n % 2 == 0 or n == 1) and is_offered(clock / n)]
    whole = [rate for rate in rates if rate.is_integer() and rate < 2 * rates[0]]
    return next(iter(whole or rates), None)


def droops(clock: float, sample_rate: float) -> bool:
    """An odd ratio leaves the radio only its CIC filter, which sags towards the band's edges."""
    ratio = round(clock / sample_rate)
    return ratio > 1 and ratio % 2 == 1
