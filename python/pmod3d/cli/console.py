"""The commands' output: notes for people on standard error, and a JSON report for programs."""

import argparse
import json
import math
import os
import sys
from collections.abc import Iterable, Mapping

from ..io.files import open_output
from .flags import with_flags

REPORT_VERSION = 1


def note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def print_problems(problems: Iterable[str]) -> None:
    for problem in problems:
        note(f"problem {with_flags(problem)}")


def route_library_logs() -> None:
    """Keeps GNU Radio's log out of standard output, which may be carrying data.

    GNU Radio logs to standard output, and that choice is fixed once it is imported. So descriptor 1
    is redirected to standard error, and only `sys.stdout` keeps the real standard output.
    """
    if sys.stdout is not None and sys.stdout is sys.__stdout__:
        sys.stdout = open(os.dup(1), "w", encoding=sys.stdout.encoding)  # noqa: SIM115
        os.dup2(2, 1)


def add_report_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--report",
        metavar="FILE",
        help="write the results and metrics to this file as JSON (default: no report)",
    )


def _jsonable(value: object) -> object:
    """Replaces infinity and NaN, which JSON lacks, by None at any depth."""
    if isinstance(value, Mapping):
        return {key: _jsonable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_jsonable(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value


def write_report(path: str | None, metrics: Mapping[str, object]) -> None:
    if path is not None:
        with open_output(path) as file:
            report = {"version": REPORT_VERSION, **metrics}
            if isinstance(problems := report.get("problems"), list):
                report["problems"] = [with_flags(problem) for problem in problems]
            file.write(json.dumps(_jsonable(report), indent=2).encode() + b"\n")
