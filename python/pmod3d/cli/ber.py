"""Simulate bit error rates for every combination of the settings given.

An option in dB takes a number, a list such as 0,3,9 or a range START:STOP:STEP such as 0:20:2. Each
numeric impairment takes lists and ranges too. With --link, the mixing, delay, carrier offset and
clock error are random for each frame unless you give them.
"""

import argparse
import itertools
import os

from ..analysis.schemes import title
from ..errors import InputError
from ..io.files import check_outputs, open_output
from ..simulation.counts import Counts
from ..simulation.impairments import choose_link
from ..simulation.plan import Plan, ebn0_shift_db
from ..simulation.point import Point
from ..simulation.result_file import ResultFile
from ..simulation.rows import PLOTTED, plotted_column, rows_of, symbol_error_rate
from ..simulation.sweep import Results
from ..simulation.trials import RECEIVERS, trial_for
from . import constellation_options, impairment_options, options, sweeping, units
from .console import note
from .options import SEVERAL
from .tables import format_table

_PLOT_FORMATS = ("png", "svg", "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    what = parser.add_argument_group("what to simulate")
    constellation_options.add_list_options(what)
    for flag, choices, meaning in [
        (
            "--receiver",
            RECEIVERS,
            "the detectors to simulate, of which cascade-raw is the cascade without its equaliser",
        ),
        (
            "--channel",
            ("known", "unknown"),
            "whether the receiver knows the channel matrix H or takes it for the identity",
        ),
    ]:
        explained = f"{meaning}: {', '.join(choices)} (default {choices[0]})"
        what.add_argument(flag, choices=choices, metavar="NAME", help=explained, **SEVERAL)
    explained = (
        f"the rates of the LDPC code, which is simulated on packets: {options.CODE_RATES} "
        "(default none)"
    )
    what.add_argument(
        "--code-rate", type=options.code_rate, metavar="RATE", help=explained, **SEVERAL
    )
    explained = "the packet sizes in bytes; needs --code-rate or --link (default 1000)"
    what.add_argument("--packet-size", type=units.count, metavar="BYTES", help=explained, **SEVERAL)
    explained = (
        "simulate the whole link: the real receiver must find each frame, which has a random "
        "mixing, delay, carrier offset and clock error (default: perfect synchronisation)"
    )
    what.add_argument("--link", action="store_true", help=explained)
    explained = (
        "the frames' pilots: dense is one symbol in 16, and sparse one in 80 (default auto: "
        "for every scheme, sparse with a code and dense without)"
    )
    what.add_argument("--pilots", choices=["auto", "dense", "sparse"], help=explained)
    explained = (
        "the symbol rates in Hz, which set the scale of the impairments that are given in "
        "hertz or seconds (default 500k)"
    )
    what.add_argument(
        "--symbol-rate", type=units.positive_hertz, metavar="HZ", help=explained, **SEVERAL
    )
    explained = (
        "the roll-offs of the root-raised-cosine pulse, 0.05 to 0.35; giving one turns --link "
        "on (default 0.35)"
    )
    what.add_argument(
        "--roll-off", type=options.roll_off, metavar="SHARE", help=explained, **SEVERAL
    )
    level = what.add_mutually_exclusive_group()
    for group, flag, meaning in [
        (level, "--snr", "Es/N0 in dB, at the sender's level (default 0:20:2)"),
        (level, "--ebn0", "Eb/N0 in dB, to sweep in place of --snr"),
        (what, "--xpd", "cross-polarization discrimination in dB (default inf)"),
        (what, "--pdl", "polarization-dependent loss in dB (default 0)"),
    ]:
        group.add_argument(flag, type=options.decibel_range, metavar="DB", help=meaning, **SEVERAL)
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write the results to this file, as JSON if it ends in .json and otherwise as CSV; "
        "a rerun simulates only the points that the file lacks (default: no file)",
    )
    parser.add_argument(
        "--plot",
        metavar="FILE",
        help="draw the curves in this .png, .svg or .pdf file (default: no plot)",
    )
    explained = (
        "the error rate that --plot draws; loss is short for packet_loss (default: the packet "
        "loss if every curve has a code, else the BER)"
    )
    parser.add_argument("--plot-of", choices=[*PLOTTED, "loss"], help=explained)
    sweeping.add_run_options(parser, min_errors=200, max_bits="1G")
    impairment_options.add_impairment_lists(parser)


def _decibels(ranges: list[list[float]] | None, default: str) -> list[float]:
    values = itertools.chain(*ranges) if ranges else options.decibel_range(default)
    # Adding 0 turns -0 into 0.
    return list(dict.fromkeys(round(value, 6) + 0.0 for value in values))


def _plan(args: argparse.Namespace) -> Plan:
    lists = constellation_options.chosen_lists(args)
    impairments = impairment_options.given_impairments(args)
    code_rates = args.code_rate or ["none"]
    chosen = choose_link(impairments, code_rates, args.link, args.symbol_rate, args.roll_off)
    if chosen.cause is not None:
        reason = impairment_options.FLAGS[chosen.cause] + " with a code" * (
            set(code_rates) != {"none"}
        )
        note(f"{reason} takes frames and a real receiver, so --link is on")
    return Plan(
        modes=lists.modes,
        schemes=lists.schemes,
        packings=lists.packings,
        constellations=lists.own,
        pilots=args.pilots or "auto",
        impairments=chosen.impairments,
        packet_sizes=args.packet_size or (),
        receivers=args.receiver or ["joint"],
        channels=args.channel or ["known"],
        code_rates=code_rates,
        whole_link=chosen.whole_link,
        levels_db=_decibels(args.ebn0 or args.snr, "0:20:2"),
        levels_are_ebn0=bool(args.ebn0),
        xpds_db=_decibels(args.xpd, "inf"),
        pdls_db=_decibels(args.pdl, "0"),
    )


def _group_error_rate(point: Point, counts: Counts) -> str:
    if point.has_packets() and not counts.group_errors:
        return f"< {counts.group_interval()[1]:.1e}"
    rate = counts.group_error_rate if point.has_packets() else symbol_error_rate(point, counts)
    return f"{rate:.2e}"


def _report(results: Results, level: str) -> str:
    def row(point: Point, counts: Counts) -> list[str]:
        low, high = counts.interval()
        # A packet has thousands of bits, so the upper limit on the BER would be too loose to be
        # useful.
        without_errors = "0" if point.has_packets() else f"< {high:.1e}"
        shift = ebn0_shift_db(point) if level == "ebn0_db" else 0
        bound = trial_for(point).bound()
        return [
            f"{round(point.snr_db - shift, 4) + 0.0:g}",
            f"{point.xpd_db:g}",
            f"{point.pdl_db:g}",
            f"{counts.ber:.3e}" if counts.bit_errors else without_errors,
            f"{low:.2e} to {high:.2e}" if counts.bit_errors else "no errors",
            "" if bound is None else f"{bound:.3e}",
            _group_error_rate(point, counts),
            str(counts.bit_errors),
            str(counts.bits),
        ]

    def heading(point: Point) -> str:
        return ", ".join([title(point.scheme, point.packing), point.mode, *point.details()])

    header = ["Eb/N0" if level == "ebn0_db" else "Es/N0", "XPD", "PDL", "BER", "95% interval"]
    header += ["union bound", "SER or PER", "wrong bits", "bits"]
    return "\n".join(
        f"\n{name}\n" + format_table(header, [row(point, results[point]) for point in points], 0)
        for name, points in itertools.groupby(results, heading)
    )


def _plot_format(path: str) -> str:
    extension = "png" if path == "-" else os.path.splitext(path)[1][1:].lower()
    if extension not in _PLOT_FORMATS:
        raise InputError(f"--plot must end in .png, .svg or .pdf, and {path} does not")
    return extension


def run(args: argparse.Namespace) -> int:
    if args.plot is not None:
        _plot_format(args.plot)
    read = [*constellation_options.input_files(args), *impairment_options.input_files(args)]
    check_outputs([args.output, args.plot], read)
    points = _plan(args).points()
    column = plotted_column(args.plot_of, points)
    level = "ebn0_db" if args.ebn0 else "snr_db"
    file = None if args.output is None else ResultFile(args.output, sweeping.rules_of(args))
    known = file.results if file else {}
    try:
        sweeping.simulate(points, known, file, args)
    finally:
        results = {point: known[point] for point in points if point in known}
        if results:
            note(_report(results, level))
    if args.plot is not None:
        # Matplotlib is slow to import.
        from matplotlib.figure import Figure

        from ..publishing.page import save_figure
        from ..simulation.row_plots import draw_figure

        rows = rows_of(points, known, sweeping.rules_of(args), file, level)
        figure = draw_figure(Figure, rows, level, column).figure
        with open_output(args.plot) as output:
            save_figure(figure, output, _plot_format(args.plot), png_dpi=300)
    return 0
