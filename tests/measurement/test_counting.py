"""Which frames count as sent, and as missed."""

import functools

import numpy as np
import pytest
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d.measurement.history import History
from hypothesis import given, settings
from hypothesis import strategies as st

from support.patterns import bursts, bursts_of, joint_rows, surveyed
from tools.trials.air import Air, with_offsets
from tools.trials.flowgraphs import source, started, wait_until

ROUNDS, SLOTS = 6, 4


@functools.cache
def small_pattern(frames=ROUNDS):
    return bursts("2x2, 16x8", attenuations_db=[0, 3], frames=frames, packet_size=200)


def counted(survey, column):
    """In the order of a round."""
    rows = sorted(joint_rows(survey), key=lambda row: row["attenuation_db"])
    return [row[column] for row in rows]


@settings(max_examples=25)
@given(st.sets(st.integers(0, ROUNDS * SLOTS - 1), max_size=5), st.sampled_from([0, 100]))
def test_blanked_frames_are_missed_exactly(blanked, gap):
    rng = np.random.default_rng(1)
    sent = [
        np.pad(x * (n not in blanked), [(0, 0), (0, gap)]) for n, x in enumerate(small_pattern())
    ]
    survey = surveyed(with_offsets(rng, 20)(np.hstack(sent), rng))
    assert counted(survey, "frames_sent") == [ROUNDS] * SLOTS
    wanted = np.bincount([n % SLOTS for n in blanked], minlength=SLOTS)
    assert counted(survey, "frames_missed") == wanted.tolist()


@pytest.mark.parametrize("blanked", [range(7), range(17, 24), [0, 23]])
def test_so_are_the_first_and_the_last(rng, blanked):
    sent = [x * (n not in blanked) for n, x in enumerate(small_pattern())]
    survey = surveyed(with_offsets(rng, 20)(np.hstack(sent), rng))
    assert counted(survey, "frames_sent") == [ROUNDS] * SLOTS
    assert sum(counted(survey, "frames_missed")) == len(blanked)


@settings(max_examples=25)
@given(st.integers(0, 15_000), st.integers(30_000, 45_000))
def test_a_late_start_and_an_early_end_miss_nothing(first, end):
    y = Air(20)(np.hstack(small_pattern()), np.random.default_rng(1))[:, first:end]
    survey = surveyed(y)
    edges = np.cumsum([0, *(x.shape[1] for x in small_pattern())])
    whole = np.count_nonzero((edges[:-1] >= first) & (edges[1:] <= end))
    assert whole <= survey.frames <= whole + 2
    assert sum(counted(survey, "frames_sent")) == survey.frames
    assert counted(survey, "bit_errors")[0] == 0


def test_a_frame_with_a_hole_is_missed_and_does_not_spoil_the_ber(rng):
    sent = [x.copy() for x in small_pattern()]
    sent[4][:, 1500:2100] = 0
    survey = surveyed(Air(20)(np.hstack(sent), rng))
    assert counted(survey, "frames_missed") == [1, 0, 0, 0]
    assert counted(survey, "bit_errors")[0] == 0
    assert "dropped out within 1 frames" in survey.problems()[0]


def test_samples_that_a_radio_lost_cost_only_their_frames(rng):
    sent = small_pattern()
    survey = surveyed(Air(20)(np.hstack(sent[:5] + sent[14:]), rng))
    assert counted(survey, "frames_sent") == [ROUNDS] * SLOTS
    assert counted(survey, "frames_missed") == [2, 3, 2, 2]


def test_a_sender_that_is_stopped_and_started_again_misses_nothing(rng):
    quiet = [np.zeros((2, 3000))]
    sent = small_pattern()[:10] + quiet + small_pattern() + small_pattern(2)
    survey = surveyed(Air(20)(np.hstack(sent), rng))
    assert counted(survey, "frames_sent") == [11, 11, 10, 10]
    assert counted(survey, "frames_missed") == [0] * SLOTS


def test_a_combination_that_never_arrives_still_has_its_row(rng):
    sent = bursts("4x8", attenuations_db=[0, 60], frames=4, packet_size=50)
    heard, unheard = joint_rows(surveyed(Air(20)(np.hstack(sent), rng)))
    assert (heard["frames_sent"], heard["frames_missed"]) == (4, 0)
    assert (unheard["mode"], unheard["frames_missed"], unheard["packet_loss"]) == ("4x8", 4, 1)
    assert "snr_db" not in unheard


def test_an_endless_pattern_goes_on_and_is_never_over():
    source = pmod3d.pattern_source(frames=0, packet_size=1)
    stream = bursts_of(source)
    survey = surveyed(np.hstack([*(next(stream) for _ in range(30)), np.zeros((2, 600_000))]))
    assert counted(survey, "frames_sent") == [30]
    assert not survey.is_over()


def test_the_history_of_a_week_takes_no_more_room_than_that_of_a_second(rng):
    frame = surveyed(Air(20)(small_pattern()[0], rng)).latest
    history = History(500e3)
    for seconds in np.linspace(0, 7 * 86400, 5000):
        frame.metrics["cfo_hz"] = seconds / 1000
        history.add(frame, seconds)
    times, columns = history.means()
    assert 300 <= len(times) <= 600
    assert columns["cfo_hz"] == pytest.approx(times / 1000)


def test_the_block_writes_its_page_when_the_pattern_ends_though_the_stream_goes_on(rng, tmp_path):
    y = Air(20)(np.hstack(bursts(frames=5, packet_size=100)), rng)
    top, sink = gr.top_block(), pmod3d.measurement_sink(tmp_path)
    for port in (0, 1):
        then_silence = blocks.stream_mux(8, [y.shape[1], 2**30])
        top.connect(source(y[port], repeat=True), then_silence, (sink, port))
        top.connect(blocks.null_source(8), (then_silence, 1))
    with started(top):
        wait_until((tmp_path / "index.html").exists)
        assert sink.frames() == 5
