"""Send a file or a stream as frames, to a recording or a USRP."""

import argparse
import contextlib

from ..errors import InputError
from ..flowgraphs.send import record_packets, record_stream
from ..io.files import check_outputs, open_input
from ..io.pipes import PipeReader
from ..recordings.writer import create_recording, output_files
from ..transfer.packets import cut_file
from ..transfer.stream import StreamPackets
from . import console, constellation_options, link_options, radio_options, units


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "pmod3d tx FILE (--output OUT [OUT] | --uhd ARGS --freq HZ) [options]"
    parser.add_argument("file", metavar="FILE", help="the file to send, or - for standard input")
    parser.add_argument(
        "-o",
        "--output",
        nargs="+",
        metavar="OUT",
        help="the recording to write, as SigMF, WAV, NumPy, MATLAB or raw samples according to "
        "its suffix: one file, two (H, then V), or - for standard output",
    )
    explained = (
        "send the input's bytes as they arrive, for `rx --stream` (default: read the whole "
        "input, and send it as a file)"
    )
    parser.add_argument("--stream", action="store_true", help=explained)
    constellation_options.add_mode_options(parser)
    link_options.add_frame_options(parser)
    link_options.add_rate_options(parser)
    console.add_report_option(parser)
    radio = radio_options.add_radio_options(parser)
    radio_options.add_sending_options(radio)
    radio.add_argument(
        "--repeat",
        type=units.count,
        metavar="N",
        help="send the file N times; 0 repeats it until stopped (default 1, or 0 with --duration)",
    )


def _conclude(args: argparse.Namespace, report: dict[str, int], sample_rate: float) -> int:
    seconds = report["samples"] / sample_rate
    console.note(
        "sent    {bytes} bytes in {frames} frames, ".format(**report) + f"{seconds:.3g} s of signal"
    )
    console.write_report(args.report, report)
    return 0


def _send_stream(args: argparse.Namespace) -> int:
    if args.repeat is not None:
        raise InputError("--repeat is for a file: a stream goes out once")
    rates = link_options.chosen_rates(args)
    transmitter, _ = link_options.make_transmitter(args, rates)
    outputs = output_files(args.output) if args.output else []
    check_outputs([*outputs, args.report], [args.file, *constellation_options.input_files(args)])
    with contextlib.closing(PipeReader(args.file)) as source:
        packets = StreamPackets(source, args.packet_size)
        link_options.note_chosen_format(args, packets.length, packets.length)
        if not outputs:
            from . import radio_tx

            return radio_tx.send_stream(args, packets, transmitter, rates)
        with create_recording(args.output, rates.for_recording()) as write:
            frames, samples = record_stream(packets, transmitter, write)
    report = {"bytes": packets.total, "frames": frames, "samples": samples}
    return _conclude(args, report, rates.sample_rate)


def run(args: argparse.Namespace) -> int:
    to_radio = radio_options.uses_radio(args)
    if to_radio == (args.output is not None):
        raise InputError("name either a recording (--output) or a radio (--uhd) to send to")
    if args.stream:
        return _send_stream(args)
    if to_radio:
        from . import radio_tx

        return radio_tx.send_file(args)
    rates = link_options.chosen_rates(args)
    transmitter, _ = link_options.make_transmitter(args, rates)
    check_outputs(
        [*output_files(args.output), args.report],
        [args.file, *constellation_options.input_files(args)],
    )
    with (
        open_input(args.file) as file,
        cut_file(file, args.packet_size) as packets,
        create_recording(args.output, rates.for_recording()) as write,
    ):
        link_options.note_chosen_format(args, *packets.end_lengths())
        samples = record_packets(packets, transmitter, write)
    report = {"bytes": packets.total, "frames": len(packets), "samples": samples}
    return _conclude(args, report, rates.sample_rate)
