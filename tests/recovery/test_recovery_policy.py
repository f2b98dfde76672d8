"""When impairments are estimated, and how far the receiver goes back. No samples are needed."""

import numpy as np
from gnuradio.pmod3d._native import stages
from hypothesis import given
from hypothesis import strategies as st

CHUNK = 4096
LONGEST_MEMORY = 3 << 18


def follow(outcomes):
    """A chunk for each outcome: True, False or None for no frame. Gives the estimates' chunks."""
    policy, estimates = stages.recovery_policy(stages.checkpoint(0)), []
    for number, has_passed in enumerate(outcomes):
        now = (number + 1) * CHUNK
        if has_passed:
            policy.note_passed(stages.checkpoint(now))
        elif has_passed is not None:
            policy.note_failed(stages.suspect_frame(now - CHUNK))
        status = stages.status(now)
        if policy.is_estimate_due(status):
            estimates += [number] * policy.is_troubled(status)
            policy.note_estimate_begun(status)
            policy.note_estimate_ended(status)
        policy.note_progress(stages.checkpoint(now), now)
    return policy, estimates


def test_a_sound_signal_costs_no_estimate():
    assert follow([True] * 500)[1] == []


def test_the_first_failures_get_one_at_once():
    assert follow([True] * 101 + [False] * 3)[1] == [101, 102, 103]


def test_estimates_that_find_nothing_come_ever_more_rarely_but_never_stop():
    intervals = np.diff(follow([None] * 400)[1]) * CHUNK
    assert list(intervals[:4]) == [1 << 15, 1 << 16, 1 << 17, 1 << 18]
    assert set(intervals[4:]) == {1 << 18}


def test_a_frame_in_hand_is_no_trouble_and_a_failed_header_is():
    policy = stages.recovery_policy(stages.checkpoint(0))
    assert not policy.is_troubled(stages.status(10**6, awaits_frame=True))
    assert policy.is_troubled(stages.status(10**6, headers_failed=1, awaits_frame=True))


@given(st.lists(st.tuples(st.sampled_from([True, False, None]), st.integers(1, 300)), max_size=6))
def test_it_goes_back_to_the_last_good_frame_as_far_as_memory_allows(runs):
    outcomes = [outcome for outcome, length in runs for _ in range(length)]
    behind_good = max((n + 1 for n, good in enumerate(outcomes) if good), default=0) * CHUNK
    earliest = max(behind_good, len(outcomes) * CHUNK - LONGEST_MEMORY)
    position = follow(outcomes)[0].rewind().position
    assert position == earliest if earliest == behind_good else 0 <= position - earliest < 1 << 14


def checked_frames(snrs_db, spacing=10_000):
    """Of frames with no CRC, where no check finds anything."""
    policy, checked = stages.recovery_policy(stages.checkpoint(0)), []
    for number, snr_db in enumerate(snrs_db):
        frame = stages.suspect_frame(number * spacing, snr_db)
        if policy.is_check_due(frame):
            checked.append(number)
            policy.note_check(frame, False)
        else:
            policy.note_unchecked(frame)
    return checked


def test_frames_with_no_crc_are_checked_at_first_and_when_their_snr_falls():
    steady = checked_frames([20] * 2000)
    assert steady[:3] == [0, 2, 6] and len(steady) < 15 and steady[-1] > 1500
    changing = checked_frames([20] * 300 + [25] * 300 + [23] * 10)
    assert changing == [number for number in steady if number < 600] + [600, 602, 606]


def test_a_fading_channel_spends_little_on_checks():
    assert 50 < len(checked_frames([20, 10] * 500)) < 100
