"""Finds a test pattern's frames in the samples of H and V, and accumulates their statistics."""

import collections
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from .._native import constellation, link
from ..recordings.formats import Samples
from ..recordings.metadata import LinkRates
from .frames import ModcodName, PatternFrame
from .history import History, Spectrum
from .results import Result
from .schedule import Combination, Schedule
from .tally import CombinationTally, ErrorTally, ModcodTally

# How many equalised symbols of each frame are kept, for the figure of the sphere.
_SYMBOLS_PER_FRAME = 400
_PATIENCE_SECONDS = 0.5


class Survey:
    """The state of a measurement.

    `on_frame` is called for each frame of the pattern, including those in which the signal dropped
    out.
    """

    def __init__(
        self,
        rates: LinkRates,
        constellations: Iterable[constellation],
        on_frame: Callable[[PatternFrame], object],
        offset_hz: float | None = 0.0,
    ) -> None:
        self.rates = rates
        self.samples = 0
        self.frames = 0
        self.broken_frames = 0
        self.latest: PatternFrame | None = None
        self.history = History(rates.symbol_rate)
        self.spectrum = Spectrum()
        self.ports = link.port_balance()
        self.schedule = Schedule()
        self.formats: dict[ModcodName, ModcodTally] = {}
        self._meter = link.pattern_meter(
            rates.symbol_rate,
            rates.sample_rate,
            offset_hz,
            constellations,
            _SYMBOLS_PER_FRAME,
            rates.roll_off,
        )
        self._on_frame = on_frame
        self._tallies: dict[Combination, CombinationTally] = collections.defaultdict(
            CombinationTally
        )

    def add(self, h: Samples, v: Samples) -> None:
        was_over = self.is_over()
        for fields in self._meter.process(h, v):
            self._add_frame(PatternFrame(**fields))
        self.samples += len(h)
        if self.frames_found() and not (was_over and self.is_over()):
            self.spectrum.add(h, v)

    def conclude(self) -> None:
        """Counts the frames that the meter still holds back.

        The meter holds back frames with errors, in case a correction of the input repairs them.
        """
        for fields in self._meter.conclude():
            self._add_frame(PatternFrame(**fields))

    def frames_found(self) -> int:
        """Returns the number of frames of any kind whose header was read, counted yet or not."""
        return int(self._meter.frames_found())

    def corrections(self) -> dict[str, Any]:
        return dict(self._meter.corrections())

    def _add_frame(self, frame: PatternFrame) -> None:
        seconds = frame.metrics["position"] / self.rates.sample_rate
        name = frame.format_name()
        self.schedule.add(frame, seconds * self.rates.symbol_rate)
        if name not in self.formats:
            self.formats[name] = ModcodTally(frame)
        if frame.is_unbroken and np.isfinite(frame.gram).all():
            format = self.formats[name]
            format.add(frame)
            tally = self._tallies[Combination(name, frame.mark.attenuation_db)]
            tally.add(frame, format.bound(frame.gram))
            self.history.add(frame, seconds)
            self.ports.add(frame.metrics["channel"], frame.metrics["isolation_floor_db"])
            self.frames += 1
            self.latest = frame
        else:
            self.broken_frames += 1
        self._on_frame(frame)

    def seconds(self) -> float:
        return self.samples / self.rates.sample_rate

    def is_over(self) -> bool:
        symbol_rate = self.rates.symbol_rate
        return self.schedule.is_over(self.seconds() * symbol_rate, _PATIENCE_SECONDS * symbol_rate)

    def results(self) -> list[Result]:
        """Returns the results in the pattern's order, with those of each curve kept together."""
        curves: dict[tuple[object, int, str], list[Result]] = {}
        for combination, sent in self.schedule.sent(
            self.seconds() * self.rates.symbol_rate
        ).items():
            format = self.formats[combination.format] if combination.format else None
            tally = self._tallies.get(combination, CombinationTally())
            for receiver in format.receivers if format else ["joint"]:
                errors = tally.receivers.get(receiver, ErrorTally())
                curve = curves.setdefault(
                    (combination.format, combination.unheard_format, receiver), []
                )
                curve.append(Result(combination, receiver, sent, tally, errors, format))
        return [result for curve in curves.values() for result in curve]

    def problems(self) -> list[str]:
        found: list[str] = self._meter.problems()
        if self.broken_frames:
            found.append(
                f"the signal dropped out within {self.broken_frames} frames, which count as missed"
            )
        unheard = [r for r in self.results() if r.receiver == "joint" and not r.channel.frames]
        if missed := sum(result.frames_sent for result in unheard):
            found.append(f"none of the {missed} frames of {len(unheard)} combinations was heard")
        return found
