"""`pmod3d tx --uhd` and `pmod3d pattern --uhd`."""

import argparse
import functools

from gnuradio import gr

from ..io.files import check_outputs, open_input
from ..measurement.pattern import pattern_source
from ..radio.sender import FileSender, RadioOutput, RadioSender, StreamSender
from ..radio.usrp import usrp_sink
from ..recordings.metadata import LinkRates
from ..transfer.packets import cut_file
from ..transfer.stream import StreamPackets
from . import constellation_options, link_options, radio_options
from .console import note, print_problems, write_report
from .status_line import StatusLine

UNTIL_STOPPED = 0


def _passes(args: argparse.Namespace) -> int:
    if args.repeat is not None:
        return int(args.repeat)
    return UNTIL_STOPPED if args.duration else 1


def open_sink(args: argparse.Namespace, rates: LinkRates) -> RadioOutput:
    usrp = radio_options.open_radio(usrp_sink, args, rates, lead_in=args.lead_in, lead=args.lead)
    limit = radio_options.sample_limit(args, rates.sample_rate)
    return RadioOutput(usrp, limit, bool(args.continuous))


def _send(
    sender: RadioSender, frames_per_pass: int = 0, what_a_pass_is: str = ""
) -> dict[str, float]:
    """Runs the sender with a status line, and returns the sender's part of the report."""
    status = functools.partial(sender.status, frames_per_pass, what_a_pass_is)
    with StatusLine(status) as line:
        sender.run(line.update)
    note(f"sent    {status()}")
    sender.raise_errors()
    print_problems(sender.problems())
    return sender.report()


def send_file(args: argparse.Namespace) -> int:
    rates = link_options.chosen_rates(args)
    transmitter, _ = link_options.make_transmitter(args, rates)
    check_outputs([args.report], [args.file, *constellation_options.input_files(args)])
    with open_input(args.file) as file, cut_file(file, args.packet_size) as packets:
        link_options.note_chosen_format(args, *packets.end_lengths())
        sender = FileSender(packets, transmitter, _passes(args), open_sink(args, rates))
        report = _send(sender, len(packets), "times the file")
    write_report(args.report, {"bytes": packets.total, **report})
    return 0 if sender.succeeded() else 1


def send_stream(
    args: argparse.Namespace, packets: StreamPackets, transmitter: gr.basic_block, rates: LinkRates
) -> int:
    args.lead = args.lead or radio_options.SHORT_LEAD_SECONDS
    sender = StreamSender(packets, transmitter, open_sink(args, rates))
    report = _send(sender)
    write_report(args.report, {"bytes": packets.total, **report})
    return 1 if sender.problems() else 0


def send_pattern(args: argparse.Namespace, source: pattern_source, rates: LinkRates) -> int:
    sender = RadioSender(source, source, open_sink(args, rates))
    combinations = source.pattern.combinations()
    report = _send(sender, combinations, "rounds")
    write_report(args.report, {"combinations": combinations, **report})
    return 1 if sender.problems() else 0
