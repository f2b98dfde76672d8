"""The options of the commands that use a USRP."""

import argparse
from dataclasses import asdict
from typing import Any

from ..errors import InputError
from ..flowgraphs.running import NO_LIMIT
from ..recordings.metadata import LinkRates
from .console import note
from .units import decibels, hertz, positive_hertz, seconds, seconds_or_zero

# The default of --lead for live data, in place of the USRP sink's own longer default.
SHORT_LEAD_SECONDS = 0.02


def _gains(text: str) -> list[float | str]:
    """Parses one gain, or two with a comma. A share such as 60% stays text for the USRP blocks."""
    return [word if word.strip().endswith("%") else decibels(word) for word in text.split(",")]


# Each entry has the USRP blocks' argument, and the option's parser, metavar and help.
_SETTINGS = [
    (
        "freq",
        positive_hertz,
        "HZ",
        "the radio's centre frequency in Hz, such as 2.45G (required with --uhd)",
    ),
    (
        "gain",
        _gains,
        "GAIN",
        "the radio's gain, in dB or as a share of its range such as 60%%: one value, or two "
        "as H,V. If the command both sends and receives, this is the transmit gain "
        "(default: the lowest to send, the middle of the range to receive)",
    ),
    (
        "antenna",
        lambda text: text.split(","),
        "NAME",
        "the radio's antenna port: one name, or two as H,V. If the command both sends and "
        "receives, this is the transmit port (default: UHD's choice)",
    ),
    (
        "subdev",
        str,
        "SPEC",
        "the UHD subdevice specification that selects the two channels for H and V "
        "(default: chosen for the radio's model)",
    ),
    (
        "clock_source",
        str,
        "NAME",
        "the radio's frequency reference, such as external or gpsdo (default: UHD's choice)",
    ),
    (
        "time_source",
        str,
        "NAME",
        "the radio's time (PPS) reference, such as external or gpsdo (default: UHD's choice)",
    ),
    (
        "lo_offset",
        hertz,
        "HZ",
        "tune the radio's local oscillator this far from the signal, in Hz (default 0)",
    ),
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
    group.add_argument(
        "--uhd",
        metavar="ARGS",
        help="use the USRP with this UHD device address, such as type=b200 (default: no radio)",
    )
    for name, kind, unit, meaning in _SETTINGS[0 if has_one_frequency else 1 :]:
        group.add_argument(_flag(name), type=kind, metavar=unit, help=meaning)  # type: ignore[arg-type]
    group.add_argument(
        "--duration",
        type=seconds,
        metavar="SECONDS",
        help="stop after this many seconds (default: no time limit)",
    )
    return group


def add_record_option(group: argparse._ArgumentGroup) -> None:
    group.add_argument(
        "--record",
        metavar="FILE",
        help="also record the received samples as SigMF; FILE is NAME.sigmf-meta (default: no "
        "recording)",
    )


def add_lead_option(group: argparse._ArgumentGroup) -> None:
    explained = (
        "how long before its time on the air a burst is handed to the radio, in seconds "
        "(default 100ms, or 20ms for tx --stream and link)"
    )
    group.add_argument("--lead", type=seconds, metavar="SECONDS", help=explained)


def add_rx_gain_option(group: argparse._ArgumentGroup) -> None:
    explained = (
        "the radio's receive gain, in dB or as a share of its range such as 60%%: one value, "
        "or two as H,V (default: the middle of the range)"
    )
    group.add_argument("--rx-gain", type=_gains, metavar="GAIN", help=explained)


def add_sending_options(group: argparse._ArgumentGroup) -> None:
    add_lead_option(group)
    explained = (
        "the silence before each burst, in seconds, in which the radio's amplifier settles "
        "(default 400us)"
    )
    group.add_argument("--lead-in", type=seconds_or_zero, metavar="SECONDS", help=explained)
    explained = (
        "send the frames as one continuous stream, so that the radio's amplifier stays on "
        "(default: send them as bursts)"
    )
    group.add_argument("--continuous", action="store_const", const=True, help=explained)


def add_one_radio_options(group: argparse._ArgumentGroup) -> None:
    """Adds the options of a command that receives what it sends, on one radio.

    --gain and --antenna then apply to the transmitting side.
    """
    add_sending_options(group)
    add_rx_gain_option(group)
    add_record_option(group)


def refuse_radio_options(args: argparse.Namespace, *more: str) -> None:
    for name in [*(setting[0] for setting in _SETTINGS), *_ALSO_FOR_RADIOS, *more]:
        if getattr(args, name, None) is not None:
            raise InputError(f"{_flag(name)} is for a radio, and needs --uhd")


def uses_radio(args: argparse.Namespace) -> bool:
    """Returns whether --uhd is given. Refuses radio options without it, and it without --freq."""
    if args.uhd is None:
        refuse_radio_options(args)
    elif args.freq is None:
        raise InputError("--uhd needs --freq: there is no default frequency")
    return args.uhd is not None


def reads_radio(args: argparse.Namespace) -> bool:
    """Returns whether the input is a radio, for a command that takes a recording or a radio."""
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
