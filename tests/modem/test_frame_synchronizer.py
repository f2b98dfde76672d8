"""Preambles and headers, and the look-ahead that finds them early."""

import itertools

import numpy as np
import pytest

import stages
from support.parts import buffer_of, chunks, find_frames
from tools.trials.air import transmit

# Its header has two words.
LONG_HEADER = {"mode": "4x8", "pilots": "sparse"}


def test_it_needs_no_decoder_and_hands_over_only_the_frames_samples():
    bursts = [transmit([bytes(size)]) for size in (1000, 10, 3000)]
    lengths = [burst.shape[1] for burst in bursts]
    found = find_frames(np.hstack(bursts))
    assert [frame.start for frame in found] == pytest.approx(np.cumsum([12, *lengths[:2]]), abs=0.1)
    assert [frame.size for frame in found] == pytest.approx(lengths, abs=8)


@pytest.mark.parametrize(
    ("format", "between"),
    [({}, ["awaiting_payload"]), (LONG_HEADER, ["reading_header", "awaiting_payload"])],
)
def test_its_state_follows_a_frame_as_the_samples_come(format, between):
    buffer, synchronizer, states = stages.sample_buffer(0), stages.frame_synchronizer(), []
    for each in chunks(transmit([bytes(100)], **format), 16):
        buffer.append(each)
        states.append("frame" if synchronizer.next(buffer) else synchronizer.state().name)
    assert [state for state, _ in itertools.groupby(states)] == [
        "searching",
        *between,
        "frame",
        "searching",
    ]


@pytest.mark.parametrize("first_word_lost", [0, 1])
def test_a_header_that_breaks_off_is_counted_and_hides_no_frame(first_word_lost):
    x = transmit([bytes(100)], **LONG_HEADER)
    broken = x.copy()
    broken[:, 12 + 2 * 96 * (1 + first_word_lost) - 2 :] = 0
    buffer, synchronizer = buffer_of(np.hstack([broken, x])), stages.frame_synchronizer()
    assert synchronizer.next(buffer).start == pytest.approx(x.shape[1] + 12, abs=0.1)
    assert synchronizer.headers_failed() == 1


def test_the_look_ahead_finds_the_frames_to_come_and_stops_at_a_long_gap():
    x = transmit([bytes(100)] * 3)
    buffer = buffer_of(np.hstack([x, np.zeros((2, 20_000)), x, np.zeros((2, 300_000)), x]))
    synchronizer, ahead = stages.frame_synchronizer(), stages.look_ahead()
    ahead.start(synchronizer, synchronizer.next(buffer))
    found = list(iter(lambda: ahead.next(buffer), None))
    assert len(found) == 5 and not ahead.is_running()
    claimed = [ahead.claim(synchronizer.next(buffer)) for _ in range(6)]
    assert claimed == [*found, None]
