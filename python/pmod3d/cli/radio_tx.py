"""`pmod3d tx --uhd`."""

import argparse
import dataclasses

from ..files import check_outputs, open_input
from ..flowgraphs.radio_send import RadioSender
from ..radio.usrp import usrp_sink
from ..transfer.packets import cut_file
from . import link_options, radio_options
from .console import note, write_report
from .status_line import StatusLine

_UNTIL_STOPPED = 0


def _passes(args: argparse.Namespace) -> int:
    if args.repeat is not None:
        return int(args.repeat)
    return _UNTIL_STOPPED if args.duration else 1


def run(args: argparse.Namespace) -> int:
    rates = link_options.chosen_rates(args)
    transmitter = link_options.make_transmitter(args, rates)
    check_outputs([args.report], [args.file])
    with open_input(args.file) as file, cut_file(file, args.packet_size) as packets:
        link_options.note_chosen_format(args, packets)
        usrp = radio_options.open_radio(usrp_sink, args, rates.sample_rate)
        limit = radio_options.sample_limit(args, rates.sample_rate)
        sender = RadioSender(packets, transmitter, usrp, _passes(args), limit)

        def status() -> str:
            sent = sender.sent()
            return (
                f"{sent.samples / rates.sample_rate:.1f} s, {sent.frames} frames, "
                f"{sent.frames / len(packets):.1f} times the file, {sent.underflows} underflows, "
                f"{sent.late_packets} late packets, {sent.sequence_errors} sequence errors"
            )

        with StatusLine(status) as line:
            sender.run(line.update)

    note(f"sent    {status()}")
    sender.raise_errors()
    for problem in sender.problems():
        note(f"problem {problem}")
    sent = dataclasses.asdict(sender.sent())
    write_report(args.report, {"bytes": packets.total, **sent, "sample_rate": usrp.sample_rate()})
    return 0 if sender.succeeded() else 1
