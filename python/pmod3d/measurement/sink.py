"""The block that measures a test pattern in a stream, and writes the results to a folder."""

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
    """The sink that the commands use. It keeps the tables up to date while it runs.

    Its owner calls `save` at the end, and then `publish` to write the page.
    """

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
        """Counts the frames that are still held back, and writes the final tables.

        Call this on the block's own thread, or once the flowgraph has stopped.
        """
        self.survey.conclude()
        self.folder.close_frames()
        if self.survey.frames or self.survey.broken_frames:
            self.folder.save_results(self.survey.results())

    def publish(self, source: str) -> list[Curve]:
        """Writes the theory, the figures and the page, and returns the curves.

        Call this after `save`, and only if a frame was measured. `source` describes the input.
        """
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
    """Measures the error rates and the channel from a test pattern, as `pmod3d measure` does.

    The pattern comes from `pattern_source` or `pmod3d pattern`. The tables in `folder` grow while
    the block runs. The page index.html and its figures are written when the pattern ends, or else
    when the flowgraph stops.

    results.csv (version 2) is saved every five seconds. It has a row for each combination of
    MODCOD, attenuation and receiver:

    - `scheme`, `mode`, `packing`, `code_rate`, `receiver`, `attenuation_db`, `pilots`,
      `packet_bytes`: The combination. A MODCOD or an attenuation is empty if no frame that has it
      was received.
    - `received_snr_db`, `ebn0_db`, `xpd_db`, `pdl_db`: The measured means of Es/N0, Eb/N0, XPD and
      PDL. To compare a simulation with these rows, use the simulation's own `received_snr_db`.
    - `snr_db`: The same as `received_snr_db`. The `snr_db` of `ber` refers to the sender's level,
      which a receiver cannot know.
    - `ber`, `ber_low`, `ber_high`: The BER of the packets' bits, and the ends of its 95% confidence
      interval. `ber` is empty if there were no errors. The interval treats frames as the groups
      that fail independently. Without a code it takes symbols as the groups, if that is wider.
    - `union_bound`: The mean over the frames of the union bound on the BER, for each frame's
      measured H, the joint receiver and no code
    - `ser`, `sphere_ber`, `phase_ber`: The symbol error rate, and the BER of the sphere bits and of
      the phase bits, all before any decoding. The last two are empty for the coded packing and for
      a scheme without states.
    - `frames_sent`, `frames_missed`, `frames_failed`: Counts of frames. A frame is missed if its
      header was not read or the signal dropped out within it, and failed if its CRC is wrong.
    - `packet_loss`: The fraction of the frames sent that were missed or failed
    - `bits`, `bit_errors`: The packets' bits in the frames that were not missed, and the wrong ones
      among them
    - `symbol_rate`, `sample_rate`, `roll_off`: The receiver's settings
    - `source`: The recording, or the radio with its settings. There is no column for a seed,
      because a pattern's bits are always the same.
    - `pmod3d_version`, `date`: The release that made the measurement, and the day in UTC
    - `format`, `version`: `pmod3d-measure` and 2

    theory.csv (version 1) holds the curves of an ideal receiver on the measured channel, with a row
    for each point. A row has the MODCOD, the receiver and `received_snr_db` as above, and then
    `ber` without a code or `packet_loss` with one. Its `format` is `pmod3d-theory`.

    frames.csv (version 1) gets a row for each frame as it arrives:

    - `time_s`, `position`: The frame's time from the start of the input, in seconds and in samples
    - `scheme` to `evm`: The frame's MODCOD and metrics
    - `hh_re` to `vv_im`: The real and imaginary parts of its channel matrix
    - `attenuation_db`, `round`: Its place in the pattern
    - `unbroken`: 0 if the signal dropped out within the frame, and otherwise 1
    - `bit_errors`, `cascade_bit_errors`: The wrong bits in its packet, for the joint receiver and
      for the cascade receiver
    - `format`, `version`: `pmod3d-frames` and 1

    Args:
        folder: The folder for the results. It is made when the first frame arrives. An earlier
            measurement in it is then moved to a subfolder, named earlier1 and so on.
        symbol_rate: The symbol rate in Hz.
        sample_rate: The sample rate in Hz, from 1 + `roll_off` to 100000 times the symbol rate.
        constellations: The sender's own `constellation` objects, if the pattern has any.
        offset_hz: The signal's offset from the centre of the band in Hz, to within a quarter of
            the symbol rate. None searches the whole band.
        roll_off: The roll-off of the sender's pulse, from 0.05 to 0.35.

    Inputs:
        0, 1 (complex): The received samples of H and V.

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
        """Returns the number of frames that have been measured so far."""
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
