"""How a USRP's sample rates follow from its master clock."""

import math
from collections.abc import Callable, Iterable

# The B210's highest master clock with two channels, in Hz. With one channel it is twice as high.
B210_HIGHEST_CLOCK = 30.72e6
# The largest relative error of a sample rate: a tenth of the clock error that the receiver allows.
RATE_TOLERANCE = 10e-6


def b210_clock(sample_rates: Iterable[float]) -> float | None:
    """Returns the master clock that UHD would give a two-channel B210 at these rates, or None.

    The clock must be set in advance. Otherwise UHD first picks the clock for one channel, and
    lowers it when the stream starts. A frequency shift that fitted the first clock then wraps round
    without any warning.
    """
    common = math.lcm(*(max(round(rate), 1) for rate in sample_rates))
    if common > B210_HIGHEST_CLOCK:
        return None
    factor = 2 ** int(math.log2(B210_HIGHEST_CLOCK / common))
    return float(common if factor == 2 else common * factor)


def divides(clock: float, sample_rate: float) -> bool:
    return math.isclose(clock / sample_rate, round(clock / sample_rate), rel_tol=RATE_TOLERANCE)


def lo_offset_fault(clock: float, lo_offset: float, symbol_rate: float, roll_off: float) -> str:
    """Returns an error message if the LO offset is too large for the signal, or else "".

    The radio applies the offset digitally at its master clock rate. Any part of the signal that is
    shifted past the edge of that band wraps round.
    """
    most = (clock - (1 + roll_off) * symbol_rate) / 2
    if abs(lo_offset) <= round(most):
        return ""
    return (
        f"at {symbol_rate / 1e6:g} Msymbol/s, an LO offset of {lo_offset / 1e6:g} MHz puts part of "
        f"the signal outside the master clock's band of {clock / 1e6:g} MHz: keep it within "
        f"{most / 1e6:.4g} MHz"
    )


def advised_rate(clock: float, least: float, is_offered: Callable[[float], bool]) -> float | None:
    """Suggests the lowest good sample rate of at least `least` Hz, so that the signal still fits.

    A rate is good if the master clock divided by it is even or 1. A whole number of hertz is
    preferred, because a user can type it and another radio can match it.
    """
    ratios = range(int(clock / least * (1 + RATE_TOLERANCE)), 0, -1)
    rates = [clock / n for n in ratios if (n % 2 == 0 or n == 1) and is_offered(clock / n)]
    whole = [rate for rate in rates if rate.is_integer() and rate < 2 * rates[0]]
    return next(iter(whole or rates), None)


def droops(clock: float, sample_rate: float) -> bool:
    """Whether the rate's ratio to the clock is odd, which leaves the radio only its CIC filter.

    That filter's response droops towards the edges of the band.
    """
    ratio = round(clock / sample_rate)
    return ratio > 1 and ratio % 2 == 1
