"""Argument types and groups that several commands share."""

import argparse
import math
import re

from .._native import link

CODE_RATES = "none, or 1/4 to 9/10 in steps of 1/120"
_MOST_VALUES = 100_000
_SUFFIXES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}


def mode(text: str) -> tuple[int, int]:
    """'4x8' as (4, 8)."""
    match = re.fullmatch(r"\s*([0-9]{1,6})\s*[xX×]\s*([0-9]{1,6})\s*", text)
    if not match:
        raise argparse.ArgumentTypeError(f"a mode is written LxN, such as 4x8, not {text!r}")
    return int(match[1]), int(match[2])


def code_rate(text: str) -> str:
    """In its lowest terms."""
    try:
        return str(link.code_rate(text).name)
    except (TypeError, ValueError):
        raise argparse.ArgumentTypeError(
            f"a code rate is {CODE_RATES}, such as 1/2, 3/5 or 77/120, not {text!r}"
        ) from None


def decibels(text: str) -> float:
    """A number, which may be 'inf'."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number")
    return value


def decibel_range(text: str) -> list[float]:
    """'12', 'inf', '0,3,9' or 'START:STOP[:STEP]' with STOP included."""
    values = []
    for part in text.split(","):
        numbers = [decibels(number) for number in part.split(":")]
        if len(numbers) == 1:
            values += numbers
            continue
        start, stop, step = (*numbers, 1.0)[:3]
        if len(numbers) > 3 or not all(map(math.isfinite, numbers)) or step <= 0 or stop < start:
            raise argparse.ArgumentTypeError(
                f"a range is START:STOP or START:STOP:STEP, finite and rising, not {part!r}"
            )
        if (stop - start) / step > _MOST_VALUES:
            raise argparse.ArgumentTypeError(f"{part!r} has more than {_MOST_VALUES} values")
        values += [start + step * index for index in range(int((stop - start) / step + 1e-9) + 1)]
    return values


def quantity(text: str) -> float:
    """A finite number, which may end in k, M or G."""
    scale = _SUFFIXES.get(text[-1:])
    try:
        value = float(text[:-1]) * scale if scale else float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 1000, 1e6 or 2.45G")
    return value


def positive(text: str) -> float:
    value = quantity(text)
    if value <= 0:
        raise argparse.ArgumentTypeError(f"must be above 0, not {text}")
    return value


def count(text: str) -> int:
    """A whole number, 0 or more, which may end in k, M or G."""
    value = int(text) if text.isdecimal() else round(quantity(text), 6)
    if value != int(value) or not 0 <= value < 2**63:
        raise argparse.ArgumentTypeError(f"must be a whole number, 0 or more, not {text}")
    return int(value)


class Noted(argparse.Action):
    """Stores its value, and lets `given` tell that from a default."""

    def __call__(
        self, parser: object, args: argparse.Namespace, value: object, flag: str | None = None
    ) -> None:
        setattr(args, self.dest, value)
        args.noted_flags = [*getattr(args, "noted_flags", ()), *self.option_strings]


def given(args: argparse.Namespace, *flags: str) -> list[str]:
    return [flag for flag in flags if flag in getattr(args, "noted_flags", ())]


def add_channel_options(parser: argparse.ArgumentParser, snr_db: float) -> None:
    group = parser.add_argument_group("channel")
    for flag, default, meaning in [
        ("--snr", snr_db, "Es/N0"),
        ("--xpd", math.inf, "cross-polarization discrimination"),
        ("--pdl", 0.0, "polarization-dependent loss"),
    ]:
        explained = f"{meaning} (default {default:g})"
        group.add_argument(flag, type=decibels, default=default, metavar="DB", help=explained)
    group.add_argument("--seed", type=count, default=0, metavar="N", help="(default 0)")
