"""The folder that a measurement writes to.

A measurement over the air cannot be repeated exactly, so an earlier one is moved to a subfolder and
never overwritten.
"""

import itertools
import os

from ..blocks.figure_log import FrameTable
from ..errors import InputError
from ..io import output_log
from ..io.files import check_folder, check_outputs, write_output
from ..provenance import provenance
from ..publishing.page import PAGE_NAME, figure_files
from ..recordings.metadata import LinkRates
from . import page
from .curves import Curve, theory_csv
from .frames import PatternFrame
from .results import HEADER_START, Result, results_csv

_TABLES = [page.RESULTS_NAME, page.FRAMES_NAME, page.THEORY_NAME]
_FILES = [*_TABLES, PAGE_NAME, *figure_files(page.FIGURE_NAMES)]
_FRAME_COLUMNS = ["attenuation_db", "round", "unbroken", "bit_errors", "cascade_bit_errors"]


class MeasurementFolder:
    """Writes the tables of a measurement. Nothing on disk changes until the first frame arrives."""

    def __init__(self, path: str, rates: LinkRates) -> None:
        check_folder(path)
        self.path = path
        # Cells that are the same in every row. The rates are stored as text, so that they keep all
        # their digits.
        self.settings = {name: f"{x:.12g}" for name, x in vars(rates).items()} | provenance()
        self.page_path = os.path.join(path, PAGE_NAME)
        # The subfolder to which an earlier measurement was moved, if there was one.
        self.kept_in: str | None = None
        self._results_path = os.path.join(path, page.RESULTS_NAME)
        self._frames = FrameTable(
            os.path.join(path, page.FRAMES_NAME), rates.sample_rate, _FRAME_COLUMNS
        )
        self._has_begun = False
        self._check()

    def _taken(self) -> list[str]:
        return [name for name in _FILES if os.path.lexists(os.path.join(self.path, name))]

    def _holds_measurement(self) -> bool:
        if not os.path.isfile(self._results_path):
            return False
        with open(self._results_path, "rb") as file:
            return file.read(len(HEADER_START)) == HEADER_START

    def _check(self) -> None:
        if (taken := self._taken()) and not self._holds_measurement():
            name = os.path.join(self.path, taken[0])
            raise InputError(f"{name} would be overwritten: choose another folder")
        first_new = os.path.abspath(self._results_path)
        while not os.path.lexists(os.path.dirname(first_new)):
            first_new = os.path.dirname(first_new)
        check_outputs([first_new])
        output_log.mark_whole(first_new)

    def _begin(self) -> None:
        os.makedirs(self.path, exist_ok=True)
        if taken := self._taken():
            names = (os.path.join(self.path, f"earlier{n}") for n in itertools.count(1))
            self.kept_in = next(name for name in names if not os.path.lexists(name))
            os.mkdir(self.kept_in)
            for name in taken:
                os.rename(os.path.join(self.path, name), os.path.join(self.kept_in, name))
        self.save_results([])
        self._has_begun = True

    def add_frame(self, frame: PatternFrame) -> None:
        if not self._has_begun:
            self._begin()
        joint, cascade = frame.errors["joint"], frame.errors.get("cascade", {})
        more = {
            "attenuation_db": frame.mark.attenuation_db,
            "round": frame.mark.round,
            "unbroken": int(frame.is_unbroken),
            "bit_errors": joint["wrong_bits"],
            "cascade_bit_errors": cascade.get("wrong_bits"),
        }
        self._frames.add(frame.metrics | {"crc_ok": joint["crc_ok"]}, more)

    def save_results(self, results: list[Result]) -> None:
        write_output(self._results_path, results_csv(results, self.settings))

    def save_theory(self, curves: list[Curve]) -> None:
        path = os.path.join(self.path, page.THEORY_NAME)
        write_output(path, theory_csv(curves, self.settings))

    def close_frames(self) -> None:
        self._frames.close()
