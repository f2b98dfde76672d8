"""The options of the commands that use the framed link."""

import argparse
from dataclasses import asdict

from .._native import constellation, link, transmitter
from ..blocks.streams import widen_buffers
from ..errors import InputError
from ..flowgraphs.reception import Reception
from ..recordings.formats import RAW_FORMATS
from ..recordings.metadata import LinkRates, Rates
from ..transfer.assembler import FileAssembler
from ..transfer.packets import check_packet_size
from ..transfer.stream import StreamWriter
from .console import note
from .constellation_options import chosen_modulation, known_constellations, warn_of_clipping
from .options import CODE_RATES, Noted, code_rate, roll_off
from .units import byte_count, decibels, hertz, positive_hertz


def add_rate_options(parser: argparse.ArgumentParser) -> None:
    for flag, meaning, default in [
        ("--symbol-rate", "the symbol rate", "500k"),
        ("--sample-rate", "the sample rate", "1M"),
    ]:
        explained = f"{meaning} in Hz (default {default}, unless an input recording states it)"
        parser.add_argument(flag, type=positive_hertz, metavar="HZ", help=explained)
    explained = (
        "the roll-off of the root-raised-cosine pulse, 0.05 to 0.35 (default 0.35, unless an "
        "input recording states it)"
    )
    parser.add_argument("--roll-off", type=roll_off, metavar="SHARE", help=explained)


def chosen_rates(
    args: argparse.Namespace, recorded: Rates | None = None, only_receives: bool = False
) -> LinkRates:
    """Takes each rate, and the roll-off, from its option, else the recording, else the default."""
    recorded = recorded or Rates()
    symbol_rate = args.symbol_rate or recorded.symbol_rate or 500e3
    sample_rate = args.sample_rate or recorded.sample_rate or 1e6
    chosen_roll_off = args.roll_off or recorded.roll_off or link.default_roll_off
    try:
        link.pulse_shape(chosen_roll_off)
    except InputError as error:
        raise InputError(f"the recording's {error}: give the true one with --roll-off") from None
    try:
        if only_receives:
            link.received_samples_per_symbol(symbol_rate, sample_rate, chosen_roll_off)
        else:
            link.samples_per_symbol(symbol_rate, sample_rate)
    except InputError as error:
        if args.symbol_rate or recorded.symbol_rate:
            raise
        raise InputError(f"{error}. That symbol rate is the default: see --symbol-rate") from None
    return LinkRates(symbol_rate, sample_rate, chosen_roll_off)


def add_frame_options(parser: argparse.ArgumentParser) -> None:
    explained = f"the rate of the LDPC code: {CODE_RATES} (default 3/4)"
    parser.add_argument("--code-rate", action=Noted, type=code_rate, metavar="RATE", help=explained)
    explained = (
        "choose the fastest mode, packing and code rate that lose at most 1%% of the packets "
        "at this Es/N0, in dB (default: use --mode, --packing and --code-rate)"
    )
    parser.add_argument("--for-snr", action=Noted, type=decibels, metavar="DB", help=explained)
    explained = (
        "the frames' pilots: dense is one symbol in 16 and follows a fast channel, and sparse "
        "is one in 80 (default auto: dense if frame version 1 can carry the packet, else "
        "sparse)"
    )
    parser.add_argument(
        "--pilots", action=Noted, choices=["auto", "dense", "sparse"], help=explained
    )
    parser.add_argument(
        "--packet-size",
        type=byte_count,
        default=1000,
        metavar="BYTES",
        help="how many bytes of the data each packet carries (default 1000)",
    )


def make_transmitter(
    args: argparse.Namespace, rates: LinkRates
) -> tuple[transmitter, list[constellation]]:
    """Returns the transmitter block, and the custom constellations that its receiver needs."""
    settings = chosen_modulation(args) | {
        "code_rate": args.code_rate or "auto",
        "pilots": args.pilots or "auto",
        "for_snr": args.for_snr,
    }
    made = transmitter(**settings, **asdict(rates))
    if args.for_snr is None:
        warn_of_clipping(link.modcod(**settings).format_for(1).constellation())
    else:
        check_packet_size(args.packet_size)
        link.fastest_modcod(args.for_snr, args.packet_size)  # This refuses an SNR that is too low.
    own = [settings["mode"]] if args.constellation is not None else []
    # Wide buffers do no harm here, as there is no ACM feedback for a backlog to delay.
    widen_buffers(made)
    return made, own


def note_chosen_format(args: argparse.Namespace, first_length: int, last_length: int) -> None:
    if args.for_snr is None:
        return
    first, last = map(link.modcod(for_snr=args.for_snr).format_for, (first_length, last_length))
    names = f"{first.mode()}, {first.packing()} packing, code rate {first.code_rate()}"
    is_alike = (first.mode(), first.code_rate()) == (last.mode(), last.code_rate())
    other = "" if is_alike else f"; {last.mode()} at {last.code_rate()} for the short last packet"
    note(f"mode    {names}, for {args.for_snr:g} dB{other}")


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    explained = (
        "the sample format of a raw recording (default: from the file's suffix, or else cf32)"
    )
    parser.add_argument("--format", choices=list(RAW_FORMATS), help=explained)
    explained = (
        "the variable to read from a .mat or .npz recording: one array with both channels, or "
        "two names for H and V (default: found automatically, unless the file is ambiguous)"
    )
    parser.add_argument("--variable", nargs="+", default=[], metavar="NAME", help=explained)


def add_receiver_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--receiver",
        choices=["joint", "cascade"],
        default="joint",
        help="the detector: joint finds the likeliest symbol, and cascade decides the state and "
        "then the phase (default joint)",
    )


def add_offset_option(parser: argparse.ArgumentParser) -> None:
    explained = (
        "the offset of the signal from the centre of the band, in Hz (default: search the "
        "whole band, or 0 on a radio at two samples per symbol or fewer)"
    )
    parser.add_argument("--offset", type=hertz, metavar="HZ", help=explained)


def chosen_offset(args: argparse.Namespace, rates: LinkRates) -> float | None:
    """Returns the signal's offset in Hz, or None to search the band.

    On a radio at two samples per symbol or fewer, the band has no room for a search, so the default
    there is 0.
    """
    has_room = rates.sample_rate > 2 * rates.symbol_rate
    return 0.0 if args.offset is None and args.uhd is not None and not has_room else args.offset


def make_reception(args: argparse.Namespace, rates: LinkRates) -> Reception:
    output = (
        StreamWriter(args.output, rates.symbol_rate)
        if args.stream
        else FileAssembler(args.output, args.max_size)
    )
    known = known_constellations(args)
    reception = Reception(
        output,
        rates,
        args.receiver,
        known,
        offset_hz=chosen_offset(args, rates),
        threads=args.threads,
    )
    if args.log is not None:
        reception.log_frames(args.log)
    return reception
