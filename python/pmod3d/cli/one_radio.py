"""`pmod3d loopback --uhd` and `pmod3d pattern --uhd --measure`: both ends on one USRP."""

import argparse
from collections.abc import Sequence

from gnuradio import gr

from .._native import constellation
from ..flowgraphs.payload import open_payload
from ..flowgraphs.reception import Reception
from ..io.files import check_outputs
from ..measurement.pattern import pattern_source
from ..measurement.sink import MeasurementSink
from ..radio.listener import FileStatus, RadioListener
from ..radio.loop import RadioLoop
from ..radio.sender import CUT_SHORT, FileSender, RadioSender
from ..recordings.metadata import LinkRates
from ..transfer.assembler import FileAssembler
from ..transfer.packets import cut_file
from . import constellation_options, link_options, measure, radio_rx, radio_tx
from .console import note, write_report
from .link_summary import print_link, print_reception
from .status_line import StatusLine


def _open_listener(
    args: argparse.Namespace, rates: LinkRates, sink: gr.basic_block, top: gr.top_block
) -> RadioListener:
    """Opens the radio's receiving side, without the sender's --gain, --antenna and --duration."""
    own = {"gain": args.rx_gain, "antenna": None, "duration": None}
    return radio_rx.open_listener(argparse.Namespace(**vars(args) | own), rates, sink, top)


def loop_file(args: argparse.Namespace) -> int:
    rates = link_options.chosen_rates(args)
    transmitter, own = link_options.make_transmitter(args, rates)
    outputs = [args.output, args.report, *radio_rx.recorded_files(args)]
    check_outputs(outputs, [args.input, *constellation_options.input_files(args)])
    with (
        open_payload(args.input, args.size, args.seed) as file,
        cut_file(file, args.packet_size) as packets,
    ):
        link_options.note_chosen_format(args, *packets.end_lengths())
        reception = Reception(FileAssembler(args.output, packets.total), rates, args.receiver, own)
        passes = radio_tx.UNTIL_STOPPED if args.gui or args.duration else 1
        sender = FileSender(packets, transmitter, passes, radio_tx.open_sink(args, rates))
        listener = _open_listener(args, rates, reception.receiver, reception.top)
        window = reception.open_window("pmod3d loopback") if args.gui else None
        loop = RadioLoop(sender, listener, lambda: sum(reception.receiver.counts().values()))
        try:
            with StatusLine(FileStatus(listener, reception)) as line:
                loop.run(line.update, [reception], window)
        finally:
            reception.finish()
        report = loop.report(reception)

    # The user only wanted a look if random data was sent, not saved, and stopped early. Such a run
    # need not deliver a whole file to succeed.
    is_look = args.input is None and args.output is None and not loop.has_run_to_end
    if is_look:
        report["problems"] = [each for each in report["problems"] if each != CUT_SHORT]
    note(f"sent    {sender.status(0 if is_look else len(packets), 'times the file')}")
    note(f"radio   {report['overflows']} overflows")
    (print_link if is_look else print_reception)(report)
    if report["per"] is not None:
        note(f"lost    {report['per']:.2%} of the packets")
    write_report(args.report, report)
    return 0 if report["complete"] or (is_look and report["frames_ok"]) else 1


def measure_pattern(
    args: argparse.Namespace,
    source: pattern_source,
    rates: LinkRates,
    constellations: Sequence[constellation],
) -> int:
    check_outputs(
        [args.report, *radio_rx.recorded_files(args)], constellation_options.input_files(args)
    )
    sink = MeasurementSink(args.measure, rates, constellations, offset_hz=0.0)
    sender = RadioSender(source, source, radio_tx.open_sink(args, rates))
    listener = _open_listener(args, rates, sink, gr.top_block())
    loop = RadioLoop(sender, listener, sink.frames_found)
    try:
        with StatusLine(lambda: listener.status(measure.status(sink.survey))) as line:
            loop.run(line.update, [sink])
    finally:
        sink.save()
    combinations = source.pattern.combinations()
    note(f"sent    {sender.status(combinations, 'rounds')}")
    overflows = {"overflows": listener.usrp.overflows()}
    write_report(args.report, {"combinations": combinations, **sender.report(), **overflows})
    return measure.conclude_on_radio(sink, listener, loop.problems())
