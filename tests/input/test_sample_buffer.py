"""The buffer of a stream's latest samples, against a plain array."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import stages

STREAM = (np.arange(1, 800_001) * [[1], [1j]]).astype(np.complex64)
STEPS = st.lists(st.tuples(st.integers(0, 80_000), st.floats(0, 1)), min_size=1, max_size=10)


def test_a_stream_begins_with_silence():
    first, samples = stages.sample_buffer(1000).hold().read()
    assert first + len(samples[0]) == 1000 and first < 900 and not np.any(samples)


@given(STEPS)
def test_it_keeps_what_was_not_released_and_a_hold_keeps_the_rest(steps):
    buffer, begin, end, holds = stages.sample_buffer(0), 0, 0, []
    buffer.release_before(0)
    for added, released_share in steps:
        buffer.append(STREAM[:, end : end + added])
        end += added
        holds.append((buffer.hold(), begin, end))
        begin += int(released_share * (end - begin))
        buffer.release_before(begin)
    for held, begin, end in holds:
        first, samples = held.read()
        assert first == begin and np.array_equal(samples, STREAM[:, begin:end])
