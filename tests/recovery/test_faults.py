"""Signals as radios really give them. tools/measure/faults.py runs every combination."""

import numpy as np
import pytest
from gnuradio.pmod3d import arrays
from gnuradio.pmod3d._native import link
from scipy import signal, stats

from tools.trials.air import SYMBOL_ENERGY, Air, delivered, transmit
from tools.trials.faults import (
    FAULTS,
    FORMATS,
    TRIPLES,
    lost_packets,
    receive_in_chunks,
    tone,
    with_faults,
)
from tools.trials.reference import complex_normal

RMS = np.sqrt(SYMBOL_ENERGY / 2)


def sent(rng, count=20, size=300, **format):
    packets = [rng.bytes(size) for _ in range(count)]
    return packets, transmit(packets, **format)


def mixed(snr_db, **settings):
    return Air(snr_db, mixing=stats.unitary_group.rvs(2, random_state=5), **settings)


@pytest.mark.parametrize("version", FORMATS)
@pytest.mark.parametrize("fault", FAULTS)
def test_each_fault_costs_at_most_two_packets_in_a_hundred(rng, fault, version):
    assert len(lost_packets(rng, version, [fault], count=100)) <= 2


@pytest.mark.parametrize("number", range(0, len(TRIPLES), 5))
def test_so_do_three_together(number):
    rng = np.random.default_rng(number)
    assert len(lost_packets(rng, 1 + number % 2, TRIPLES[number], 50, many_samples=12)) <= 1


@pytest.mark.parametrize("dc_db", [3, 4, 4.5, 5, 6])
def test_dc_that_hides_only_some_frames_loses_none(rng, dc_db):
    packets, x = sent(rng, 60, 50)
    assert delivered(receive_in_chunks(mixed(20, dc_db=dc_db)(x, rng), 2, 0.0)[0]) == packets


def test_a_tone_that_has_just_ended_does_not_spoil_the_next_frame(rng):
    """It hid a frame, which makes cancelling it look worth while."""
    (_, last), x = sent(rng, 2, 20)
    hidden, clean = np.split(x, 2, axis=1)
    hidden = np.pad(hidden, ((0, 0), (1500, 1500)))
    y = np.hstack([hidden + 5 * RMS * tone(hidden.shape[1], 0.1), clean])
    assert last in delivered(receive_in_chunks(Air(25)(y, rng), 2, 0.0)[0])


@pytest.mark.parametrize("skew", [-4.6, 3, 9])
@pytest.mark.parametrize("turn", [0.12, 0.7])
@pytest.mark.parametrize("end", ["skew", "tx_skew"])
def test_a_few_symbols_between_the_channels_at_either_end(rng, end, turn, skew):
    packets, x = sent(rng, 50)
    mixing = np.array([[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]])
    air = Air(13, mixing=mixing, delay=10, **{end: skew if end == "skew" else min(abs(skew), 6)})
    assert len(delivered(receive_in_chunks(air(x, rng), 2)[0])) >= 49


def test_what_was_undone_is_reported_in_the_inputs_terms(rng):
    packets, x = sent(rng, sps=8)
    y = mixed(20)(x, rng, sps=8) * tone(x.shape[1], 0.3)
    y = np.array([np.pad(y[0], (0, 4000)), np.pad(y[1].conj(), (4000, 0))])
    y[0] += 5 * RMS * tone(y.shape[1], 0.31)
    frames, found = receive_in_chunks(y, 8)
    assert delivered(frames) == packets
    assert found["offset_hz"] == pytest.approx([2.4, -2.4], abs=0.01)
    assert found["iq_swapped"] == [False, True]
    assert found["lag_samples"] == pytest.approx(4000, abs=4)
    (line,) = found["tones"]
    assert (line["channel"], line["frequency_hz"]) == ("H", pytest.approx(2.48, abs=1e-3))
    assert line["level_db"] == pytest.approx(14, abs=1)
    assert frames[-1]["cfo_hz"] == pytest.approx(2.4, abs=1e-3)


@pytest.mark.parametrize("snr_db", [6, 9.8, 25])
@pytest.mark.parametrize("mode", ["4x8", "4x1"])
def test_a_clean_signal_is_left_alone_whether_or_not_it_decodes(rng, mode, snr_db):
    frames, found = receive_in_chunks(mixed(snr_db)(sent(rng, 40, mode=mode)[1], rng), 2)
    assert len(frames) == 40
    assert found == link.receiver().corrections()


@pytest.mark.parametrize("faults", [("dc", "swap", "lag"), ("tones", "off centre", "carrier")])
def test_how_the_stream_is_cut_makes_no_difference(rng, faults):
    y, sps = with_faults(rng, sent(rng)[1], 11, faults)
    results = [receive_in_chunks(y, sps, chunk=chunk) for chunk in (777, 4096, y.shape[1])]
    seen = [([(f["packet"], f["snr_db"]) for f in frames], found) for frames, found in results]
    assert len(seen[0][0]) >= 20
    assert seen[0] == seen[1] == seen[2]


def test_an_offset_chooses_among_links_and_the_centre_wins_without_one(rng):
    links = {offset: sent(rng, sps=8) for offset in (-2, 0, 1.5)}
    y = sum(x * tone(x.shape[1], at / 8) * (1 + abs(at)) for at, (_, x) in links.items())
    y = mixed(25)(y, rng, sps=8)
    for offset in (None, -2.1, 1.4):
        wanted = min(links, key=lambda at: abs(at - (offset or 0)))
        assert delivered(receive_in_chunks(y, 8, offset)[0]) == links[wanted][0]


@pytest.mark.parametrize("offset", [0.5, 1, -1.05, 2])
def test_a_strong_signals_skirt_is_not_taken_for_it(rng, offset):
    packets, x = sent(rng, sps=8)
    assert delivered(receive_in_chunks(mixed(35, cfo=offset)(x, rng, sps=8), 8)[0]) == packets


def test_a_recording_of_one_tiny_frame_under_dc(rng):
    packets, x = sent(rng, 1, 2)
    assert delivered(receive_in_chunks(mixed(20, dc_db=30)(x, rng), 2)[0]) == packets


def test_a_link_that_begins_late_beside_a_foreign_signal_loses_nothing(rng):
    packets, x = sent(rng, sps=8)
    x = np.pad(x, ((0, 0), (400_000, 0)))
    foreign = signal.resample_poly(complex_normal(rng, 2, x.shape[1] // 8 + 1), 8, 1, axis=1)
    y = mixed(13, cfo=2)(x, rng, sps=8) + foreign[:, : x.shape[1]] * tone(x.shape[1], -0.2)
    assert delivered(receive_in_chunks(y, 8)[0]) == packets


def test_an_offset_outside_the_band_is_refused():
    with pytest.raises(ValueError, match="within the band"):
        link.receiver(1, 2, offset_hz=1.1)


@pytest.mark.parametrize("sps", [208.3, 1024])
def test_many_samples_a_symbol_are_sent_as_an_independent_resampler_would(rng, sps):
    packets, x = sent(rng, 2, 40, sps=sps)
    assert delivered(receive_in_chunks(mixed(14)(x, rng, sps=sps), sps)[0]) == packets
    few = transmit(packets[:1])
    many = signal.resample_poly(few, round(10 * sps), 20, axis=1, window=("kaiser", 8))
    length = many.shape[1] - 1024
    assert np.std(x[:, :length] - many[:, :length]) < 0.02 * RMS


def test_tones_and_chirps_give_no_packet(rng):
    count = 400_000
    chirp = np.exp(1j * np.pi * (np.arange(count) % 3000) ** 2 / 3000)
    for foreign in (0, 5 * tone(count, 0.1) + 3, 5 * chirp):
        frames, found = receive_in_chunks(complex_normal(rng, 2, count) + foreign, 4)
        assert not delivered(frames)
        assert (found["lag_samples"], found["offset_hz"]) == (0, [0, 0])


def test_spurs_do_not_hide_that_the_centre_hears_only_the_skirt_of_a_link():
    """This draw puts the link 1.08 symbol rates away, where its skirt shows headers."""
    kinds = ("tones", "carrier", "off centre")
    assert lost_packets(np.random.default_rng([1, *map(FAULTS.index, kinds)]), 1, kinds) == []


@pytest.mark.parametrize(("gain_db", "degrees"), [(1, 5), (-2, 10), (3, -15)])
def test_iq_imbalance_is_measured_and_undone(rng, gain_db, degrees):
    packets, x = sent(rng, 40, 1000, mode="64x4", packing="coded")
    y, angle = mixed(18, cfo=0.01)(x, rng), np.radians(degrees)
    y = y.real + 1j * 10 ** (gain_db / 20) * (y.imag * np.cos(angle) - y.real * np.sin(angle))
    frames, found = receive_in_chunks(y.astype(np.complex64), 2)
    assert delivered(frames) == packets
    assert np.mean([frame["snr_db"] for frame in frames]) == pytest.approx(18, abs=0.2)
    assert found["iq_gain_db"] == pytest.approx([gain_db] * 2, abs=0.3)
    assert found["iq_phase"] == pytest.approx([angle] * 2, abs=0.035)


@pytest.mark.parametrize(
    ("roll_off", "sps"), [(0.05, 1.06), (0.25, 1.6), (0.25, 1707), (0.35, 9000)]
)
def test_any_sample_rate_that_holds_the_signal_will_do(rng, roll_off, sps):
    packets = [rng.bytes(20) for _ in range(2)]
    x = np.pad(arrays.transmit(packets, roll_off=roll_off), ((100, 100), (0, 0)))
    y = signal.resample(x, round(len(x) * sps / 2))
    frames = arrays.receive(y, 1, 2 * len(y) / len(x), roll_off=roll_off)
    assert [frame.data for frame in frames] == packets


def test_a_sample_rate_that_cannot_hold_the_signal_is_refused():
    with pytest.raises(ValueError, match="1.35"):
        link.receiver(1, 1.3)


def test_a_swapped_branch_is_taken_from_the_other_side_of_the_band(rng):
    packets, x = sent(rng, sps=8)
    y = mixed(14, cfo=2)(x, rng, sps=8)
    frames, found = receive_in_chunks(np.array([y[0], y[1].conj()]), 8)
    assert delivered(frames) == packets
    assert found["offset_hz"] == pytest.approx([2, -2], abs=0.01)
