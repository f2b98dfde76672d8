"""What the receiver leaves undone: on hopeless frames, on foreign signals, and in a hurry."""

import numpy as np
import pytest
from gnuradio.pmod3d._native import link

import stages
from tools.trials import link_trials as trials
from tools.trials import reference
from tools.trials.air import SYMBOL_ENERGY, Air, delivered, receive, transmit, with_offsets

CODED = {"mode": "16x4", "code_rate": "2/3", "packing": "coded"}


def test_a_hopeless_frame_still_brings_its_best_guess(rng):
    packets = [rng.bytes(1000) for _ in range(10)]
    frames = receive(with_offsets(rng, 7)(transmit(packets), rng))
    assert [frame["snr_db"] for frame in frames] == pytest.approx([7] * 10, abs=0.6)
    sent, got = (b"".join(each) for each in (packets, [frame["packet"] for frame in frames]))
    ber = reference.bit_error_rate(np.frombuffer(sent, np.uint8), np.frombuffer(got, np.uint8), 8)
    assert 0 < ber < trials.ideal_ber("4x8", 7 - 0.5, 100_000)


@pytest.mark.parametrize(("format", "snr_db"), [({}, 11.2), (CODED, 10.3)])
def test_every_simd_target_decodes_frames_that_look_easy(simd_target, rng, format, snr_db):
    for size in (20, 1000, 6000):
        packets = [rng.bytes(size) for _ in range(3)]
        y = with_offsets(rng, snr_db + (size < 100))(transmit(packets, **format), rng)
        assert delivered(receive(y)) == packets


@pytest.mark.parametrize("format", [{}, {**CODED, "pilots": "sparse"}])
def test_a_frame_is_found_wherever_it_interrupts_one_that_fails(rng, format):
    weak = transmit([rng.bytes(2000)], **format)
    for cut in rng.integers(600, weak.shape[1], 40):
        packet = rng.bytes(20)
        x = np.hstack([weak[:, :cut], transmit([packet], "2x2", "1/2")])
        assert delivered(receive(with_offsets(rng, 7)(x, rng))) == [packet]


def test_a_strong_frame_is_found_on_top_of_one_that_fails(rng):
    weak = transmit([rng.bytes(2000)], **CODED, pilots="sparse")
    for start in rng.integers(600, weak.shape[1] - 2000, 20):
        packet = rng.bytes(1)
        strong, x = 3 * transmit([packet], "2x2", "1/2"), weak.copy()
        x[:, start : start + strong.shape[1]] += strong
        assert delivered(receive(with_offsets(rng, 7)(x, rng))) == [packet]


def narrow_signal(rng, count):
    """Like GFSK at a fifth of the symbol rate, at the transmitter's power."""
    frequency = np.convolve(np.repeat(rng.choice([-1, 1], count // 10), 10), np.hanning(11) / 5)
    return np.sqrt(SYMBOL_ENERGY / 2) * np.exp(1j * np.pi / 20 * np.cumsum(frequency[:count]))


@pytest.mark.parametrize(("gap", "snr_db", "level"), [(0, 15, 0.1), (0, 10, 1), (30_000, 4, 1)])
def test_a_foreign_signal_does_not_deafen_the_search(rng, gap, snr_db, level):
    """A weak one goes on through the frames, and a strong one ends before them."""
    packets = [rng.bytes(20) for _ in range(5)]
    x = np.pad(transmit(packets, "2x2", "1/2"), ((0, 0), (200_000 + gap, 0)))
    span = x.shape[1] // 10 * 10 if level < 1 else 200_000
    x[:, :span] += level * narrow_signal(rng, span)
    assert delivered(receive(Air(snr_db)(x, rng))) == packets


def test_a_hurried_receiver_loses_only_doubtful_frames(rng):
    x = transmit([rng.bytes(1000) for _ in range(20)], **CODED)

    def arrived(y, pace):
        receiver = link.receiver()
        stages.set_pace(receiver, pace)
        return len(delivered(receiver.process(*y) + receiver.finish()))

    doubtful, sound = (with_offsets(rng, snr_db)(x, rng) for snr_db in (9.1, 10.2))
    assert arrived(doubtful, stages.pace.hurried) < 10 < arrived(doubtful, stages.pace.thorough)
    assert arrived(sound, stages.pace.hurried) == 20


@pytest.mark.parametrize("threads", [1, 3])
def test_skipped_frames_are_counted_and_the_others_arrive(rng, threads):
    packets = [rng.bytes(200) for _ in range(90)]
    receiver, frames = link.receiver(threads=threads), []
    for first, pace in [(0, "thorough"), (30, "skipping"), (60, "thorough")]:
        stages.set_pace(receiver, getattr(stages.pace, pace))
        frames += receiver.process(*Air(15)(transmit(packets[first : first + 30]), rng))
    assert delivered(frames + receiver.finish()) == packets[:30] + packets[60:]
    counts = receiver.counts()
    assert counts == {**dict.fromkeys(counts, 0), "frames_ok": 60, "frames_skipped": 30}


def test_the_pace_follows_a_lasting_overload_and_not_one_stall():
    keeper, paces = stages.pace_keeper(), []
    keeper.note_work(5, 0.001)
    assert keeper.current_pace() == stages.pace.thorough
    for busy_seconds in [0.002] * 1000 + [0.0001] * 400:
        keeper.note_work(busy_seconds, 0.001)
        paces.append(keeper.current_pace().name)
    changes = [now for before, now in zip([None, *paces], paces, strict=False) if now != before]
    assert changes == ["thorough", "hurried", "skipping", "thorough"]
    # The USRP source's buffer lasts 0.13 s, and here a millisecond is lost at each step.
    assert paces.index("skipping") < 65


def test_an_echo_too_faint_for_the_training_is_still_mended_by_the_decisions(rng):
    """Left alone it costs over 0.2 dB, and this SNR has only 0.1 dB to spare."""
    echo = {"echo": 0.12j, "echo_delay": 2}
    packets = [rng.bytes(8000) for _ in range(10)]
    y = Air(8.95, **echo)(transmit(packets, **CODED), rng)
    assert len(delivered(receive(y))) >= 9
