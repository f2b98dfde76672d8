"""The folder that holds the page, its figures and the results behind them."""

import os
from dataclasses import dataclass

from ..files import check_outputs, open_output
from ..simulation.result_file import ResultFile
from ..simulation.sweep import Rules
from . import claims, distances, experiments, page

_PAGE_NAME = "index.html"


@dataclass(frozen=True)
class Findings:
    claims: list[claims.Claim]
    cells: list[distances.Cell]


class PaperFolder:
    """Only a folder with the results of an earlier run may have its files replaced."""

    def __init__(self, path: str, rules: Rules) -> None:
        if path == "-" or (os.path.lexists(path) and not os.path.isdir(path)):
            raise ValueError(f"--output must be a folder, and {path} is not one")
        os.makedirs(path, exist_ok=True)
        self._path = path
        self._rules = rules
        self.page_path = os.path.join(path, _PAGE_NAME)
        results = os.path.join(path, page.RESULTS_NAME)
        others = [self.page_path, *(os.path.join(path, name) for name in page.pictures({}))]
        check_outputs([results, *others])

        self.result_file = ResultFile(results, rules)
        taken = [name for name in others if os.path.lexists(name)]
        known = self.result_file.results
        if taken and not all(point in known for point in experiments.all_points()):
            raise ValueError(f"{taken[0]} would be overwritten: choose another --output")

    def write_page(self) -> Findings:
        """Once the result file holds every point."""
        results = self.result_file.results
        pictures = page.pictures(results)
        for name, picture in pictures.items():
            figure = picture.draw()
            with open_output(os.path.join(self._path, name)) as output:
                figure.savefig(output, format="png", dpi=100)

        findings = Findings(claims.judge(results), distances.cells())
        text = page.page(findings.claims, findings.cells, pictures, self._rules)
        with open_output(self.page_path) as output:
            output.write(text.encode())
        return findings
