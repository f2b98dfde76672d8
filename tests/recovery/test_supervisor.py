"""When the supervisor asks for an examination, and how far back it goes."""

import itertools

import numpy as np
import pytest

import stages

FRAME = 4000
STATE, STATUS = stages.link_state, stages.frame_status


class Watched:
    """Frames follow each other without a gap. Examinations find nothing, unless told to."""

    def __init__(self):
        self.examined_at, self.finds, self.now = [], False, 0
        self.supervisor = stages.supervisor(self._examine)

    def _examine(self, asked):
        self.examined_at.append(asked.until)
        return self.finds

    def frames(self, count, status=STATUS.passed, **shown):
        for _ in range(count):
            self.now += FRAME
            request = self.supervisor.on_frame(self.now - FRAME, self.now, status, **shown)
            request = request or self.supervisor.on_chunk(self.now)
        return request

    def silence(self, samples):
        for _ in range(samples // FRAME):
            self.now += FRAME
            self.supervisor.on_chunk(self.now)


@pytest.fixture
def locked():
    watched = Watched()
    watched.frames(1000)
    watched.examined_at.clear()
    return watched


def test_a_sound_signal_is_examined_at_its_start_and_never_again():
    watched = Watched()
    watched.frames(5000)
    assert watched.examined_at == [FRAME, 4 * FRAME]
    assert watched.supervisor.settled() == watched.now


def test_the_states_follow_the_frames():
    watched = Watched()
    seen = [watched.supervisor.state()]
    for step in (
        lambda: watched.frames(1),
        lambda: watched.frames(1, STATUS.failed),
        lambda: watched.silence(40_000),
        lambda: watched.frames(1),
    ):
        step()
        seen.append(watched.supervisor.state())
    assert seen == [STATE.searching, STATE.locked, STATE.degraded, STATE.lost, STATE.locked]


@pytest.mark.parametrize(
    "shown",
    [{"status": STATUS.failed}, {"information_db": 8}, {"spread_db": 20}],
    ids=["fails", "falls", "is one-sided"],
)
def test_a_frame_that_gives_cause_is_examined_before_it_counts(locked, shown):
    locked.finds = True
    request = locked.frames(1, **shown)
    assert locked.examined_at == [locked.now]
    assert request.settled == locked.now - FRAME


@pytest.mark.parametrize("trouble", ["failures", "silence"])
def test_examinations_that_find_nothing_become_rare_but_never_stop(locked, trouble):
    if trouble == "failures":
        locked.frames(5000, STATUS.failed)
    else:
        locked.silence(5000 * FRAME)
    intervals = np.diff(locked.examined_at)
    assert intervals[0] < 2**16
    assert np.mean(intervals[20:]) == pytest.approx(2**18, rel=0.05)


def test_frames_that_fail_now_and_then_cost_no_more(locked):
    for _ in range(1000):
        locked.frames(1, STATUS.failed)
        locked.frames(4)
    assert len(locked.examined_at) < 2 * 5000 * FRAME / 2**18


@pytest.mark.parametrize("failures", [5, 1000])
def test_it_goes_back_to_the_last_good_frame_as_far_as_memory_allows(locked, failures):
    last_good = locked.now
    locked.frames(failures, STATUS.failed)
    locked.finds = True
    request = locked.supervisor.on_end(locked.now)
    assert request.settled == max(last_good, locked.now - 3 * 2**18)


def test_corrections_cannot_take_turns_for_ever(locked):
    locked.frames(1, STATUS.failed)
    locked.finds = True
    requests = (locked.supervisor.on_end(locked.now) for _ in range(100))
    assert 1 < len(list(itertools.takewhile(bool, requests))) < 10


def test_frames_without_a_crc_are_examined_now_and_then():
    watched = Watched()
    watched.frames(5000, STATUS.unverified)
    assert 2**21 <= np.diff(watched.examined_at)[-1] < 2**22
