import itertools

import numpy as np
import pytest
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d._native import link

from tools.trials import link_trials as trials
from tools.trials.air import Air, transmit
from tools.trials.flowgraphs import source
from tools.trials.messages import stored

START = {"paper": ("2x4", "1/2"), "optimized": ("2x4", "1/2"), "coded": ("4x4", "1/2")}


def arrived(frames):
    return np.mean([frame["crc_ok"] for frame in frames])


def carried(mode, code_rate):
    return np.log2(4 * int(mode[:-2])) * link.code_rate(code_rate).value


def spoil_data(y, first, end):
    """Blanks these samples behind each sparse pilot, where a failed frame's figures do not look."""
    for pilot in range(2 * (6 + 191), y.shape[1] - 160, 160):
        y[:, pilot + first : pilot + end] = 0


@pytest.mark.parametrize("demodulator", ["joint", "cascade"])
@pytest.mark.parametrize("packing", START)
def test_the_loop_delivers_wherever_the_fixed_format_does(packing, demodulator):
    compared = 0
    for loss_db in (0, 6, 12, 18, 24, 30):
        rng = np.random.default_rng(loss_db)
        air = trials.with_weak_channel(rng, 20, loss_db)
        fixed = trials.closed_loop(rng, air, 3, *START["paper"], demodulator=demodulator, delay=3)
        if arrived(fixed) == 1:
            frames = trials.closed_loop(rng, air, 12, *START[packing], packing, demodulator)
            assert arrived(frames) >= 0.9, loss_db
            assert {frame["packing"] for frame in frames} == {packing}
            compared += 1
    assert compared >= 4


@pytest.mark.parametrize("snr_db", [2.5, 9.6, 15])
def test_the_coded_advice_is_within_a_decibel_of_the_fastest_format(rng, snr_db):
    frames = trials.closed_loop(rng, Air(snr_db), 20, "4x4", "1/4", "coded")
    assert arrived(frames) == 1
    bounds = [link.fastest_modcod(snr_db + shift, 1000) for shift in (-1, 0)]
    low, high = (carried(format.mode(), format.code_rate()) for format in bounds)
    assert low <= np.median([carried(f["mode"], f["code_rate"]) for f in frames]) <= high


def test_a_transmitter_of_version_1_gets_advice_that_it_can_follow(rng):
    frames = trials.closed_loop(rng, Air(12), 10, "4x8", "3/5")
    assert [frame["frame_version"] for frame in frames] == [2] + [1] * 9


@pytest.mark.parametrize("target", [0.05, 0.2])
def test_the_loss_settles_at_its_target_when_frames_are_no_guide(rng, target):
    def jumping(x, rng):
        return Air(12 + rng.normal(0, 1.5))(x, rng)

    frames = trials.closed_loop(
        rng, jumping, 600, "4x4", "1/2", "coded", size=200, delay=3, target_loss=target
    )
    assert 1 - arrived(frames[100:]) == pytest.approx(target, rel=0.4)


def test_advice_that_never_works_is_soon_given_up(rng):
    def spoiling(x, rng):
        y = Air(20)(x, rng)
        spoil_data(y, 60, 100)
        return y

    frames = trials.closed_loop(rng, spoiling, 60, "64x4", "9/10", "coded")
    assert not frames[0]["crc_ok"]
    assert arrived(frames[20:]) >= 0.9


def test_an_outage_leaves_no_caution_behind(rng):
    receiver = link.receiver()

    def advice(snr_db):
        x = transmit([rng.bytes(1000)], "4x8", "3/4")
        (frame,) = receiver.process(*Air(snr_db)(x, np.random.default_rng(0)))
        return frame["best_mode"], frame["best_code_rate"]

    before = advice(15)
    for _ in range(30):
        advice(2)
    assert advice(15) == before


@pytest.mark.parametrize(("snr_db", "spoilt"), [(30, 3), (14, 30)])
def test_a_burst_of_interference_is_soon_forgotten(rng, snr_db, spoilt):
    numbers = itertools.count()

    def air(x, rng):
        number = next(numbers)
        y = Air(snr_db if number < 40 else 8)(x, rng)
        if 5 <= number < 5 + spoilt:
            spoil_data(y, 10, 150)
        return y

    frames = trials.closed_loop(rng, air, 150, "4x4", "1/2", "coded", size=300)
    assert arrived(frames[5:8]) == 0
    assert carried(frames[-1]["mode"], frames[-1]["code_rate"]) > 2.3


def test_the_uncoded_choice_by_snr_leads_back_to_the_coded_packings(rng):
    format = link.fastest_modcod(30, 100)
    top, rx, advice = gr.top_block(), pmod3d.receiver(), blocks.message_debug()
    for port, y in enumerate(Air(10)(np.array(link.modulator().modulate(format, bytes(100))), rng)):
        top.connect(source(y), (rx, port))
    top.msg_connect(rx, "mode", advice, "store")
    top.run()
    assert (format.packing(), stored(advice)[0]["packing"]) == ("optimized", "coded")
