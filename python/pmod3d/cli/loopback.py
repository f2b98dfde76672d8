"""Send a file, or seeded random data, through a simulated channel and back."""

import argparse

from ..display.window import require_display
from . import console, ideal_loopback, link_loopback, link_options, loopback_display, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--input", metavar="FILE", help="the data to send (default: random)")
    parser.add_argument("--output", metavar="FILE", help="where to write what arrives")
    parser.add_argument(
        "--size",
        type=options.count,
        default=1_000_000,
        metavar="BYTES",
        help="how much random data to send without --input (default 1M)",
    )
    options.add_mode_options(parser)
    link_options.add_frame_options(parser)
    link_options.add_rate_options(parser)
    link_options.add_receiver_option(parser)
    parser.add_argument(
        "--ideal",
        action="store_true",
        help="the paper's chain: one sample a symbol, a known channel, no frames, no coding",
    )
    parser.add_argument(
        "--gui", action="store_true", help="then keep the link running, on a Poincaré sphere"
    )
    console.add_report_option(parser)
    options.add_channel_options(parser, snr_db=25)
    link_options.add_impairment_options(parser)


def _check_ideal(args: argparse.Namespace) -> None:
    unusable = link_options.given_impairments(args)
    if args.code_rate not in (None, "none"):
        unusable.append("--code-rate")
    if unusable:
        raise ValueError(f"--ideal has no frames and no radios, so it cannot take {unusable[0]}")


def run(args: argparse.Namespace) -> int:
    if args.ideal:
        _check_ideal(args)
    if args.gui:
        require_display()
    status = (ideal_loopback if args.ideal else link_loopback).run(args)
    if args.gui:
        (loopback_display.show_ideal if args.ideal else loopback_display.show_link)(args)
    return status
