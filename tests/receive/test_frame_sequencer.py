"""What the sequencer tells its handler, when it goes back and when it does not."""

import numpy as np
import pytest

import stages
from tools.trials.air import Air, transmit

FRAMES = 20


def events_of(y, passes=lambda frame: stages.decoder().decode(frame)["crc_ok"]):
    """The counts, and a list of ("passed", "failed" or "withdrawn", sample)."""
    events = []

    def judge(frame):
        events.append(("passed" if passes(frame) else "failed", round(frame.start)))
        return events[-1][0] == "passed"

    return stages.sequence(y, judge, lambda sample: events.append(("withdrawn", sample))), events


@pytest.fixture
def y(rng):
    return Air(16)(transmit([rng.bytes(300) for _ in range(FRAMES)]), rng)


def starts_in(y):
    return list(range(12, y.shape[1], y.shape[1] // FRAMES))


@pytest.mark.parametrize("outcome", ["passed", "failed"])
def test_a_sound_signals_frames_come_once_whatever_the_handler_says(y, outcome):
    def passes(frame):
        return outcome == "passed"

    # The handler reports 0 dB, which any trial would beat, if there were anything to try.
    counts, events = events_of(y, passes)
    assert events == [(outcome, start) for start in starts_in(y)]
    assert counts[outcome] == FRAMES


def test_it_goes_back_once_to_the_last_good_frame_and_counts_each_frame_once(y):
    half = y.shape[1] // 2
    y[1, half:] = np.conj(y[1, half:])
    counts, events = events_of(y)
    (back,) = (sample for event, sample in events if event == "withdrawn")
    assert starts_in(y)[FRAMES // 2 - 1] < back < half
    assert [sample for event, sample in events if event == "passed"] == starts_in(y)
    assert counts == {"passed": FRAMES, "failed": 0} and "failed" in dict(events)
