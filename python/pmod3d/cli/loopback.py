"""Send a file, or seeded random data, through a simulated channel and back."""

import argparse

from . import console, ideal_loopback, options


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
    parser.add_argument(
        "--receiver", choices=["joint", "cascade"], default="joint", help="(default joint)"
    )
    parser.add_argument(
        "--ideal",
        action="store_true",
        help="the paper's chain: one sample a symbol, a known channel, no frames, no coding",
    )
    console.add_report_option(parser)
    options.add_channel_options(parser, snr_db=25)


def run(args: argparse.Namespace) -> int:
    return ideal_loopback.run(args)
