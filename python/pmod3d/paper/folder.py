"""The folder that holds the page, its figures and the results behind them."""

import os

from ..errors import InputError
from ..io.files import check_folder, check_outputs
from ..publishing.page import PAGE_NAME, figure_files, write_figures, write_page
from ..simulation.result_file import ResultFile
from ..simulation.sweep import Rules
from ..simulation.workers import local_workers
from . import amplifiers, claims, costs, distances, experiments, fading, page, streams


class PaperFolder:
    """The output folder of `pmod3d paper`.

    An existing page or figure is replaced only if the folder also holds all the results of an
    earlier run.
    """

    def __init__(self, path: str, rules: Rules) -> None:
        check_folder(path)
        os.makedirs(path, exist_ok=True)
        self._path = path
        self._rules = rules
        self.page_path = os.path.join(path, PAGE_NAME)
        results = os.path.join(path, page.RESULTS_NAME)
        figures = figure_files(page.pictures({}, fading.FadingStudy(0, {})))
        others = [self.page_path, *(os.path.join(path, name) for name in figures)]
        check_outputs([results, *others])

        self.result_file = ResultFile(results, rules)
        taken = [name for name in others if os.path.lexists(name)]
        known = self.result_file.results
        if taken and not all(point in known for point in experiments.all_points()):
            raise InputError(f"{taken[0]} would be overwritten: choose another --output")

    def write_page(self) -> page.Findings:
        """Judges the claims and writes the page, once the result file holds every point."""
        results = self.result_file.results
        timed = costs.measure()
        with local_workers() as workers:
            amplified = workers.executor.submit(amplifiers.judge)
            faded = fading.study(self._rules, workers.executor)
        judged = [*claims.judge(results), *amplified.result(), *costs.judge(timed)]
        judged += [*streams.judge(), *faded.judge()]
        findings = page.Findings(judged, distances.cells(), timed, faded)

        pictures = page.pictures(results, faded)
        write_figures(self._path, pictures)
        write_page(self._path, page.TITLE, page.parts(findings, pictures, self._rules))
        return findings
