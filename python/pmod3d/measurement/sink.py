"""Measures the pattern in a stream, and fills a folder."""

import os
import threading
import time
from collections.abc import Iterable

from gnuradio import gr

from .._native import constellation, link
from ..blocks.streams import DUAL, CallbackSink
from ..publishing.page import write_figures, write_page
from ..recordings.formats import Samples
from ..recordings.metadata import LinkRates
from ..simulation.workers import local_workers
from . import page
from .curves import Curve, make_curves
from .folder import MeasurementFolder
from .survey import Survey

_SAVE_EVERY_SECONDS = 5


class MeasurementSink(CallbackSink):
    """Keeps the tables up to date while it runs. `publish` then writes the page."""

    def __init__(
        self,
        folder: str,
        rates: LinkRates,
        constellations: Iterable[constellation],
        offset_hz: float | None,
    ) -> None:
        self.folder = MeasurementFolder(folder, rates)
        self.survey = Survey(rates, constellations, self.folder.add_frame, offset_hz)
        self._lock = threading.Lock()
        self._saved_at = time.monotonic()
        super().__init__("measurement_sink", DUAL, self._measure)

    def _measure(self, h: Samples, v: Samples) -> None:
        with self._lock:
            self.survey.add(h, v)
            if self.survey.frames and time.monotonic() > self._saved_at + _SAVE_EVERY_SECONDS:
                self.folder.save_results(self.survey.results())
                self._saved_at = time.monotonic()

    def frames_found(self) -> int:
        with self._lock:
            return self.survey.frames_found()

    def is_over(self) -> bool:
        with self._lock:
            return self.survey.is_over()

    def save(self) -> None:
        """On the block's own thread, or once the flowgraph has stopped."""
        self.survey.conclude()
        self.folder.close_frames()
        if self.survey.frames or self.survey.broken_frames:
            self.folder.save_results(self.survey.results())

    def publish(self, source: str) -> list[Curve]:
        """After `save`, and if any frame was measured."""
        results = self.survey.results()
        self.folder.settings["source"] = source
        self.folder.save_results(results)
        with local_workers() as workers:
            curves = make_curves(results, workers.executor)
        self.folder.save_theory(curves)
        pictures = page.pictures(self.survey, curves)
        write_figures(self.folder.path, pictures)
        parts = page.parts(self.survey, results, curves, pictures, source)
        write_page(self.folder.path, page.TITLE, parts)
        return curves


class measurement_sink(MeasurementSink):
    """Measures the test pattern on H and V, as `pmod3d measure` does.

    The tables in `folder` grow while it runs, and the page is written when the pattern ends, or
    else when the flowgraph stops.

    results.csv, version 2, has a row for each combination and receiver, saved every five seconds:

    - `scheme`, `mode`, `packing`, `code_rate`, `receiver`, `attenuation_db`, `pilots`,
      `packet_bytes`: What no frame has shown is empty
    - `received_snr_db`, `ebn0_db`, `xpd_db`, `pdl_db`: Measured means. To lay a simulation over
      them, take its own `received_snr_db`.
    - `snr_db`: The same as `received_snr_db`. A receiver cannot tell the sender's level, which the
      `snr_db` of `ber` refers to.
    - `ber`, `ber_low`, `ber_high`: Of the packets' bits, and empty without errors. The 95% interval
      has frames as its groups, or without a code symbols if that is wider.
    - `union_bound`: The mean of each frame's, for its measured H, the joint receiver and no code
    - `ser`, `sphere_ber`, `phase_ber`: Of the symbols and of each label, before any code
    - `packet_loss`, `frames_sent`, `frames_missed`, `frames_failed`, `bits`, `bit_errors`: Missed
      and failed frames are lost
    - `symbol_rate`, `sample_rate`, `roll_off`, `source`: The receiver's settings, and the recording
      or the radio with its settings. A pattern has no seed, as its bits are always the same.
    - `pmod3d_version`, `date`: The release that measured it, and the day in UTC
    - `format`, `version`: `pmod3d-measure` and 2

    theory.csv, version 1, has a row for each point of the ideal receiver's curves on the measured
    channel. It has the MODCOD, the receiver and `received_snr_db` as above, and then `ber` without
    a code or `packet_loss` with one. Its `format` is `pmod3d-theory`.

    frames.csv, version 1, has a row for each frame, as it comes:

    - `time_s`, `position`: From the input's start, in seconds and in samples
    - `scheme` to `evm`, `hh_re` to `vv_im`: Its MODCOD, its metrics and its matrix
    - `attenuation_db`, `round`: Its place in the pattern
    - `unbroken`: 0 if the signal dropped out within it
    - `bit_errors`, `cascade_bit_errors`: In its packet
    - `format`, `version`: `pmod3d-frames` and 1

    >>> pmod3d.measurement_sink("results").frames()
    0
    """

    logs_errors = True

    def __init__(
        self,
        folder: str | os.PathLike[str],
        symbol_rate: float = 500e3,
        sample_rate: float = 1e6,
        constellations: Iterable[constellation] = (),
        offset_hz: float | None = 0.0,
        roll_off: float = link.default_roll_off,
    ) -> None:
        rates = LinkRates(symbol_rate, sample_rate, roll_off)
        super().__init__(os.fspath(folder), rates, constellations, offset_hz)
        self._published_frames = 0
        self._was_over = False

    def frames(self) -> int:
        """How many have been measured."""
        return self.survey.frames

    def _measure(self, h: Samples, v: Samples) -> None:
        super()._measure(h, v)
        is_over = self.is_over()
        if is_over and not self._was_over:
            self._write_page()
        self._was_over = is_over

    def stop(self) -> bool:
        self._write_page()
        return True

    def _write_page(self) -> None:
        log = gr.logger("measurement_sink")
        try:
            self.save()
            for problem in self.survey.problems():
                log.warn(problem)
            if self.survey.frames > self._published_frames:
                self.publish("A flowgraph")
                self._published_frames = self.survey.frames
                log.info(f"open {self.folder.page_path}")
        except (OSError, ValueError) as error:
            self.error = error
            log.error(str(error))
