"""Simulate bit error rates for every combination of the settings given.

DB is a number, a list such as 0,3,9 or a range such as 0:20:2.
"""

import argparse
import itertools
import os
from typing import Any

from ..analysis.schemes import PACKINGS, SCHEMES, title
from ..files import check_outputs, open_output
from ..simulation.counts import Counts
from ..simulation.plan import Plan, ebn0_shift_db
from ..simulation.point import Point
from ..simulation.result_file import ResultFile
from ..simulation.sweep import Results
from ..simulation.trials import RECEIVERS, trial_for
from . import options, sweeping
from .console import note
from .tables import format_table

_PLOT_FORMATS = ("png", "svg", "pdf")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    several: dict[str, Any] = {"nargs": "+", "action": "extend"}
    what = parser.add_argument_group("what to simulate")
    what.add_argument("--mode", type=options.mode, metavar="LxN", help="(default 4x8)", **several)
    for flag, choices, meaning in [
        ("--scheme", SCHEMES, "the modulation"),
        ("--packing", PACKINGS, "of 3d-pmod"),
        ("--receiver", RECEIVERS, "cascade-raw does not equalise"),
        ("--channel", ("known", "unknown"), "whether the receiver knows H or takes it for I"),
    ]:
        explained = f"{meaning}: {', '.join(choices)} (default {choices[0]})"
        what.add_argument(flag, choices=choices, metavar="NAME", help=explained, **several)
    explained = f"LDPC on 1000-byte packets: {options.CODE_RATES} (default none)"
    what.add_argument(
        "--code-rate", type=options.code_rate, metavar="RATE", help=explained, **several
    )
    explained = "send frames between two radios, with random mixing, delay, carrier and clock"
    what.add_argument("--link", action="store_true", help=explained)
    level = what.add_mutually_exclusive_group()
    for group, flag, meaning in [
        (level, "--snr", "Es/N0 (default 0:20:2)"),
        (level, "--ebn0", "Eb/N0, instead of --snr"),
        (what, "--xpd", "cross-polarization discrimination (default inf)"),
        (what, "--pdl", "polarization-dependent loss (default 0)"),
    ]:
        group.add_argument(flag, type=sweeping.decibel_range, metavar="DB", help=meaning, **several)
    parser.add_argument(
        "--output", metavar="FILE", help="CSV, or JSON if it ends in .json; a rerun resumes from it"
    )
    parser.add_argument("--plot", metavar="FILE", help="a .png, .svg or .pdf")
    sweeping.add_run_options(parser, min_errors=200, max_bits="1G")


def _decibels(ranges: list[list[float]] | None, default: str) -> list[float]:
    values = itertools.chain(*ranges) if ranges else sweeping.decibel_range(default)
    # Adding 0 turns -0 into 0.
    return list(dict.fromkeys(round(value, 6) + 0.0 for value in values))


def _plan(args: argparse.Namespace) -> Plan:
    return Plan(
        modes=args.mode or [(16, 4) if args.packing == ["coded"] else (4, 8)],
        schemes=args.scheme or ["3d-pmod"],
        packings=args.packing or ["paper"],
        receivers=args.receiver or ["joint"],
        channels=args.channel or ["known"],
        code_rates=args.code_rate or ["none"],
        whole_link=args.link,
        levels_db=_decibels(args.ebn0 or args.snr, "0:20:2"),
        levels_are_ebn0=bool(args.ebn0),
        xpds_db=_decibels(args.xpd, "inf"),
        pdls_db=_decibels(args.pdl, "0"),
    )


def _report(results: Results, level: str) -> str:
    def row(point: Point, counts: Counts) -> list[str]:
        low, high = counts.interval()
        shift = ebn0_shift_db(point) if level == "ebn0_db" else 0
        bound = trial_for(point).bound()
        return [
            f"{round(point.snr_db - shift, 4) + 0.0:g}",
            f"{point.xpd_db:g}",
            f"{point.pdl_db:g}",
            f"{counts.ber:.3e}" if counts.bit_errors else f"< {high:.1e}",
            f"{low:.2e} to {high:.2e}" if counts.bit_errors else "no errors",
            "" if bound is None else f"{bound:.3e}",
            f"{counts.group_errors / counts.groups:.2e}",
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
        raise ValueError(f"--plot must end in .png, .svg or .pdf, and {path} does not")
    return extension


def run(args: argparse.Namespace) -> int:
    if args.plot is not None:
        _plot_format(args.plot)
    check_outputs([args.output, args.plot])
    points = _plan(args).points()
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
        from ..simulation.plots import sweep_figure  # Matplotlib is slow to import

        figure = sweep_figure(results, level)
        with open_output(args.plot) as output:
            figure.savefig(output, format=_plot_format(args.plot), dpi=120)
    return 0
