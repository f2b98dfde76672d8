"""Send a test pattern of known bits, in every combination of the settings, for `pmod3d measure`.

The combinations take turns, one frame each, so that all meet the same channel. --attenuate takes a
number, a list such as 0,3,9 or a range START:STOP:STEP such as 0:20:2.
"""

import argparse
import itertools
import math

from ..errors import InputError
from ..flowgraphs.send import record_source
from ..io.files import check_outputs
from ..measurement.pattern import ENDLESS, pattern_source
from ..recordings.metadata import LinkRates
from ..recordings.writer import create_recording, output_files
from . import console, constellation_options, link_options, options, radio_options, units
from .console import note
from .options import SEVERAL


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        nargs="+",
        metavar="OUT",
        help="the recording to write, as SigMF, WAV, NumPy, MATLAB or raw samples according to "
        "its suffix: one file, two (H, then V), or - for standard output",
    )
    what = parser.add_argument_group("what to send")
    constellation_options.add_list_options(what)
    explained = f"the rates of the LDPC code: {options.CODE_RATES} (default none)"
    what.add_argument(
        "--code-rate", type=options.code_rate, metavar="RATE", help=explained, **SEVERAL
    )
    explained = (
        "the attenuations below the full level, in dB; each gives one point of a measured "
        "curve (default 0)"
    )
    what.add_argument(
        "--attenuate", type=options.decibel_range, metavar="DB", help=explained, **SEVERAL
    )
    explained = "how many frames to send of each combination; 0 sends until stopped (default 100)"
    what.add_argument("--frames", type=units.count, default=100, metavar="N", help=explained)
    what.add_argument(
        "--packet-size",
        type=units.byte_count,
        default=1000,
        metavar="BYTES",
        help="the size of each frame's packet, in bytes (default 1000)",
    )
    what.add_argument(
        "--pilots",
        choices=["dense", "sparse"],
        default="dense",
        help="the frames' pilots: dense is one symbol in 16, and sparse one in 80 (default dense)",
    )
    link_options.add_rate_options(parser)
    console.add_report_option(parser)
    radio = radio_options.add_radio_options(parser)
    explained = (
        "also receive on the same radio, and write the results of pmod3d measure to this "
        "folder (default: only send)"
    )
    radio.add_argument("--measure", metavar="DIR", help=explained)
    radio_options.add_one_radio_options(radio)


def _make_source(
    args: argparse.Namespace, rates: LinkRates, lists: constellation_options.Lists
) -> pattern_source:
    for c in lists.own:
        constellation_options.warn_of_clipping(c)
    source = pattern_source(
        [f"{L}x{N}" for L, N in lists.modes],
        lists.schemes,
        lists.packings,
        args.code_rate or ["none"],
        list(itertools.chain(*args.attenuate or [[0]])),
        args.frames,
        rates.symbol_rate,
        rates.sample_rate,
        constellations=lists.own,
        packet_size=args.packet_size,
        pilots=args.pilots,
        roll_off=rates.roll_off,
    )
    source.logs_errors = False
    return source


def _announce(source: pattern_source) -> None:
    pattern, seconds = source.pattern, source.seconds()
    length = f"{pattern.rounds} frames of each, {seconds:.3g} s of signal"
    note(
        f"pattern {len(pattern.formats)} format(s) at {len(pattern.attenuations)} attenuation(s), "
        + (length if math.isfinite(seconds) else "until stopped")
    )


def run(args: argparse.Namespace) -> int:
    to_radio = radio_options.uses_radio(args)
    if to_radio == (args.output is not None):
        raise InputError("name either a recording (--output) or a radio (--uhd) to send to")
    if args.frames == ENDLESS and not (to_radio or args.output == ["-"]):
        raise InputError("--frames 0 never ends, so it is for a radio or a pipe")
    if args.measure is None and (args.rx_gain or args.record):
        raise InputError("--rx-gain and --record are for receiving, and need --measure")
    rates = link_options.chosen_rates(args)
    lists = constellation_options.chosen_lists(args)
    source = _make_source(args, rates, lists)
    files = [] if to_radio else output_files(args.output)
    check_outputs([*files, args.report], constellation_options.input_files(args))
    _announce(source)
    combinations = source.pattern.combinations()
    if to_radio:
        from . import one_radio, radio_tx  # UHD is slow to import

        if args.measure is not None:
            return one_radio.measure_pattern(args, source, rates, lists.own)
        return radio_tx.send_pattern(args, source, rates)

    with create_recording(args.output, rates.for_recording()) as write:
        samples = record_source(source, write)
    report = {"combinations": combinations, "frames": combinations * args.frames}
    console.write_report(args.report, report | {"samples": samples})
    return 0
