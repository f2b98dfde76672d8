"""Receive a file, from a recording or a USRP. The frames say their own mode."""

import argparse
import time
from collections.abc import Iterable
from typing import Any

from ..display.feed import FrameFeed
from ..display.window import Window, require_display
from ..files import check_outputs
from ..recordings.formats import Samples
from ..recordings.reader import open_recording
from ..transfer.assembler import DEFAULT_MAX_SIZE, FileAssembler
from ..transfer.reception import Reception
from . import console, link_options, options, radio_options
from .link_summary import print_reception

_SYMBOLS_SHOWN = 512


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="*",
        metavar="IN",
        help="a SigMF recording, collection or archive, two raw files (H, then V), or - for a pipe",
    )
    parser.add_argument("--output", metavar="FILE", help="where to write the file")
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
    parser.add_argument("--gui", action="store_true", help="show the Poincaré sphere")
    console.add_report_option(parser)
    radio = radio_options.add_radio_options(parser)
    radio.add_argument("--record", metavar="FILE", help="also write the samples to NAME.sigmf-meta")


class _Session:
    def __init__(self, args: argparse.Namespace) -> None:
        self._args, self._feed = args, FrameFeed()
        self.window: Window | None = None

    def make_reception(self, symbol_rate: float, sample_rate: float) -> Reception:
        args = self._args
        assembler = FileAssembler(args.output, args.max_size)
        reception = Reception(assembler, symbol_rate, sample_rate, args.receiver, self._show)
        reception.receiver.keep_symbols(_SYMBOLS_SHOWN if args.gui else 0)
        return reception

    def make_window(self) -> Window | None:
        if self._args.gui:
            from ..display.panel import Panel

            self.window = Window("pmod3d rx", lambda: Panel("", self._feed.snapshot))
        return self.window

    def read_recording(self) -> dict[str, Any]:
        args = self._args
        with open_recording(args.inputs, args.format) as recording:
            check_outputs([args.output, args.report], recording.paths)
            symbol_rate, sample_rate = link_options.chosen_rates(args, recording.rates)
            reception = self.make_reception(symbol_rate, sample_rate)
            self.make_window()
            try:
                for h, v in self._paced(recording, sample_rate):
                    reception.process(h, v)
            except KeyboardInterrupt:
                console.note("interrupted; keeping what has arrived")
                self.window = None
            finally:
                reception.finish()
        return reception.report()

    def _paced(
        self, pieces: Iterable[tuple[Samples, Samples]], sample_rate: float
    ) -> Iterable[tuple[Samples, Samples]]:
        """While someone watches, a recording plays at the speed at which it was made."""
        due = time.monotonic()
        for h, v in pieces:
            yield h, v
            due += len(h) / sample_rate
            while self.window is not None and self.window.is_open():
                self.window.wait(min(due - time.monotonic(), 0.1))
                if time.monotonic() >= due:
                    break

    def _show(self, frame: dict[str, Any]) -> None:
        self._feed.add(frame, frame["crc_ok"])


def run(args: argparse.Namespace) -> int:
    from_radio = radio_options.uses_radio(args, "record")
    if from_radio == bool(args.inputs):
        raise ValueError("name either a recording or a radio (--uhd) to receive from")
    if from_radio and args.format is not None:
        raise ValueError("--format is for raw files, not for --uhd")
    if args.output is None and not (from_radio or args.gui):
        raise ValueError("--output must name the file to write")
    if args.gui:
        require_display()
    session = _Session(args)
    if from_radio:
        from . import radio_rx

        report = radio_rx.receive(args, session.make_reception, session.make_window)
        console.note(f"radio   {report['overflows']} overflows")
    else:
        report = session.read_recording()
    print_reception(report)
    console.write_report(args.report, report)
    if session.window is not None and not from_radio:
        session.window.wait_until_closed()
    return 0 if report["complete"] else 1
