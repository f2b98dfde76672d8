"""The options and the progress bar of the commands that run Monte Carlo sweeps: ber and paper."""

import argparse
import contextlib
import sys
from collections.abc import Sequence

from tqdm import tqdm

from ..errors import InputError
from ..io import output_log
from ..simulation.point import Point
from ..simulation.result_file import ResultFile
from ..simulation.resumable import run_and_save
from ..simulation.sweep import Results, Rules
from ..simulation.workers import Workers, cluster_workers, local_workers
from . import units
from .console import note
from .options import add_seed_option


def at_least_one(text: str) -> int:
    value = units.count(text)
    if value < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return value


def add_run_options(parser: argparse.ArgumentParser, min_errors: int, max_bits: str) -> None:
    group = parser.add_argument_group("running")
    group.add_argument(
        "--min-errors",
        type=at_least_one,
        default=min_errors,
        metavar="N",
        help="end each simulated point after this many wrong symbols, runs of symbols or packets "
        f"(default {min_errors})",
    )
    group.add_argument(
        "--max-bits",
        type=at_least_one,
        default=max_bits,
        metavar="N",
        help="end each simulated point after this many bits, even if it has not reached "
        f"--min-errors (default {max_bits})",
    )
    add_seed_option(group, 0)
    where = group.add_mutually_exclusive_group()
    where.add_argument(
        "--workers",
        type=at_least_one,
        metavar="N",
        help="the number of threads that simulate (default: one for each core)",
    )
    where.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="run on the Dask cluster whose scheduler has this address (default: run on this "
        "machine)",
    )


def rules_of(args: argparse.Namespace) -> Rules:
    return Rules(args.seed, args.min_errors, args.max_bits)


def workers_of(args: argparse.Namespace) -> contextlib.AbstractContextManager[Workers]:
    if args.scheduler is not None:
        return cluster_workers(args.scheduler)
    if args.workers is not None and args.workers > 1024:
        raise InputError(f"--workers must be at most 1024, not {args.workers}")
    return local_workers(args.workers)


def simulate(
    points: Sequence[Point], results: Results, file: ResultFile | None, args: argparse.Namespace
) -> None:
    """Simulates the points that `results` lacks, and adds them to it.

    Whatever ends the run, the file keeps the finished points.
    """
    missing = [point for point in points if point not in results]
    if file and len(missing) < len(points):
        note(f"{file.path} already holds {len(points) - len(missing)} of the {len(points)} points")
    if not missing:
        if file:
            output_log.mark_whole(file.path)
        return

    layout = "{percentage:3.0f}%|{bar}| {n:.1f}/{total} points [{elapsed}<{remaining}]"
    # When standard error is not a terminal, the bar is printed only rarely, to keep a log short.
    interval = 0.1 if sys.stderr.isatty() else 30
    try:
        with (
            workers_of(args) as workers,
            tqdm(total=len(missing), bar_format=layout, mininterval=interval, miniters=0) as bar,
        ):
            run_and_save(
                missing, rules_of(args), workers, results, file, lambda n: bar.update(n - bar.n)
            )
    finally:
        if file and file.backup:
            note(
                f"{file.path} was edited, or is of an earlier release: it is kept as {file.backup}"
            )
