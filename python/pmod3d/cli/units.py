"""Parsers for numbers as people type them in options: 1e6, 2.45G, 2.45GHz, 12dB, 1MB, 45deg."""

import argparse
import math
import re
import warnings
from collections.abc import Mapping

_PREFIXES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}
_NUMBER = re.compile(r"\s*(.*(?:[\d.]|inf(?:inity)?))\s*(\D*?)\s*", re.IGNORECASE | re.DOTALL)


def _with_prefixes(*units: str) -> dict[str, float]:
    scales = {"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
    return {prefix + unit: scale for prefix, scale in scales.items() for unit in units}


# Units are matched in lower case, because people write mhz for megahertz.
_HERTZ = _with_prefixes("hz", "s/s", "sps", "sym/s", "bd", "baud")
_DRIFT = _with_prefixes("hz/s")
_BYTES = _with_prefixes("b") | {"kib": 2**10, "mib": 2**20, "gib": 2**30}
_SECONDS = {"us": 1e-6, "ms": 1e-3, "s": 1, "min": 60, "h": 3600}
_RADIANS = {"rad": 1, "deg": math.pi / 180, "°": math.pi / 180}


def _read(text: str, units: Mapping[str, float], prefixes: Mapping[str, float]) -> float:
    """Returns the number times the scale of its suffix, which is one of `prefixes` or `units`.

    Returns NaN if the text is not a number, or has another suffix.
    """
    match = _NUMBER.fullmatch(text.replace("\N{MINUS SIGN}", "-"))
    if not match or match[2].startswith("mH"):
        return math.nan
    scale = prefixes.get(match[2]) or units.get(match[2].lower(), math.nan) if match[2] else 1
    try:
        return float(match[1]) * scale
    except ValueError:
        return math.nan


def _finite(text: str, units: Mapping[str, float], examples: str) -> float:
    value = _read(text, units, _PREFIXES)
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as {examples}")
    return value


def _above_zero(value: float, text: str) -> float:
    if value <= 0:
        raise argparse.ArgumentTypeError(f"must be above 0, not {text}")
    return value


def _whole(text: str, units: Mapping[str, float], examples: str) -> int:
    value = int(text) if text.isdecimal() else round(_finite(text, units, examples), 6)
    if value != int(value) or not 0 <= value < 2**63:
        raise argparse.ArgumentTypeError(f"must be a whole number, 0 or more, not {text}")
    return int(value)


def decibels(text: str) -> float:
    """Parses a number of decibels, which may be 'inf'."""
    value = _read(text, {"db": 1}, {})
    if math.isnan(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 12 or -3.5dB")
    return value


def quantity(text: str) -> float:
    return _finite(text, {}, "1000, 1e6 or 2.45G")


def positive(text: str) -> float:
    return _above_zero(quantity(text), text)


def count(text: str) -> int:
    return _whole(text, {}, "1000, 1e6 or 2k")


def byte_count(text: str) -> int:
    return _whole(text, _BYTES, "1000, 1e6, 20kB or 1MiB")


def hertz(text: str) -> float:
    return _finite(text, _HERTZ, "1000, 1e6, 20kHz or 2.45G")


def positive_hertz(text: str) -> float:
    return _above_zero(hertz(text), text)


def hertz_per_second(text: str) -> float:
    return _finite(text, _DRIFT, "100 or 2kHz/s")


def seconds(text: str) -> float:
    return _above_zero(_finite(text, _SECONDS, "10, 500ms or 2min"), text)


def seconds_or_zero(text: str) -> float:
    value = _finite(text, _SECONDS, "0 or 400us")
    if value < 0:
        raise argparse.ArgumentTypeError(f"must be 0 or more, not {text}")
    return value


def parts_per_million(text: str) -> float:
    return _finite(text, {"ppm": 1}, "20 or -5ppm")


def share(text: str) -> float:
    return _finite(text, {"%": 0.01}, "0.2 or 20%")


def angle(text: str) -> float:
    """Parses an angle and returns it in radians. A number without a unit is in radians."""
    value = _finite(text, _RADIANS, "0.5, 0.5rad or 45deg")
    if abs(value) > math.tau and not text.strip().lower().endswith(tuple(_RADIANS)):
        advice = f"for degrees, write {text}deg"
        warnings.warn(f"the angle {text} is in radians, and over a turn: {advice}", stacklevel=1)
    return value
