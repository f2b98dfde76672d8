"""The options of the commands that use a USRP."""

import argparse
from dataclasses import asdict
from typing import Any

from ..errors import InputError
from ..flowgraphs.running import NO_LIMIT
from ..recordings.metadata import LinkRates
from .console import note
from .units import decibels, hertz, positive_hertz, seconds, seconds_or_zero

# For live data, in place of the sink's own.
SHORT_LEAD_SECONDS = 0.02


def _gains(text: str) -> list[float | str]:
    """The blocks read a share such as 60% themselves."""
    return [word if word.strip().endswith("%") else decibels(word) for word in text.split(",")]


# The USRP blocks' argument, type, unit, meaning.
_SETTINGS = [
    ("freq", positive_hertz, "HZ", "centre frequency, such as 2.45G (required)"),
    (
        "gain",
        _gains,
        "GAIN",
        "in dB, or a share of the range such as 60%%; one, or H,V "
        "(default: the lowest to send, the middle to receive)",
    ),
    ("antenna", lambda text: text.split(","), "NAME", "one port, or H,V"),
    ("subdev", str, "SPEC", "two channels (default: by the model)"),
    ("clock_source", str, "NAME", "such as external or gpsdo"),
    ("time_source", str, "NAME", "such as external or gpsdo"),
    ("lo_offset", hertz, "HZ", "put the LO this far from the signal"),
]
_ALSO_FOR_RADIOS = [
    "duration",
    "record",
    "repeat",
    "lead",
    "lead_in",
    "continuous",
    "rx_gain",
    "measure",
]


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_radio_options(
    parser: argparse.ArgumentParser, has_one_frequency: bool = True
) -> argparse._ArgumentGroup:
    group = parser.add_argument_group("USRP")
    group.add_argument("--uhd", metavar="ARGS", help="the radio's UHD address, such as type=b200")
    for name, kind, unit, meaning in _SETTINGS[0 if has_one_frequency else 1 :]:
        group.add_argument(_flag(name), type=kind, metavar=unit, help=meaning)  # type: ignore[arg-type]
    group.add_argument("--duration", type=seconds, metavar="SECONDS", help="stop after this long")
    return group


def add_record_option(group: argparse._ArgumentGroup) -> None:
    group.add_argument("--record", metavar="FILE", help="also write the samples to NAME.sigmf-meta")


def add_lead_option(group: argparse._ArgumentGroup) -> None:
    explained = "how far ahead of the radio to send (default 100ms, or 20ms for live data)"
    group.add_argument("--lead", type=seconds, metavar="SECONDS", help=explained)


def add_rx_gain_option(group: argparse._ArgumentGroup) -> None:
    explained = "as --gain, to receive (default: the middle of the range)"
    group.add_argument("--rx-gain", type=_gains, metavar="GAIN", help=explained)


def add_sending_options(group: argparse._ArgumentGroup) -> None:
    add_lead_option(group)
    explained = "silence before each burst, in which the amplifier settles (default 400us)"
    group.add_argument("--lead-in", type=seconds_or_zero, metavar="SECONDS", help=explained)
    explained = "send the frames as one stream, so that the amplifier stays on"
    group.add_argument("--continuous", action="store_const", const=True, help=explained)


def add_one_radio_options(group: argparse._ArgumentGroup) -> None:
    """For a command that receives what it sends. --gain and --antenna are then the sender's."""
    add_sending_options(group)
    add_rx_gain_option(group)
    add_record_option(group)


def refuse_radio_options(args: argparse.Namespace, *more: str) -> None:
    for name in [*(setting[0] for setting in _SETTINGS), *_ALSO_FOR_RADIOS, *more]:
        if getattr(args, name, None) is not None:
            raise InputError(f"{_flag(name)} is for a radio, and needs --uhd")


def uses_radio(args: argparse.Namespace) -> bool:
    """Checks that the options belong together."""
    if args.uhd is None:
        refuse_radio_options(args)
    elif args.freq is None:
        raise InputError("--uhd needs --freq: there is no default frequency")
    return args.uhd is not None


def reads_radio(args: argparse.Namespace) -> bool:
    """For the commands that take either a recording or a radio."""
    from_radio = uses_radio(args)
    if from_radio == bool(args.inputs):
        raise InputError("name either a recording or a radio (--uhd) to receive from")
    if from_radio and args.format is not None:
        raise InputError("--format is for raw files, not for --uhd")
    if from_radio and args.variable:
        raise InputError("--variable is for .mat and .npz files, not for --uhd")
    return from_radio


def sample_limit(args: argparse.Namespace, sample_rate: float) -> int:
    return round(min((args.duration or float("inf")) * sample_rate, NO_LIMIT))


def open_radio(block: Any, args: argparse.Namespace, rates: LinkRates, **more: Any) -> Any:
    settings = {name: getattr(args, name, None) for name, *_ in _SETTINGS} | more
    given = {name: value for name, value in settings.items() if value is not None}
    usrp = block(args.uhd, **asdict(rates), **given)
    note(f"radio   {usrp.describe()}")
    return usrp
