"""Impair a recording. The SNR refers to the level at which `pmod3d tx` writes."""

import argparse
import math

from gnuradio import gr

from ..blocks.streams import DUAL, CallbackSink, IteratorSource, connect_dual, run_flowgraph
from ..files import check_outputs
from ..recordings.metadata import Rates
from ..recordings.reader import open_recording
from ..recordings.writer import create_recording, output_files
from . import link_options, options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="IN", help="a recording, as rx reads it")
    parser.add_argument(
        "--output", nargs="+", required=True, metavar="OUT", help="a recording, as tx writes it"
    )
    link_options.add_format_option(parser)
    link_options.add_rate_options(parser)
    options.add_channel_options(parser, snr_db=math.inf)
    link_options.add_impairment_options(parser)


def run(args: argparse.Namespace) -> int:
    with open_recording(args.inputs, args.format) as recording:
        check_outputs(output_files(args.output), recording.paths)
        symbol_rate, sample_rate = link_options.chosen_rates(args, recording.rates)
        channel = link_options.make_channel(args, symbol_rate, sample_rate)
        rates = Rates(sample_rate, symbol_rate, recording.rates.frequency)
        with create_recording(args.output, rates) as write:
            top = gr.top_block()
            source = IteratorSource("reader", DUAL, recording)
            sink = CallbackSink("writer", DUAL, write)
            connect_dual(top, source, channel, sink)
            run_flowgraph(top, source, sink)
    return 0
