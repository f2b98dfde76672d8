"""Pass a recording through the channel model, which adds noise and other impairments.

The SNR refers to the level at which `pmod3d tx` writes, unless --signal-power gives another.
"""

import argparse
import itertools
import math
import secrets
from collections.abc import Iterator
from typing import Any

from ..channel_model import channel_model
from ..flowgraphs.running import sigterm_as_ctrl_c
from ..io.files import check_outputs
from ..io.pipes import is_pipe
from ..recordings.formats import Samples
from ..recordings.metadata import Rates
from ..recordings.reader import open_recording
from ..recordings.streams import Recording
from ..recordings.writer import create_recording, output_files
from . import impairment_options, link_options, options, units
from .console import note


def _signal_power(text: str) -> float | str:
    return text if text == "measured" else units.positive(text)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs",
        nargs="+",
        metavar="IN",
        help="the recording to read, in any form that pmod3d rx reads: one file, two (H, then "
        "V), or - for standard input",
    )
    parser.add_argument(
        "-o",
        "--output",
        nargs="+",
        required=True,
        metavar="OUT",
        help="the recording to write, in any form that pmod3d tx writes: one file, two (H, then "
        "V), or - for standard output",
    )
    link_options.add_reading_options(parser)
    link_options.add_rate_options(parser)
    options.add_channel_options(parser, snr_db=math.inf, seed=None)
    explained = (
        "the input's mean power per sample on H and V together, to which --snr, --dc and "
        "--backoff refer; the word measured takes it from the start of the input (default "
        "0.185, the level of pmod3d tx)"
    )
    parser.add_argument("--signal-power", type=_signal_power, metavar="POWER", help=explained)
    impairment_options.add_impairment_options(parser)


def _impaired(recording: Recording, model: Any) -> Iterator[tuple[Samples, Samples]]:
    for h, v in recording.checked():
        yield model.process(h, v)
    yield model.finish()


def _summary(args: argparse.Namespace, excess_db: float) -> str:
    seed = f"seed {args.seed}"
    if not math.isfinite(args.snr + excess_db):
        return seed
    level = f", as the input is {excess_db:+.1f} dB against the sender's level"
    return f"Es/N0 {args.snr + excess_db:.1f} dB{level * (abs(excess_db) > 0.15)}, {seed}"


def run(args: argparse.Namespace) -> int:
    if args.seed is None:
        args.seed = secrets.randbits(63)
    with open_recording(args.inputs, args.format, args.variable) as recording:
        check_outputs(
            output_files(args.output), [*recording.paths, *impairment_options.input_files(args)]
        )
        rates = link_options.chosen_rates(args, recording.rates)
        settings = impairment_options.channel_settings(args, rates)
        model = channel_model(**settings, signal_power=args.signal_power)
        roll_off = args.roll_off or recording.rates.roll_off
        stated = Rates(rates.sample_rate, rates.symbol_rate, recording.rates.frequency, roll_off)
        chunks = _impaired(recording, model)
        # The first chunk is read before the output is created, so that an input which is refused at
        # its start leaves no output behind. An output pipe is opened first instead, because its
        # reader may be waiting for that before it lets any input come.
        first = [] if any(map(is_pipe, args.output)) else [next(chunks)]
        with sigterm_as_ctrl_c(), create_recording(args.output, stated) as write:
            for h, v in itertools.chain(first, chunks):
                write(h, v)
    note(f"channel {_summary(args, model.input_excess_db())}")
    return 0
