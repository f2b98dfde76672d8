"""Measure error rates and the channel from a test pattern, in a recording or on a USRP.

`pmod3d pattern` sends the pattern. Each frame states its place in the pattern, so this command
needs no list of the combinations, and may start after the sender. Ctrl-C ends the measurement and
keeps the results so far.
"""

import argparse
import os
from typing import TYPE_CHECKING

from ..flowgraphs.receive import play_into
from ..measurement import page
from ..measurement.sink import MeasurementSink
from ..measurement.survey import Survey
from ..recordings.metadata import LinkRates
from ..recordings.reader import open_recording
from . import constellation_options, link_options, radio_options
from .console import note, print_problems
from .link_summary import print_corrections, print_ports
from .status_line import StatusLine
from .tables import format_table

if TYPE_CHECKING:
    from ..radio.listener import RadioListener


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="*",
        metavar="IN",
        help="the recording to read, in any form that pmod3d rx reads: one file, two (H, then "
        "V), or - for standard input",
    )
    explained = (
        "the folder for results.csv, frames.csv, theory.csv, and index.html with its figures "
        "(required)"
    )
    parser.add_argument("-o", "--output", required=True, metavar="DIR", help=explained)
    constellation_options.add_known_options(parser)
    link_options.add_reading_options(parser)
    link_options.add_rate_options(parser)
    link_options.add_offset_option(parser)
    radio_options.add_record_option(radio_options.add_radio_options(parser))


def status(survey: Survey) -> str:
    latest, progress = survey.latest, survey.schedule.progress()
    parts = [f"{survey.seconds():.1f} s", f"{survey.frames} frames"]
    if latest is None:
        return f"{parts[0]}, no pattern yet"
    if progress is not None:
        parts.append(f"{progress:.0%} of the pattern")
    parts.append(f"full level {latest.metrics['snr_db'] + latest.mark.attenuation_db:.1f} dB")
    return ", ".join(parts)


def _make_sink(args: argparse.Namespace, rates: LinkRates) -> MeasurementSink:
    known = constellation_options.known_constellations(args)
    return MeasurementSink(args.output, rates, known, link_options.chosen_offset(args, rates))


def _conclude(sink: MeasurementSink, source: str, problems: list[str]) -> int:
    survey = sink.survey
    print_corrections(survey.corrections())
    print_problems([*survey.problems(), *problems])
    if sink.folder.kept_in is not None:
        note(f"kept    the earlier measurement in {sink.folder.kept_in}")
    if not survey.frames:
        note(f"no pattern was measured in {survey.seconds():.3g} s of signal")
        return 1
    print_ports(dict(survey.ports.named()))
    note(f"frames  {survey.frames} measured; drawing the figures")
    curves = sink.publish(source)
    note(format_table(page.SUMMARY_HEADER, page.summary_rows(curves), left=2))
    note(f"Open {sink.folder.page_path}")
    return 0


def conclude_on_radio(sink: MeasurementSink, listener: "RadioListener", problems: list[str]) -> int:
    note(f"radio   {listener.usrp.overflows()} overflows")
    return _conclude(sink, f"From the radio, {listener.usrp.describe()}", problems)


def _run_on_recording(args: argparse.Namespace) -> int:
    with open_recording(args.inputs, args.format, args.variable) as recording:
        sink = _make_sink(
            args, link_options.chosen_rates(args, recording.rates, only_receives=True)
        )
        try:
            with StatusLine(lambda: status(sink.survey)) as line:
                play_into(recording, sink, line.update)
        except KeyboardInterrupt:
            note("interrupted; keeping what has arrived")
        finally:
            sink.save()
    names = ["standard input" if path == "-" else os.path.basename(path) for path in args.inputs]
    problems = [] if sink.survey.frames else recording.format_problems()
    return _conclude(sink, f"From {' and '.join(names)}", problems)


def _run_on_radio(args: argparse.Namespace) -> int:
    from . import radio_rx  # UHD is slow to import

    rates = link_options.chosen_rates(args, only_receives=True)
    sink = _make_sink(args, rates)
    listener = radio_rx.open_listener(args, rates, sink)
    try:
        with StatusLine(lambda: listener.status(status(sink.survey))) as line:
            listener.run(sink.is_over, line.update, [sink])
    finally:
        sink.save()
    return conclude_on_radio(sink, listener, listener.problems())


def run(args: argparse.Namespace) -> int:
    return _run_on_radio(args) if radio_options.reads_radio(args) else _run_on_recording(args)
