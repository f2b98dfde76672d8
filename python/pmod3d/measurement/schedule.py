"""Works out how many frames of each combination were sent, from the marks of those received.

Between two received frames, their numbers give the count exactly. Before the first received frame,
only frames that were due after the input began count as sent. After the last received frame, the
rest count only if the input lasted until the pattern's end, because a sender that was stopped looks
the same as a channel that died.
"""

import collections
from typing import NamedTuple

from .frames import ModcodName, PatternFrame

# A tolerance in symbols. A preamble is still found with this many symbols cut off.
_SLACK = 8
# The relative error that is allowed between the sender's clock and the receiver's.
_CLOCK_SLACK = 1e-3


class Combination(NamedTuple):
    """A MODCOD at one attenuation.

    If no received frame has shown the MODCOD or the attenuation, that field is None.
    `unheard_format` or `unheard_step` then holds its index in the pattern.
    """

    format: ModcodName | None
    attenuation_db: float | None
    unheard_format: int = -1
    unheard_step: int = -1


class _Arrival(NamedTuple):
    number: int
    start: float


def _number(frame: PatternFrame) -> int:
    """Returns the frame's sequence number in the pattern, counting from 0."""
    mark = frame.mark
    return int((mark.round * mark.steps + mark.step) * mark.formats + mark.format)


class _Sending:
    """One run of a pattern from its sender. Times are in symbols."""

    def __init__(self, frame: PatternFrame, start: float, earliest: float) -> None:
        mark = frame.mark
        self._size = (mark.formats, mark.steps, mark.rounds)
        self._format_count: int = mark.formats
        self._slots: int = mark.formats * mark.steps
        self.total: int = self._slots * mark.rounds
        self._earliest = earliest
        self._first = _Arrival(_number(frame), start)
        self.last = self._first
        self._formats: dict[int, ModcodName] = {}
        self._durations: dict[int, int] = {}
        self._attenuations: dict[int, float] = {}

    def continues_with(self, frame: PatternFrame) -> bool:
        mark, name = frame.mark, frame.format_name()
        return (
            (mark.formats, mark.steps, mark.rounds) == self._size
            and _number(frame) > self.last.number
            and self._formats.get(mark.format, name) == name
            and self._attenuations.get(mark.step, mark.attenuation_db) == mark.attenuation_db
        )

    def add(self, frame: PatternFrame, start: float) -> None:
        self._formats[frame.mark.format] = frame.format_name()
        self._durations[frame.mark.format] = frame.burst_symbols
        self._attenuations[frame.mark.step] = frame.mark.attenuation_db
        self.last = _Arrival(_number(frame), start)

    def _usual_duration(self) -> float:
        return sum(self._durations.values()) / len(self._durations)

    def _unspaced_start(self, number: int) -> float:
        """Returns when frame `number` starts in the pattern, with no gaps between bursts."""
        usual = self._usual_duration()
        durations = [self._durations.get(index, usual) for index in range(self._format_count)]
        passes, index = divmod(number, self._format_count)
        return passes * sum(durations) + sum(durations[:index])

    def _gap(self) -> float:
        """Estimates the time that the radio's gaps, or its clock error, add to each burst."""
        first, last = self._first, self.last
        expected = self._unspaced_start(last.number) - self._unspaced_start(first.number)
        gap = (last.start - first.start - expected) / max(last.number - first.number, 1)
        usual = self._usual_duration()
        return min(max(gap, -_CLOCK_SLACK * usual), usual / 2)

    def start_of(self, number: int, anchor: _Arrival) -> float:
        bursts = self._unspaced_start(number) - self._unspaced_start(anchor.number)
        return anchor.start + bursts + (number - anchor.number) * self._gap()

    def _slack(self, frames_away: int) -> float:
        """Returns the uncertainty of a time predicted `frames_away` frames from a known one."""
        unheard_share = 1 - len(self._formats) / self._format_count
        doubt = _CLOCK_SLACK + unheard_share / 2
        return _SLACK + doubt * frames_away * self._usual_duration()

    def _first_due(self) -> int:
        """Returns the number of the first frame that counts as sent."""
        first = self._first
        if self.start_of(0, first) >= self._earliest - self._slack(first.number):
            return 0
        number = first.number
        while number > 0 and self.start_of(number - 1, first) >= self._earliest - _SLACK:
            number -= 1
        return number

    def _end_due(self, input_end: float) -> int:
        """Returns one more than the number of the last frame that counts as sent."""
        left = self.total - self.last.number
        if self.total and self.start_of(self.total, self.last) <= input_end + self._slack(left):
            return self.total
        return self.last.number + 1

    def sent(self, input_end: float) -> collections.Counter[Combination]:
        first, end = self._first_due(), self._end_due(input_end)
        counts: collections.Counter[Combination] = collections.Counter()
        for slot in range(self._slots):
            step, index = divmod(slot, self._format_count)
            format, attenuation = self._formats.get(index), self._attenuations.get(step)
            combination = Combination(
                format,
                attenuation,
                index if format is None else -1,
                step if attenuation is None else -1,
            )
            counts[combination] += len(
                range(first + (slot - first) % self._slots, end, self._slots)
            )
        return counts


class Schedule:
    """Counts the frames sent, over any number of consecutive runs of a pattern.

    Times are in symbols from the start of the input.
    """

    def __init__(self) -> None:
        self._earlier: collections.Counter[Combination] = collections.Counter()
        self._current: _Sending | None = None

    def add(self, frame: PatternFrame, time: float) -> None:
        """Notes a received frame, whose first symbol arrived at `time`."""
        start = time - frame.pulse_reach
        current = self._current
        if current is None:
            current = _Sending(frame, start, earliest=0)
        elif not current.continues_with(frame):
            self._earlier.update(current.sent(start))
            earliest = current.start_of(current.last.number + 1, current.last)
            current = _Sending(frame, start, earliest)
        current.add(frame, start)
        self._current = current

    def sent(self, now: float) -> collections.Counter[Combination]:
        """Returns how many frames of each combination were sent by `now`, in pattern order."""
        counts = self._earlier.copy()
        if self._current is not None:
            counts.update(self._current.sent(now))
        return counts

    def progress(self) -> float | None:
        """Returns the fraction of the pattern that has passed, or None if no end is known."""
        current = self._current
        return (current.last.number + 1) / current.total if current and current.total else None

    def is_over(self, now: float, patience: float) -> bool:
        """Whether the last frame has arrived, or is more than `patience` symbols overdue."""
        current = self._current
        if current is None or not current.total:
            return False
        return (
            self.progress() == 1 or now > current.start_of(current.total, current.last) + patience
        )
