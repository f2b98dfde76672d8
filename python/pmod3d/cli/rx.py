"""Receive a file or a stream, from a recording or a USRP.

Each frame states its own MODCOD, so the receiver needs only the sender's rates and roll-off.
"""

import argparse
from typing import Any

from ..display.window import require_display
from ..flowgraphs.receive import receive_recording
from ..io.files import check_outputs
from ..recordings.reader import open_recording
from ..transfer.assembler import DEFAULT_MAX_SIZE
from . import console, constellation_options, link_options, radio_options, units
from .link_summary import print_reception


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="*",
        metavar="IN",
        help="the recording to read, as SigMF, WAV, NumPy, MATLAB, CSV, raw samples or another "
        "known form: one file, two (H, then V), or - for standard input",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write the received data to this file, or - for standard output (default: do not "
        "keep it)",
    )
    explained = (
        "append a row of metrics for each frame to this CSV file, as the block figure_log does "
        "(default: no log)"
    )
    parser.add_argument("--log", metavar="FILE", help=explained)
    explained = (
        "receive a stream from `tx --stream`, and write its bytes as they arrive (default: "
        "receive a file)"
    )
    parser.add_argument("--stream", action="store_true", help=explained)
    link_options.add_reading_options(parser)
    link_options.add_rate_options(parser)
    link_options.add_offset_option(parser)
    link_options.add_receiver_option(parser)
    constellation_options.add_known_options(parser)
    parser.add_argument(
        "--max-size",
        type=units.byte_count,
        default=DEFAULT_MAX_SIZE,
        metavar="BYTES",
        help="refuse a file of more than this many bytes (default 1G)",
    )
    parser.add_argument(
        "--threads",
        type=units.count,
        default=0,
        metavar="N",
        help="the number of threads that decode frames (default 0: one for each core)",
    )
    parser.add_argument(
        "--gui", action="store_true", help="show the received symbols on a Poincaré sphere"
    )
    console.add_report_option(parser)
    radio_options.add_record_option(radio_options.add_radio_options(parser))


def _conclude(args: argparse.Namespace, report: dict[str, Any]) -> int:
    print_reception(report)
    if args.output is None and report["bytes_received"]:
        console.note("saved   nothing: --output FILE keeps it")
    console.write_report(args.report, report)
    return 0 if report["complete"] else 1


def _run_on_recording(args: argparse.Namespace) -> int:
    with open_recording(args.inputs, args.format, args.variable) as recording:
        check_outputs(
            [args.output, args.report, args.log],
            [*recording.paths, *constellation_options.input_files(args)],
        )
        rates = link_options.chosen_rates(args, recording.rates, only_receives=True)
        reception = link_options.make_reception(args, rates)
        window = reception.open_window("pmod3d rx") if args.gui else None
        try:
            receive_recording(recording, reception, window)
        except KeyboardInterrupt:
            console.note("interrupted; keeping what has arrived")
            window = None
    report = reception.report()
    if not report["frames_ok"]:
        report["problems"] += recording.format_problems()
    status = _conclude(args, report)
    if window is not None:
        window.wait_until_closed()
    return status


def run(args: argparse.Namespace) -> int:
    from_radio = radio_options.reads_radio(args)
    if args.gui:
        require_display()
    if not from_radio:
        return _run_on_recording(args)

    from . import radio_rx  # UHD is slow to import

    return _conclude(args, radio_rx.receive(args))
