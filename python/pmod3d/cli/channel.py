"""Impair a recording. The SNR refers to the level at which `pmod3d tx` writes."""

import argparse
import math

from ..flowgraphs.send import impair_recording
from ..io.files import check_outputs
from ..recordings.metadata import Rates
from ..recordings.reader import open_recording
from ..recordings.writer import create_recording, output_files
from . import impairment_options, link_options, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="IN", help="a recording, as rx reads it")
    parser.add_argument(
        "-o",
        "--output",
        nargs="+",
        required=True,
        metavar="OUT",
        help="a recording, as tx writes it",
    )
    link_options.add_reading_options(parser)
    link_options.add_rate_options(parser)
    options.add_channel_options(parser, snr_db=math.inf)
    impairment_options.add_impairment_options(parser)


def run(args: argparse.Namespace) -> int:
    with open_recording(args.inputs, args.format, args.variable) as recording:
        check_outputs(output_files(args.output), recording.paths)
        rates = link_options.chosen_rates(args, recording.rates)
        channel = impairment_options.make_channel(args, rates)
        roll_off = args.roll_off or recording.rates.roll_off
        stated = Rates(rates.sample_rate, rates.symbol_rate, recording.rates.frequency, roll_off)
        with create_recording(args.output, stated) as write:
            impair_recording(recording, channel, write)
    return 0
