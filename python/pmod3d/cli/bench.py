"""Time each kernel, each block and the whole link beside their peers. Keep the machine idle."""

import argparse
import dataclasses

from tqdm import tqdm

from .. import kernels
from ..benchmark import suite
from ..benchmark.timing import measure
from ..files import check_outputs
from . import console, options
from .tables import format_table

# Left for the radio's driver and for frames that need a second attempt.
_HEADROOM = 0.7


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--rounds", type=options.count, default=5, metavar="N", help="(default 5)")
    parser.add_argument(
        "--seconds",
        type=options.positive,
        default=0.3,
        metavar="S",
        help="for each job in each round (default 0.3)",
    )
    parser.add_argument("--simd", choices=kernels.simd_targets(), help="(default: the best)")
    console.add_report_option(parser)


def run(args: argparse.Namespace) -> int:
    if args.rounds < 1:
        raise ValueError("--rounds must be at least 1")
    check_outputs([args.report])
    kernels.set_simd_target(args.simd or kernels.simd_target())
    jobs = suite.jobs()
    with tqdm(total=args.rounds * len(jobs), unit="job", leave=False, disable=None) as bar:
        speeds = measure(jobs, args.rounds, args.seconds, bar.update)

    rows = [
        [name, *(f"{value / 1e6:.1f}" for value in dataclasses.astuple(speed))]
        for name, speed in speeds.items()
    ]
    console.note(f"Millions of symbols a second, on {kernels.simd_target()}\n")
    console.note(format_table(["", "median", "lowest", "highest"], rows, 1) + "\n")
    ratios = {
        row: speeds[row.ours].median / max(speeds[row.peer].median, 1)
        for row in suite.comparisons()
    }
    rows = [
        [row.ours, row.peer, f"{ratio:.2f}", f"{row.goal:g}", "missed" * (ratio < row.goal)]
        for row, ratio in ratios.items()
    ]
    console.note(format_table(["ours", "peer", "ratio", "goal", ""], rows, 2) + "\n")
    holds = _HEADROOM * min(speeds[name].median for name in ("transmitter", "receiver"))
    console.note(
        f"At 4x8, rate 3/4 and two samples a symbol, this machine holds about {holds / 1e6:.2g} "
        f"Msymbol/s, with {1 - _HEADROOM:.0%} of a core to spare."
    )
    report = {
        "simd_target": kernels.simd_target(),
        "symbol_rate_held": holds,
        "speeds": {name: dataclasses.asdict(speed) for name, speed in speeds.items()},
        "ratios": [{**row._asdict(), "ratio": ratio} for row, ratio in ratios.items()],
    }
    console.write_report(args.report, report)
    return 0
