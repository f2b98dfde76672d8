"""The settings of a USRP block, with the checks that need no radio."""

import math
import numbers
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from .._native import link
from ..errors import InputError

# A gain is in dB, or a percentage of the range such as "60%". It is one value for both channels, or
# one for each.
Gain = float | str | Sequence[float | str] | None


def for_both(name: str, value: Any) -> list[Any]:
    values = [value] if isinstance(value, str | numbers.Real) else list(value)
    if len(values) not in (1, 2):
        raise InputError(f"{name} takes one value, or one for H and one for V, not {len(values)}")
    return [values[0], values[-1]]


def require_hertz(name: str, value: float) -> None:
    if not (isinstance(value, numbers.Real) and 0 < value < math.inf):
        raise InputError(f"{name} must be set to a number of Hz above 0, not {value}")


def gain_in_db(gain: float | str, lowest: float, highest: float) -> float:
    if not isinstance(gain, str):
        return gain
    number = gain.strip().removesuffix("%")
    try:
        percent = float(number) if number != gain.strip() else math.nan
    except ValueError:
        percent = math.nan
    if not 0 <= percent <= 100:
        raise InputError(f"a gain is a number of dB, or a share from 0% to 100%, not {gain!r}")
    return min(lowest + (highest - lowest) * percent / 100, highest)


def is_share_in_disguise(gain: float | str) -> bool:
    """Whether a gain in dB was probably meant as a fraction of the range, as in other programs."""
    return not isinstance(gain, str) and 0 < gain < 1


@dataclass(frozen=True)
class Settings:
    """The arguments of the USRP blocks."""

    args: str
    freq: float
    sample_rate: float
    gain: Gain
    antenna: str | Sequence[str]
    subdev: str
    clock_source: str
    time_source: str
    lo_offset: float
    symbol_rate: float | None
    roll_off: float

    def __post_init__(self) -> None:
        require_hertz("freq", self.freq)
        require_hertz("sample_rate", self.sample_rate)
        if not math.isfinite(self.lo_offset):
            raise InputError(f"lo_offset must be a finite number, not {self.lo_offset}")
        if self.symbol_rate is not None:
            require_hertz("symbol_rate", self.symbol_rate)
        link.pulse_shape(self.roll_off)  # This refuses a roll-off that is out of range.
        for_both("antenna", self.antenna)
