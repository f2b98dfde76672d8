"""`pmod3d rx --uhd`, and what `measure --uhd` shares with it."""

import argparse
from typing import Any

from gnuradio import gr

from ..blocks.sigmf_blocks import sigmf_sink
from ..errors import InputError
from ..io.files import check_outputs
from ..radio.listener import FileStatus, RadioListener, receive_file
from ..radio.usrp import usrp_source
from ..recordings.metadata import DATA, META, LinkRates
from ..recordings.writer import output_files
from . import constellation_options, link_options, radio_options
from .console import note
from .status_line import StatusLine


def recorded_files(args: argparse.Namespace) -> list[str]:
    is_recorded = args.record is not None and args.record.endswith((META, DATA))
    return output_files([args.record]) if is_recorded else []


def _make_recorder(args: argparse.Namespace, rates: LinkRates) -> sigmf_sink | None:
    if args.record is None:
        return None
    if not args.record.endswith((META, DATA)):
        raise InputError(f"--record takes NAME{META}, not {args.record!r}")
    recorder = sigmf_sink(
        args.record, rates.sample_rate, args.freq, rates.symbol_rate, rates.roll_off
    )
    recorder.logs_errors = False
    return recorder


def open_listener(
    args: argparse.Namespace,
    rates: LinkRates,
    sink: gr.basic_block,
    top: gr.top_block | None = None,
) -> RadioListener:
    recorder = _make_recorder(args, rates)
    usrp = radio_options.open_radio(usrp_source, args, rates)
    limit = radio_options.sample_limit(args, rates.sample_rate)
    return RadioListener(top or gr.top_block(), usrp, sink, recorder, limit)


def receive(args: argparse.Namespace) -> dict[str, Any]:
    """Runs `pmod3d rx --uhd`, and returns its report."""
    rates = link_options.chosen_rates(args, only_receives=True)
    check_outputs(
        [args.output, args.report, args.log, *recorded_files(args)],
        constellation_options.input_files(args),
    )
    reception = link_options.make_reception(args, rates)
    listener = open_listener(args, rates, reception.receiver, reception.top)
    window = reception.open_window("pmod3d rx") if args.gui else None

    with StatusLine(FileStatus(listener, reception)) as line:
        until_whole = args.output is not None and window is None
        report = receive_file(listener, reception, until_whole, line.update, window)
    note(f"radio   {report['overflows']} overflows")
    return report
