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
    # The name of the channel model's argument.
    name: str
    # The function that parses the option's text, or a tuple of its choices.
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
        _Option("--amplifier", "amplifier", AMPLIFIERS, None,
                "put a nonlinear amplifier on each polarization: rapp is solid state, and saleh "
                "is a travelling-wave tube (default: none)"),
        _Option("--backoff", "backoff_db", decibels, "DB",
                "the input back-off of --amplifier from saturation, in dB (default 6)"),
        _Option("--smoothness", "smoothness", positive, "P",
                "the smoothness p of --amplifier rapp; a higher value gives a sharper knee "
                "(default 2)"),
    ],
    "antennas and fading": [
        _Option("--rotation", "rotation", angle, "RAD",
                "a fixed polarization rotation, in radians (default 0)"),
        _Option("--rotation-rate", "rotation_rate", angle, "RAD",
                "a steady polarization rotation, in radians per symbol (default 0)"),
        _Option("--faraday", "faraday_rad_per_s", angle, "RAD",
                "Faraday rotation of the polarization, in radians per second (default 0)"),
        _Option("--rician-k", "rician_k_db", decibels, "DB",
                "add Rician fading with this K factor, in dB (default: no fading)"),
        _Option("--doppler", "doppler_hz", hertz, "HZ",
                "the largest Doppler shift of the fading, in Hz; needs --rician-k (default 0)"),
        _Option("--scatter-xpd", "scatter_xpd_db", decibels, "DB",
                "let all four entries of the channel matrix fade, with this co-polar to "
                "cross-polar ratio in dB; needs --rician-k (default: H and V fade together)"),
        _Option("--scatter-correlation", "scatter_correlation", quantity, "RHO",
                "the correlation of the fading between H and V at each end of the link, 0 to 1; "
                "needs --scatter-xpd (default 0)"),
        _Option("--shadowing", "shadowing_db", decibels, "DB",
                "the standard deviation of the direct path's log-normal shadowing, in dB "
                "(default 0)"),
        _Option("--shadowing-time", "shadowing_seconds", seconds, "SECONDS",
                "the correlation time of the shadowing, in seconds; needs --shadowing or "
                "--blocked-share (default 0.1)"),
        _Option("--blocked-share", "blocked_share", share, "SHARE",
                "the fraction of the time in which the direct path is blocked, 0 to 1 (default "
                "0)"),
        _Option("--blocked-time", "blocked_seconds", seconds, "SECONDS",
                "the mean length of a blockage, in seconds; needs --blocked-share (default 0.5)"),
        _Option("--blocked-loss", "blocked_loss_db", decibels, "DB",
                "the direct path's mean loss during a blockage, in dB; needs --blocked-share "
                "(default 10)"),
        _Option("--blocked-shadowing", "blocked_shadowing_db", decibels, "DB",
                "the standard deviation of the shadowing during a blockage, in dB; needs "
                "--blocked-share (default 3)"),
        _Option("--trace", "trace", str, "FILE",
                "replay the channel matrices in a measurement's frames.csv, scaled to a mean "
                "gain of 1 (default: none)"),
    ],
    "paths and radios": [
        _Option("--mixing", "mixing", _mixing, "HOW",
                "mix H and V at the receiver: none, swap, random (a unitary matrix), or the four "
                "entries HH,HV,VH,VV of a matrix (default none)"),
        _Option("--delay", "delay", quantity, "SYMBOLS",
                "the delay of both H and V, in symbols (default 0)"),
        _Option("--skew", "skew", quantity, "SYMBOLS",
                "the inter-channel delay of V behind H, in symbols (default 0)"),
        _Option("--echo", "echo_db", decibels, "DB",
                "add an echo at this level relative to the signal, in dB, such as -15 (default: "
                "no echo)"),
        _Option("--echo-delay", "echo_delay", quantity, "SYMBOLS",
                "the delay of the echo, in symbols; needs --echo (default 1)"),
        _Option("--clock-ppm", "clock_ppm", parts_per_million, "PPM",
                "the error of the receiver's sample clock, in parts per million; positive is "
                "fast (default 0)"),
        _Option("--cfo", "cfo_hz", hertz, "HZ",
                "the carrier frequency offset, in Hz (default 0)"),
        _Option("--drift", "drift_hz_per_s", hertz_per_second, "HZ/S",
                "the drift of the carrier frequency, in Hz per second (default 0)"),
        _Option("--pass-carrier", "pass_carrier_hz", hertz, "HZ",
                "add the Doppler shift of a satellite pass, for this carrier frequency in Hz "
                "(default: no pass)"),
        _Option("--pass-height", "pass_height_km", quantity, "KM",
                "the height of the satellite's orbit, in km; needs --pass-carrier (default 550)"),
        _Option("--pass-elevation", "pass_elevation_deg", quantity, "DEGREES",
                "the satellite's highest elevation, in degrees; needs --pass-carrier (default "
                "90)"),
        _Option("--pass-start", "pass_start_s", quantity, "SECONDS",
                "start this many seconds after the satellite is highest, or before if negative; "
                "needs --pass-carrier (default: as the satellite rises)"),
        _Option("--linewidth", "linewidth_hz", hertz, "HZ",
                "the linewidth of the phase noise that H and V share, in Hz (default 0)"),
        _Option("--branch-cfo", "branch_cfo_hz", hertz, "HZ",
                "the carrier frequency offset of V above H, in Hz (default 0)"),
        _Option("--branch-linewidth", "branch_linewidth_hz", hertz, "HZ",
                "the linewidth of independent phase noise on each of H and V, in Hz (default 0)"),
        _Option("--dc", "dc_db", decibels, "DB",
                "add a DC offset at this level relative to the signal, in dB, such as -15 "
                "(default: no DC)"),
        _Option("--gain", "gain_db", decibels, "DB",
                "the gain applied to signal, noise and DC alike, in dB (default 0)"),
        _Option("--iq-gain", "iq_gain_db", decibels, "DB",
                "IQ imbalance: the gain of Q over I, in dB (default 0)"),
        _Option("--iq-phase", "iq_phase", angle, "RAD",
                "IQ imbalance: the phase error of Q from quadrature, in radians (default 0)"),
        _Option("--full-scale", "full_scale", positive, "LEVEL",
                "the ADC's full scale: the amplitude at which I and Q are clipped (default: no "
                "clipping, or 1 with --adc-bits)"),
        _Option("--adc-bits", "adc_bits", count, "N",
                "the ADC's resolution: round I and Q to this many bits (default: no rounding)"),
    ],
}
# fmt: on
_OPTIONS = [option for group in _GROUPS.values() for option in group]
FLAGS = {option.name: option.flag for option in _OPTIONS}


def add_impairment_options(parser: argparse.ArgumentParser, without: str = "") -> None:
    """Adds an option for each impairment, except the flag `without`, which the caller defines."""
    for title, options in _GROUPS.items():
        group = parser.add_argument_group(f"{title} (default: none)")
        for flag, name, kind, unit, meaning in options:
            reading: Any = {"choices": kind} if isinstance(kind, tuple) else {"type": kind}
            if flag == without:
                parser.set_defaults(**{name: None})
            else:
                group.add_argument(flag, dest=name, metavar=unit, help=meaning, **reading)


class _Ranges(Listed):
    """Flattens the values, since `range_of` has turned each word into a list."""

    def __call__(
        self, parser: object, args: argparse.Namespace, values: Any, flag: str | None = None
    ) -> None:
        super().__call__(parser, args, [value for listed in values for value in listed])


def add_impairment_lists(parser: argparse.ArgumentParser) -> None:
    """Adds an option for each impairment that takes several values, as a sweep needs."""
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
    """Returns the impairments that the user gave, as arguments of the channel model."""
    values = {option.name: getattr(args, option.name) for option in _OPTIONS}
    return {name: value for name, value in values.items() if value is not None}


def input_files(args: argparse.Namespace) -> list[str]:
    return [args.trace] if isinstance(args.trace, str) else args.trace or []


def channel_settings(args: argparse.Namespace, rates: LinkRates) -> dict[str, Any]:
    """Returns all of the channel model's arguments. The command must use `add_channel_options`."""
    return {
        "symbol_rate": rates.symbol_rate,
        "sample_rate": rates.sample_rate,
        "snr_db": args.snr,
        "xpd_db": args.xpd,
        "pdl_db": args.pdl,
        "seed": args.seed,
        **given_impairments(args),
    }
