"""Reproduce the paper's tables and figures, and judge its claims, in one HTML page."""

import argparse
import os

from ..analysis.paper import claims, distances, experiments, page
from ..analysis.result_file import ResultFile
from ..files import check_outputs, open_output
from . import sweeping
from .console import note
from .tables import format_table

_PAGE_NAME = "index.html"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--output", required=True, metavar="DIR", help="the folder to fill; a rerun resumes there"
    )
    sweeping.add_run_options(parser, min_errors=500, max_bits="200M")


def _open_folder(args: argparse.Namespace) -> ResultFile:
    """Only a folder with the results of an earlier run may have its files replaced."""
    if args.output == "-" or (os.path.lexists(args.output) and not os.path.isdir(args.output)):
        raise ValueError(f"--output must be a folder, and {args.output} is not one")
    os.makedirs(args.output, exist_ok=True)
    results, *others = (
        os.path.join(args.output, name)
        for name in (page.RESULTS_NAME, _PAGE_NAME, *page.pictures({}))
    )
    check_outputs([results, *others])
    file = ResultFile(results, sweeping.rules_of(args))
    taken = [path for path in others if os.path.lexists(path)]
    if taken and not all(point in file.results for point in experiments.all_points()):
        raise ValueError(f"{taken[0]} would be overwritten: choose another --output")
    return file


def run(args: argparse.Namespace) -> int:
    file = _open_folder(args)
    sweeping.simulate(experiments.all_points(), file.results, file, args)
    note("drawing the figures")
    pictures = page.pictures(file.results)
    for name, picture in pictures.items():
        figure = picture.draw()
        with open_output(os.path.join(args.output, name)) as output:
            figure.savefig(output, format="png", dpi=100)
    judged, cells = claims.judge(file.results), distances.cells()
    text = page.page(judged, cells, pictures, sweeping.rules_of(args))
    path = os.path.join(args.output, _PAGE_NAME)
    with open_output(path) as output:
        output.write(text.encode())
    note(format_table(["verdict", "claim"], [[c.verdict, c.text] for c in judged], left=2))
    note(f"\n{sum(not cell.reason for cell in cells)} of {len(cells)} printed distances agree.")
    note(f"Open {path}")
    return 0
