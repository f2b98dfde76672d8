"""`pmod3d rx --uhd`."""

import argparse
from typing import Any

from ..blocks.sigmf_blocks import sigmf_sink
from ..files import check_outputs
from ..flowgraphs.radio_receive import RadioListener
from ..radio.usrp import usrp_source
from ..recordings.metadata import DATA, META, LinkRates
from ..recordings.writer import output_files
from . import link_options, radio_options
from .console import note
from .status_line import StatusLine


class _Status:
    def __init__(self, listener: RadioListener) -> None:
        self._listener = listener
        self._frame_shown: object = None

    def __call__(self) -> str:
        reception = self._listener.reception
        latest = reception.frames.most_telling().latest
        is_fresh = bool(latest) and latest is not self._frame_shown
        self._frame_shown = latest
        parts = [
            "H {:.0f} V {:.0f} dBFS".format(*self._listener.take_peak_levels()),
            "{mode} SNR {snr_db:.1f} dB".format(**latest) if is_fresh else "no good frames",
            "{frames_ok} good {frames_failed} bad".format(**reception.receiver.counts()),
            f"{self._listener.usrp.overflows()} overflows",
        ]
        file = reception.assembler
        if file.total:
            parts.append(f"file {100 * file.received // file.total}%")
        return ", ".join(parts)


def _make_recorder(args: argparse.Namespace, rates: LinkRates) -> sigmf_sink | None:
    if args.record is None:
        return None
    if not args.record.endswith((META, DATA)):
        raise ValueError(f"--record takes NAME{META}, not {args.record!r}")
    recorder = sigmf_sink(args.record, rates.sample_rate, args.freq, rates.symbol_rate)
    recorder.logs_errors = False
    return recorder


def receive(args: argparse.Namespace) -> dict[str, Any]:
    """Returns the report."""
    rates = link_options.chosen_rates(args)
    recorder = _make_recorder(args, rates)
    recorded = [] if recorder is None else output_files([args.record])
    check_outputs([args.output, args.report, *recorded])
    reception = link_options.make_reception(args, rates)
    usrp = radio_options.open_radio(usrp_source, args, rates.sample_rate)
    window = reception.open_window("pmod3d rx") if args.gui else None

    limit = radio_options.sample_limit(args, rates.sample_rate)
    listener = RadioListener(usrp, reception, recorder, limit)
    with StatusLine(_Status(listener)) as line:
        until_whole = args.output is not None and window is None
        report = listener.run(until_whole, line.update, window)
    note(f"radio   {report['overflows']} overflows")
    return report
