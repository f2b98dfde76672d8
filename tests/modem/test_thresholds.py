"""The thresholds, and the formats that a choice by SNR gives, through the independent channel."""

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import analysis
from gnuradio.pmod3d._native import link

from tools.trials import link_trials as trials
from tools.trials.air import with_everything, with_offsets

# Net bits per symbol: those of two DVB-S2 carriers with pilots, and somewhat fewer above 10 dB.
GOALS = {4.0: 1.93, 7.0: 2.90, 9.6: 3.87, 12.0: 4.85, 13.2: 5.30}


def names(format):
    return {"mode": format.mode(), "packing": format.packing(), "code_rate": format.code_rate()}


def carried(format):
    bits = pmod3d.constellation(format.mode()).bits_per_symbol()
    return bits * link.code_rate(format.code_rate()).value


@pytest.mark.parametrize(
    ("mode", "rate", "packing", "gap_db"),
    [
        ("2x4", "1/2", "paper", 0.9),
        ("4x8", "3/4", "paper", 0.9),
        ("16x8", "5/6", "paper", 1.0),
        ("4x4", "1/2", "coded", 0.7),
        ("16x4", "2/3", "coded", 0.7),
        ("64x4", "9/10", "coded", 0.95),
    ],
)
def test_each_version_keeps_its_threshold_to_three_tenths_of_a_decibel(
    rng, mode, rate, packing, gap_db
):
    """The second check shows that a receiver 0.3 dB worse would fail the first."""
    format = {"mode": mode, "code_rate": rate, "packing": packing}
    snr_db = analysis.gmi_threshold(pmod3d.constellation(mode, packing), rate) + gap_db
    assert trials.packet_loss(rng, with_offsets, snr_db, 100, **format) <= 0.01
    assert trials.packet_loss(rng, with_offsets, snr_db - 0.3, 50, **format) > 0.04


@pytest.mark.parametrize(("snr_db", "goal"), GOALS.items())
def test_tx_meets_the_goal_with_little_overhead(rng, snr_db, goal):
    packets, x = trials.sent_for_snr(rng, snr_db)
    net_bits = 8 * 8000 * len(packets) / (x.shape[1] / 2)
    assert net_bits > goal
    assert net_bits >= 0.965 * carried(link.fastest_modcod(snr_db, len(packets[0])))
    assert trials.loss_of_recording(rng, packets, x, snr_db, 2) == 0


@pytest.mark.parametrize("length", [1, 40, 500, 1500, 4300, 16384])
def test_the_choice_works_at_any_length_and_is_not_timid(rng, length):
    for snr_db in (3.5, 15):
        format = {**names(link.fastest_modcod(snr_db, length)), "size": length}
        frames = 200 if length < 1000 else 10
        assert trials.packet_loss(rng, with_offsets, snr_db, frames, **format) <= 0.01
        if length >= 500:
            assert trials.packet_loss(rng, with_offsets, snr_db - 1.2, 10, **format) > 0.3


def test_the_formats_lie_a_quarter_of_a_decibel_apart():
    rates = [carried(link.fastest_modcod(snr_db, 8000)) for snr_db in np.arange(1, 16.3, 0.01)]
    assert np.all(np.diff(rates) >= 0)
    steps = np.flatnonzero(np.diff(rates))
    assert np.diff([0, *steps, len(rates)]).max() <= 25


def test_a_high_snr_needs_no_code(rng):
    format = link.fastest_modcod(27, 8000)
    assert carried(format) == 8
    assert trials.packet_loss(rng, with_offsets, 27, 10, size=8000, **names(format)) == 0


def test_an_snr_below_every_format_names_the_least():
    with pytest.raises(ValueError, match=r"SNR of -3 dB: the least is (\S+) dB") as error:
        link.fastest_modcod(-3, 1000)
    least = float(str(error.value).split("least is ")[1].split()[0])
    assert link.fastest_modcod(least, 1000).mode() == "4x4"
    with pytest.raises(ValueError, match="the least"):
        link.fastest_modcod(least - 0.02, 1000)


@pytest.mark.parametrize(("mode", "rate"), [("4x4", "1/2"), ("16x4", "2/3"), ("64x4", "9/10")])
def test_dense_pilots_hold_everything_at_once(rng, mode, rate):
    # XPD and PDL alone need at least 0.5 dB over their threshold. This echo takes the most power.
    def draw(rng, snr_db):
        return trials.replace(with_everything(rng, snr_db), echo=-0.178, echo_delay=0.5)

    c = pmod3d.constellation(mode, "coded")
    snr_db = analysis.gmi_threshold(c, rate, pmod3d.channel_matrix(9, 6)) + 1.9
    format = {"mode": mode, "code_rate": rate, "packing": "coded", "pilots": "dense"}
    assert trials.packet_loss(rng, draw, snr_db, 10, size=8000, **format) == 0


@pytest.mark.parametrize(
    ("pilots", "size", "gap_db", "frames"), [("dense", 8000, 0.8, 30), ("sparse", 2500, 1.15, 60)]
)
def test_a_frame_is_retried_though_a_third_of_its_checks_fail(rng, pilots, size, gap_db, frames):
    """Many pilots may still mend the equaliser, and decisions what few pilots cannot."""
    c = pmod3d.constellation("4x4", "coded")
    snr_db = analysis.gmi_threshold(c, "1/2", pmod3d.channel_matrix(9, 6)) + gap_db
    format = {"mode": "4x4", "code_rate": "1/2", "packing": "coded", "pilots": pilots}
    assert trials.packet_loss(rng, with_everything, snr_db, frames, size=size, **format) == 0
