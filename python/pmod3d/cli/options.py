"""Argument types and groups that several commands share."""

import argparse
import functools
import math
import re
import warnings
from collections.abc import Callable
from typing import Any

from .._native import link
from .units import count, decibels

CODE_RATES = "none, or 1/4 to 9/10 in steps of 1/120"
_MOST_VALUES = 100_000


def mode(text: str) -> tuple[int, int]:
    """Parses a mode such as '4x8' into (4, 8)."""
    match = re.fullmatch(r"\s*([0-9]{1,6})\s*[xX×]\s*([0-9]{1,6})\s*", text)
    if not match:
        raise argparse.ArgumentTypeError(f"a mode is written LxN, such as 4x8, not {text!r}")
    return int(match[1]), int(match[2])


def code_rate(text: str) -> str:
    """Parses a code rate into a fraction in its lowest terms, such as '3/4', or 'none'."""
    try:
        return str(link.code_rate(text).name)
    except (TypeError, ValueError):
        raise argparse.ArgumentTypeError(
            f"a code rate is {CODE_RATES}, such as 1/2, 0.6 or 77/120, not {text!r}"
        ) from None


def roll_off(text: str) -> float:
    try:
        link.pulse_shape(float(text))
    except ValueError:
        raise argparse.ArgumentTypeError(
            f"a roll-off is a number from 0.05 to 0.35, not {text!r}"
        ) from None
    return float(text)


def packing(text: str) -> str:
    return "optimized" if text == "optimised" else text


def _range(text: str, numbers: list[float]) -> list[float]:
    """Expands START:STOP[:STEP], whose parsed `numbers` come from `text`. STOP is included."""
    start, stop, step = (*numbers, 1.0)[:3]
    # MATLAB and Octave write START:STEP:STOP, so a range that makes sense that way gets a hint.
    fits_matlab = len(numbers) == 3 and 0 < stop <= step - start
    advice = f": for steps of {stop:g} up to {step:g}, write {start:g}:{step:g}:{stop:g}"
    advice *= fits_matlab
    if len(numbers) > 3 or not all(map(math.isfinite, numbers)) or step <= 0 or stop < start:
        raise argparse.ArgumentTypeError(
            f"a range is START:STOP or START:STOP:STEP, finite and rising, not {text!r}{advice}"
        )
    steps = (stop - start) / step + 1e-9
    if steps < 1 and (stop > start or fits_matlab):
        raise argparse.ArgumentTypeError(
            f"{text!r} is START:STOP:STEP, and its step of {step:g} is longer than itself{advice}"
        )
    if steps > _MOST_VALUES:
        raise argparse.ArgumentTypeError(f"{text!r} has more than {_MOST_VALUES} values")
    if fits_matlab and step > stop and steps % 1 > 1e-6:
        warnings.warn(f"{text} goes in steps of {step:g}{advice}", stacklevel=1)
    return [start + step * index for index in range(int(steps) + 1)]


def range_of(number: Callable[[str], float]) -> Callable[[str], list[float]]:
    """Returns a parser of '12', 'inf', '0,3,9' or 'START:STOP[:STEP]', with STOP included.

    `number` parses each single number.
    """

    @functools.wraps(number)
    def read(text: str) -> list[float]:
        values = []
        for part in text.split(","):
            numbers = [number(each) for each in part.split(":")]
            values += numbers if len(numbers) == 1 else _range(part, numbers)
        return values

    return read


decibel_range = range_of(decibels)


class Listed(argparse.Action):
    """Collects a list from several words, from commas within a word, and from repeated options."""

    def __call__(
        self, parser: object, args: argparse.Namespace, values: Any, flag: str | None = None
    ) -> None:
        setattr(args, self.dest, [*(getattr(args, self.dest) or []), *values])


SEVERAL: dict[str, Any] = {"nargs": "+", "action": Listed}


class Noted(argparse.Action):
    """Stores the value and notes the flag, so that `given` can tell the value from a default."""

    def __call__(
        self, parser: object, args: argparse.Namespace, value: object, flag: str | None = None
    ) -> None:
        setattr(args, self.dest, value)
        args.noted_flags = [*getattr(args, "noted_flags", ()), *self.option_strings]


def given(args: argparse.Namespace, *flags: str) -> list[str]:
    """Returns those of the `flags` that the user typed. Their action must be `Noted`."""
    return [flag for flag in flags if flag in getattr(args, "noted_flags", ())]


def add_channel_options(parser: argparse.ArgumentParser, snr_db: float, seed: int | None) -> None:
    group = parser.add_argument_group("channel")
    for flag, default, meaning in [
        ("--snr", snr_db, "Es/N0"),
        ("--xpd", math.inf, "cross-polarization discrimination"),
        ("--pdl", 0.0, "polarization-dependent loss"),
    ]:
        explained = f"{meaning} in dB (default {default:g})"
        group.add_argument(
            flag, action=Noted, type=decibels, default=default, metavar="DB", help=explained
        )
    add_seed_option(group, seed)


def add_seed_option(group: argparse._ArgumentGroup, seed: int | None) -> None:
    explained = "the seed of the random numbers " + (
        "(default: a new one for each run)" if seed is None else f"(default {seed})"
    )
    group.add_argument("--seed", type=count, default=seed, metavar="N", help=explained)
