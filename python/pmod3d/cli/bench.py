"""Measure the speed of each kernel, each block and the whole link.

The speeds are compared with those of stock GNU Radio blocks and of NumPy. Keep the machine idle
while it runs.
"""

import argparse
from typing import Any

from tqdm import tqdm

from .. import kernels
from ..benchmark import suite
from ..benchmark.commands import has_software_usrp
from ..benchmark.report import USABLE_SHARE, make_report
from ..benchmark.timing import measure
from ..errors import InputError
from ..io.files import check_outputs
from . import console, units
from .tables import format_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--rounds",
        type=units.count,
        default=5,
        metavar="N",
        help="how many times each benchmark is run (default 5)",
    )
    parser.add_argument(
        "--seconds",
        type=units.seconds,
        default=0.3,
        metavar="S",
        help="how long each benchmark runs in each round, in seconds (default 0.3)",
    )
    parser.add_argument(
        "--simd",
        choices=kernels.simd_targets(),
        help="the SIMD instruction set that the kernels use (default: the best that this CPU has)",
    )
    console.add_report_option(parser)


def _speed_table(speeds: dict[str, dict[str, float]]) -> str:
    rows = [
        [name, *(f"{speed[key] / 1e6:.1f}" for key in ("median", "low", "high", "per_cpu_second"))]
        for name, speed in speeds.items()
    ]
    return format_table(["", "median", "lowest", "highest", "by CPU time"], rows, 1)


def _ratio_table(ratios: list[dict[str, Any]]) -> str:
    rows = []
    for row in ratios:
        judged = row["cpu_ratio" if row["is_by_cpu_time"] else "ratio"]
        verdict = "missed" if judged < row["goal"] else ""
        ratios_shown = [f"{row[key]:.2f}" for key in ("cpu_ratio", "ratio")]
        goal = "by CPU time, " * row["is_by_cpu_time"] + f"{row['goal']:g}"
        rows.append([row["ours"], row["peer"], *ratios_shown, goal, verdict])
    return format_table(["ours", "peer", "by CPU time", "ratio", "goal", ""], rows, 2)


def run(args: argparse.Namespace) -> int:
    if args.rounds < 1:
        raise InputError("--rounds must be at least 1")
    check_outputs([args.report])
    kernels.set_simd_target(args.simd or kernels.simd_target())
    jobs = suite.jobs()
    with tqdm(total=args.rounds * len(jobs), unit="job", leave=False, disable=None) as bar:
        report = make_report(measure(jobs, args.rounds, args.seconds, bar.update))

    console.note(f"Millions of symbols per second, on {report['simd_target']}\n")
    console.note(_speed_table(report["speeds"]) + "\n")
    console.note(_ratio_table(report["ratios"]) + "\n")
    console.note(
        "At 4x8, rate 3/4 and two samples per symbol, this machine holds about "
        f"{report['symbol_rate_held'] / 1e6:.2g} Msymbol/s, "
        f"with {1 - USABLE_SHARE:.0%} of its time to spare."
    )
    if not has_software_usrp():
        console.note("The USRP paths were left out: ./run bench in a checkout times them too.")
    console.write_report(args.report, report)
    return 0
