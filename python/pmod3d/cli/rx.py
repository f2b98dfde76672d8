"""Receive a file. The frames say their own mode."""

import argparse

from ..files import check_outputs
from ..recordings.reader import open_recording
from ..transfer.assembler import DEFAULT_MAX_SIZE, FileAssembler
from ..transfer.reception import Reception
from . import console, link_options, options
from .link_summary import print_reception


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="+",
        metavar="IN",
        help="a SigMF recording, collection or archive, two raw files (H, then V), or - for a pipe",
    )
    parser.add_argument("--output", required=True, metavar="FILE", help="where to write the file")
    link_options.add_format_option(parser)
    link_options.add_rate_options(parser)
    link_options.add_receiver_option(parser)
    parser.add_argument(
        "--max-size",
        type=options.count,
        default=DEFAULT_MAX_SIZE,
        metavar="BYTES",
        help="refuse a larger file (default 1G)",
    )
    console.add_report_option(parser)


def run(args: argparse.Namespace) -> int:
    with open_recording(args.inputs, args.format) as recording:
        check_outputs([args.output, args.report], recording.paths)
        rates = link_options.chosen_rates(args, recording.rates)
        reception = Reception(FileAssembler(args.output, args.max_size), *rates, args.receiver)
        try:
            for h, v in recording:
                reception.process(h, v)
        except KeyboardInterrupt:
            console.note("interrupted; keeping what has arrived")
        finally:
            reception.finish()
    report = reception.report()
    print_reception(report)
    console.write_report(args.report, report)
    return 0 if report["complete"] else 1
