"""Argument types and groups that several commands share."""

import argparse
import math
import re

_SUFFIXES = {"k": 1e3, "K": 1e3, "M": 1e6, "G": 1e9}


def mode(text: str) -> tuple[int, int]:
    """'4x8' as (4, 8)."""
    match = re.fullmatch(r"\s*([0-9]{1,6})\s*[xX×]\s*([0-9]{1,6})\s*", text)
    if not match:
        raise argparse.ArgumentTypeError(f"a mode is written LxN, such as 4x8, not {text!r}")
    return int(match[1]), int(match[2])


def decibels(text: str) -> float:
    """A number, which may be 'inf'."""
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number")
    return value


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


def add_mode_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--mode", type=mode, default="4x8", metavar="LxN", help="L states, N phases (default 4x8)"
    )
    parser.add_argument(
        "--packing", choices=["paper", "optimized"], default="paper", help="(default paper)"
    )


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
