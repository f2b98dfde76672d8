"""The options of the commands that use the framed link."""

import argparse

from .._native import link, transmitter
from ..blocks.radio_channel import radio_channel
from ..blocks.streams import widen_buffers
from ..flowgraphs.reception import Reception
from ..recordings.formats import RAW_FORMATS
from ..recordings.metadata import LinkRates, Rates
from ..transfer.assembler import FileAssembler
from ..transfer.packets import FilePackets, check_packet_size
from .console import note
from .options import (
    CODE_RATES,
    Noted,
    chosen_constellation,
    code_rate,
    count,
    decibels,
    given,
    positive,
    quantity,
)

# Flag, radio_channel's argument, type, unit, meaning.
_IMPAIRMENTS = [
    ("--rotation", "rotation", quantity, "RAD", "turn the polarization"),
    ("--rotation-rate", "rotation_rate", quantity, "RAD", "keep turning it, each symbol"),
    ("--rician-k", "rician_k_db", decibels, "DB", "fade, with this K factor"),
    ("--doppler", "doppler_hz", quantity, "HZ", "the fading's largest Doppler shift"),
    ("--delay", "delay", quantity, "SYMBOLS", "delay both channels"),
    ("--skew", "skew", quantity, "SYMBOLS", "delay V behind H"),
    ("--echo", "echo_db", decibels, "DB", "add an echo at this level, such as -15"),
    ("--echo-delay", "echo_delay", quantity, "SYMBOLS", "the echo's delay (default 1)"),
    ("--clock-ppm", "clock_ppm", quantity, "PPM", "how fast the receiver's clock runs"),
    ("--cfo", "cfo_hz", quantity, "HZ", "carrier frequency offset"),
    ("--drift", "drift_hz_per_s", quantity, "HZ/S", "its drift"),
    ("--linewidth", "linewidth_hz", quantity, "HZ", "phase noise"),
    ("--dc", "dc_db", decibels, "DB", "add DC at this level against the signal, such as -15"),
    ("--gain", "gain_db", decibels, "DB", "scale everything"),
]


def add_rate_options(parser: argparse.ArgumentParser) -> None:
    for flag, default in [("--symbol-rate", "500k"), ("--sample-rate", "1M")]:
        explained = f"(default {default}, unless an input recording states it)"
        parser.add_argument(flag, type=positive, metavar="HZ", help=explained)


def chosen_rates(args: argparse.Namespace, recorded: Rates | None = None) -> LinkRates:
    recorded = recorded or Rates()
    symbol_rate = args.symbol_rate or recorded.symbol_rate or 500e3
    sample_rate = args.sample_rate or recorded.sample_rate or 1e6
    link.samples_per_symbol(symbol_rate, sample_rate)
    return LinkRates(symbol_rate, sample_rate)


def add_frame_options(parser: argparse.ArgumentParser) -> None:
    explained = f"{CODE_RATES} (default 3/4)"
    parser.add_argument("--code-rate", action=Noted, type=code_rate, metavar="RATE", help=explained)
    explained = "choose the fastest mode, packing and code rate that lose at most 1%% at this Es/N0"
    parser.add_argument("--for-snr", action=Noted, type=decibels, metavar="DB", help=explained)
    explained = "dense follows a fast channel (default: dense in frame version 1, else sparse)"
    parser.add_argument(
        "--pilots", action=Noted, choices=["auto", "dense", "sparse"], help=explained
    )
    parser.add_argument(
        "--packet-size",
        type=count,
        default=1000,
        metavar="BYTES",
        help="bytes of the file in each packet (default 1000)",
    )


def make_transmitter(args: argparse.Namespace, rates: LinkRates) -> transmitter:
    if args.for_snr is not None:
        if clashing := given(args, "--mode", "--packing", "--code-rate"):
            raise ValueError(f"--for-snr chooses the format, so it cannot take {clashing[0]}")
        check_packet_size(args.packet_size)
        link.fastest_format(args.for_snr, args.packet_size)  # refuses an SNR that is too low
    c = chosen_constellation(args)
    made = transmitter(
        mode=c.mode(),
        packing=c.packing(),
        code_rate=args.code_rate or "3/4",
        symbol_rate=rates.symbol_rate,
        sample_rate=rates.sample_rate,
        pilots=args.pilots or "auto",
        for_snr=args.for_snr,
    )
    widen_buffers(made)  # no advice comes back, so nothing waits behind a backlog
    return made


def note_chosen_format(args: argparse.Namespace, packets: FilePackets) -> None:
    if args.for_snr is not None:
        chosen = link.fastest_format(args.for_snr, len(packets[0]))
        names = f"{chosen.mode()}, {chosen.packing()} packing, code rate {chosen.code_rate()}"
        note(f"mode    {names}, for {args.for_snr:g} dB")


def add_format_option(parser: argparse.ArgumentParser) -> None:
    explained = "of raw samples (default: by the file's suffix, or cf32)"
    parser.add_argument("--format", choices=list(RAW_FORMATS), help=explained)


def add_receiver_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--receiver", choices=["joint", "cascade"], default="joint", help="(default joint)"
    )


def make_reception(args: argparse.Namespace, rates: LinkRates) -> Reception:
    return Reception(FileAssembler(args.output, args.max_size), rates, args.receiver)


def add_impairment_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("radio impairments (default: none)")
    explained = "swap H and V, or mix them by a random unitary matrix"
    group.add_argument("--mixing", choices=["swap", "random"], help=explained)
    for flag, name, kind, unit, meaning in _IMPAIRMENTS:
        group.add_argument(flag, dest=name, type=kind, metavar=unit, help=meaning)


def given_impairments(args: argparse.Namespace) -> list[str]:
    named = [(flag, name) for flag, name, *_ in _IMPAIRMENTS] + [("--mixing", "mixing")]
    return [flag for flag, name in named if getattr(args, name) is not None]


def make_channel(args: argparse.Namespace, rates: LinkRates) -> radio_channel:
    chosen = {name: getattr(args, name) for _, name, *_ in _IMPAIRMENTS}
    if args.doppler_hz is not None and args.rician_k_db is None:
        raise ValueError("--doppler needs --rician-k, which turns the fading on")
    if args.echo_delay is not None and args.echo_db is None:
        raise ValueError("--echo-delay needs --echo, which gives the echo's level")
    return radio_channel(
        rates.symbol_rate,
        rates.sample_rate,
        snr_db=args.snr,
        xpd_db=args.xpd,
        pdl_db=args.pdl,
        seed=args.seed,
        mixing=args.mixing,
        **{name: value for name, value in chosen.items() if value is not None},
    )
