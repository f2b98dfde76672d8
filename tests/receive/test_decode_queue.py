"""Jobs on an executor that the test controls."""

from concurrent.futures import ThreadPoolExecutor

import pytest
from hypothesis import given
from hypothesis import strategies as st

import stages
from support.parts import find_frames
from tools.trials.air import transmit

FRAMES = find_frames(transmit([b"x"] * 6))
STARTS = [frame.start for frame in FRAMES]


def filled(execute, job=lambda frame: frame.start, frames=FRAMES):
    queue = stages.decode_queue(stages.executor(execute))
    for frame in frames:
        queue.push(frame, job)
    return queue


@given(st.lists(st.integers(0, 3), min_size=6, max_size=6))
def test_each_job_runs_once_whenever_the_executor_gets_to_its_tasks(tasks_before_each):
    tasks, done = [], []
    queue = filled(tasks.append, lambda frame: done.append(frame.start) or frame.start)
    for frame, count in zip(FRAMES, tasks_before_each, strict=True):
        for _ in range(min(count, len(tasks))):
            tasks.pop()()
        assert queue.collect(frame) == frame.start
    assert done == STARTS


def test_results_keep_their_order_on_threads():
    with ThreadPoolExecutor(3) as pool:
        queue = filled(pool.submit)
        assert [queue.collect(frame) for frame in FRAMES] == STARTS


def test_frames_that_were_passed_over_or_given_up_are_not_run():
    done = []
    queue = filled(lambda task: None, lambda frame: done.append(frame.start) or 0, FRAMES[1:])
    assert queue.collect(FRAMES[0]) is None
    assert queue.collect(FRAMES[3]) == 0
    assert queue.collect(FRAMES[2]) is None
    queue.give_up_all()
    assert queue.collect(FRAMES[4]) is None
    assert done == [STARTS[3]]


def test_a_jobs_error_reaches_whoever_collects_its_frame():
    queue = filled(lambda task: task(), lambda frame: 1 / (frame.start - STARTS[1]))
    assert queue.collect(FRAMES[0]) < 0
    with pytest.raises(ZeroDivisionError):
        queue.collect(FRAMES[1])
    assert queue.collect(FRAMES[2]) > 0
