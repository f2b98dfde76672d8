"""The options of the channel model, beyond SNR, XPD and PDL."""

import argparse
from collections.abc import Callable
from typing import Any, NamedTuple

from ..channel_model import AMPLIFIERS, read_mixing
from ..errors import InputError
from ..recordings.metadata import LinkRates
from .options import Listed, range_of
from .units import (
    angle,
    count,
    decibels,
    hertz,
    hertz_per_second,
    parts_per_million,
    positive,
    quantity,
    seconds,
    share,
)


class _Option(NamedTuple):
    flag: str
    # The model's argument.
    name: str
    # How its text is read, or its choices.
    kind: Callable[[str], Any] | tuple[str, ...]
    unit: str | None
    meaning: str


def _mixing(text: str) -> Any:
    try:
        return read_mixing(text)
    except InputError:
        wanted = "none, swap, random, or four numbers such as 1,0,0.2j,0.5"
        raise argparse.ArgumentTypeError(f"it must be {wanted}, not {text!r}") from None


# fmt: off
_GROUPS = {
    "amplifier": [
        _Option("--amplifier", "amplifier", AMPLIFIERS, None, "solid state, or a tube"),
        _Option("--backoff", "backoff_db", decibels, "DB",
                "of its input, under saturation (default 6)"),
        _Option("--smoothness", "smoothness", positive, "P",
                "of Rapp's knee: higher is sharper (default 2)"),
    ],
    "antennas and fading": [
        _Option("--rotation", "rotation", angle, "RAD", "turn the polarization"),
        _Option("--rotation-rate", "rotation_rate", angle, "RAD",
                "keep turning it, each symbol"),
        _Option("--faraday", "faraday_rad_per_s", angle, "RAD",
                "the same, each second: Faraday rotation"),
        _Option("--rician-k", "rician_k_db", decibels, "DB", "fade, with this K factor"),
        _Option("--doppler", "doppler_hz", hertz, "HZ",
                "the fading's largest Doppler shift"),
        _Option("--scatter-xpd", "scatter_xpd_db", decibels, "DB",
                "fade all of the 2x2 matrix, with this cross-polar ratio"),
        _Option("--scatter-correlation", "scatter_correlation", quantity, "RHO",
                "between H and V at each end, 0 to 1"),
        _Option("--shadowing", "shadowing_db", decibels, "DB",
                "the direct path's log-normal spread"),
        _Option("--shadowing-time", "shadowing_seconds", seconds, "SECONDS",
                "its correlation time (default 0.1)"),
        _Option("--blocked-share", "blocked_share", share, "SHARE",
                "of the time in which the direct path is blocked, 0 to 1"),
        _Option("--blocked-time", "blocked_seconds", seconds, "SECONDS",
                "the mean length of a blockage (default 0.5)"),
        _Option("--blocked-loss", "blocked_loss_db", decibels, "DB",
                "its mean loss (default 10)"),
        _Option("--blocked-shadowing", "blocked_shadowing_db", decibels, "DB",
                "its spread (default 3)"),
        _Option("--trace", "trace", str, "FILE",
                "replay the channel of a measurement's frames.csv, at a mean gain of 1"),
    ],
    "paths and radios": [
        _Option("--mixing", "mixing", _mixing, "HOW",
                "mix H and V at the receiver: none, swap, random (unitary), or HH,HV,VH,VV"),
        _Option("--delay", "delay", quantity, "SYMBOLS", "delay both channels"),
        _Option("--skew", "skew", quantity, "SYMBOLS", "delay V behind H"),
        _Option("--echo", "echo_db", decibels, "DB", "add an echo at this level, such as -15"),
        _Option("--echo-delay", "echo_delay", quantity, "SYMBOLS",
                "the echo's delay (default 1)"),
        _Option("--clock-ppm", "clock_ppm", parts_per_million, "PPM",
                "how fast the receiver's clock runs"),
        _Option("--cfo", "cfo_hz", hertz, "HZ", "carrier frequency offset"),
        _Option("--drift", "drift_hz_per_s", hertz_per_second, "HZ/S", "its drift"),
        _Option("--pass-carrier", "pass_carrier_hz", hertz, "HZ",
                "add the Doppler shift of a satellite that passes, at this frequency"),
        _Option("--pass-height", "pass_height_km", quantity, "KM",
                "its orbit's height (default 550)"),
        _Option("--pass-elevation", "pass_elevation_deg", quantity, "DEGREES",
                "its highest elevation (default 90)"),
        _Option("--pass-start", "pass_start_s", quantity, "SECONDS",
                "begin this long after it is highest (default: as it rises)"),
        _Option("--linewidth", "linewidth_hz", hertz, "HZ", "phase noise"),
        _Option("--branch-cfo", "branch_cfo_hz", hertz, "HZ", "V's carrier above H's"),
        _Option("--branch-linewidth", "branch_linewidth_hz", hertz, "HZ",
                "each branch's own phase noise"),
        _Option("--dc", "dc_db", decibels, "DB",
                "add DC at this level against the signal, such as -15"),
        _Option("--gain", "gain_db", decibels, "DB", "scale everything"),
        _Option("--iq-gain", "iq_gain_db", decibels, "DB", "of Q over I"),
        _Option("--iq-phase", "iq_phase", angle, "RAD", "Q's error from quadrature"),
        _Option("--full-scale", "full_scale", positive, "LEVEL",
                "clip I and Q here (default 1 with --adc-bits)"),
        _Option("--adc-bits", "adc_bits", count, "N", "round I and Q to this many bits"),
    ],
}
# fmt: on
_OPTIONS = [option for group in _GROUPS.values() for option in group]
FLAGS = {option.name: option.flag for option in _OPTIONS}


def add_impairment_options(parser: argparse.ArgumentParser, without: str = "") -> None:
    """The flag `without` is left to the caller."""
    for title, options in _GROUPS.items():
        group = parser.add_argument_group(f"{title} (default: none)")
        for flag, name, kind, unit, meaning in options:
            reading: Any = {"choices": kind} if isinstance(kind, tuple) else {"type": kind}
            if flag == without:
                parser.set_defaults(**{name: None})
            else:
                group.add_argument(flag, dest=name, metavar=unit, help=meaning, **reading)


class _Ranges(Listed):
    """Each word has given a list of values."""

    def __call__(
        self, parser: object, args: argparse.Namespace, values: Any, flag: str | None = None
    ) -> None:
        super().__call__(parser, args, [value for listed in values for value in listed])


def add_impairment_lists(parser: argparse.ArgumentParser) -> None:
    """For a sweep, where each option takes several values."""
    for title, options in _GROUPS.items():
        group = parser.add_argument_group(f"{title} (default: none)")
        for flag, name, kind, unit, meaning in options:
            reading: dict[str, Any]
            if isinstance(kind, tuple):
                reading = {"choices": kind, "action": Listed}
            elif name in ("mixing", "trace"):  # A comma is part of their values.
                reading = {"type": kind, "action": "extend"}
            else:
                reading = {"type": range_of(kind), "action": _Ranges}
            group.add_argument(flag, dest=name, nargs="+", metavar=unit, help=meaning, **reading)


def given_impairments(args: argparse.Namespace) -> dict[str, Any]:
    """As the model's arguments."""
    values = {option.name: getattr(args, option.name) for option in _OPTIONS}
    return {name: value for name, value in values.items() if value is not None}


def input_files(args: argparse.Namespace) -> list[str]:
    return [args.trace] if isinstance(args.trace, str) else args.trace or []


def channel_settings(args: argparse.Namespace, rates: LinkRates) -> dict[str, Any]:
    """All of the model's arguments, for the commands that also have `add_channel_options`."""
    return {
        "symbol_rate": rates.symbol_rate,
        "sample_rate": rates.sample_rate,
        "snr_db": args.snr,
        "xpd_db": args.xpd,
        "pdl_db": args.pdl,
        "seed": args.seed,
        **given_impairments(args),
    }
