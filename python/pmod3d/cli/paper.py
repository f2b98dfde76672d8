"""Reproduce the paper's tables and figures, and judge its claims, in one HTML page."""

import argparse

from ..paper import experiments
from ..paper.folder import PaperFolder
from . import sweeping
from .console import note
from .tables import format_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        required=True,
        metavar="DIR",
        help="the folder for index.html, its figures and results.csv; a rerun resumes from the "
        "results there (required)",
    )
    sweeping.add_run_options(parser, min_errors=500, max_bits="200M")


def run(args: argparse.Namespace) -> int:
    folder = PaperFolder(args.output, sweeping.rules_of(args))
    file = folder.result_file
    sweeping.simulate(experiments.all_points(), file.results, file, args)

    note("trying amplifiers and fading, and drawing the figures")
    findings = folder.write_page()
    verdicts = [[claim.verdict, claim.text] for claim in findings.claims]
    note(format_table(["verdict", "claim"], verdicts, left=2))
    agreeing = sum(not cell.reason for cell in findings.cells)
    note(f"\n{agreeing} of {len(findings.cells)} printed distances agree.")
    note(f"Open {folder.page_path}")
    return 0
