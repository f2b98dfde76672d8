"""`pmod3d loopback --uhd` and `pmod3d pattern --uhd --measure`: both ends on one USRP."""

import argparse
from collections.abc import Sequence
from typing import Any

from gnuradio import gr

from .._native import constellation
from ..flowgraphs.payload import open_payload
from ..flowgraphs.radio_loop import RadioLoop
from ..flowgraphs.radio_receive import RadioListener, report_on_radio
from ..flowgraphs.radio_send import FileSender, RadioSender
from ..flowgraphs.reception import Reception
from ..io.files import check_outputs
from ..measurement.pattern import pattern_source
from ..measurement.sink import MeasurementSink
from ..recordings.metadata import LinkRates
from ..transfer.assembler import FileAssembler
from ..transfer.packets import cut_file
from . import link_options, measure, radio_rx, radio_tx
from .console import note, write_report
from .link_summary import print_reception
from .status_line import StatusLine


def _open_listener(
    args: argparse.Namespace, rates: LinkRates, sink: gr.basic_block, top: gr.top_block
) -> RadioListener:
    """--gain, --antenna and --duration are the sender's."""
    own = {"gain": args.rx_gain, "antenna": None, "duration": None}
    return radio_rx.open_listener(argparse.Namespace(**vars(args) | own), rates, sink, top)


def _loopback_report(loop: RadioLoop, reception: Reception) -> dict[str, Any]:
    sent = loop.sender.report()
    frames_sent = sent.pop("frames")
    report = report_on_radio(loop.listener, reception)
    # Frames that were under way when the run was stopped are not lost.
    is_countable = loop.has_run_to_end and frames_sent > 0
    return {
        **report,
        **sent,
        "problems": report["problems"] + loop.sender.problems(),
        "frames_sent": frames_sent,
        "per": max(1 - report["frames_ok"] / frames_sent, 0) if is_countable else None,
        "ber": None,
    }


def loop_file(args: argparse.Namespace) -> int:
    rates = link_options.chosen_rates(args)
    transmitter, own = link_options.make_transmitter(args, rates)
    outputs = [args.output, args.report, *radio_rx.recorded_files(args)]
    check_outputs(outputs, [args.input, args.constellation])
    with (
        open_payload(args.input, args.size, args.seed) as file,
        cut_file(file, args.packet_size) as packets,
    ):
        link_options.note_chosen_format(args, *packets.end_lengths())
        reception = Reception(FileAssembler(args.output, packets.total), rates, args.receiver, own)
        passes = radio_tx.UNTIL_STOPPED if args.gui or args.duration else 1
        sender = FileSender(packets, transmitter, passes, radio_tx.open_sink(args, rates))
        listener = _open_listener(args, rates, reception.receiver, reception.top)
        listener.show_samples_to(reception.inspect)
        window = reception.open_window("pmod3d loopback") if args.gui else None
        loop = RadioLoop(sender, listener, lambda: sum(reception.receiver.counts().values()))
        try:
            with StatusLine(radio_rx.FileStatus(listener, reception)) as line:
                loop.run(line.update, [reception], window)
        finally:
            reception.finish()
        report = _loopback_report(loop, reception)

    note(f"sent    {radio_tx.describe_sent(sender, len(packets), 'times the file')}")
    note(f"radio   {report['overflows']} overflows")
    print_reception(report)
    if report["per"] is not None:
        note(f"lost    {report['per']:.2%} of the packets")
    write_report(args.report, report)
    return 0 if report["complete"] else 1


def measure_pattern(
    args: argparse.Namespace,
    source: pattern_source,
    rates: LinkRates,
    constellations: Sequence[constellation],
) -> int:
    check_outputs([args.report, *radio_rx.recorded_files(args)], args.constellation or [])
    sink = MeasurementSink(args.measure, rates, constellations, offset_hz=0.0)
    sender = RadioSender(source, source, radio_tx.open_sink(args, rates))
    listener = _open_listener(args, rates, sink, gr.top_block())
    loop = RadioLoop(sender, listener, sink.frames_found)
    try:
        with StatusLine(lambda: radio_rx.status(listener, measure.status(sink.survey))) as line:
            loop.run(line.update, [sink])
    finally:
        sink.save()
    combinations = source.pattern.combinations()
    note(f"sent    {radio_tx.describe_sent(sender, combinations, 'rounds')}")
    overflows = {"overflows": listener.usrp.overflows()}
    write_report(args.report, {"combinations": combinations, **sender.report(), **overflows})
    return measure.conclude_on_radio(sink, listener, loop.problems())
