"""Pulses of every roll-off: their spectrum, their peaks, and the receiver on them."""

import json

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d._native import link
from gnuradio.pmod3d.analysis.shaping import shaped_papr_db
from scipy import integrate

from tools.trials import link_trials as trials
from tools.trials import spectra
from tools.trials.air import Air, delivered, receive, transmit, with_offsets
from tools.trials.flowgraphs import Run, command

ROLL_OFFS = [0.05, 0.08, 0.1, 0.17, 0.2, 0.33, 0.35]
CODED = {"mode": "16x4", "code_rate": "2/3", "packing": "coded"}


@pytest.mark.parametrize("roll_off", [0.05, 0.125, 0.25])
def test_the_pulse_is_the_transform_of_a_root_raised_cosine(roll_off):
    f = np.linspace(0, (1 + roll_off) / 2, 20_001)
    root = np.cos(np.pi / 2 * np.clip((f - (1 - roll_off) / 2) / roll_off, 0, 1))
    times = np.arange(0, 11.9, 0.25)
    expected = 2 * integrate.trapezoid(root * np.cos(2 * np.pi * np.outer(times, f)), f)
    assert link.pulse_shape(roll_off).at(times) == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("roll_off", ROLL_OFFS)
@pytest.mark.parametrize(("size", "count", "sps"), [(8000, 12, 2), (20, 400, 5)])
def test_bursts_keep_to_their_band_and_under_full_scale(rng, roll_off, size, count, sps):
    x = transmit([rng.bytes(size) for _ in range(count)], sps=sps, roll_off=roll_off)
    assert 0.95 < spectra.occupied_bandwidth(x, sps) < 1 + roll_off
    assert spectra.beyond_db(x, sps, 1.1 * (1 + roll_off)) < -40
    assert np.abs(x.view(np.float32)).max() < 0.9


@pytest.mark.parametrize(("roll_off", "allowed_db"), [(0.1, 0.15), (0.05, 0.3)])
@pytest.mark.parametrize("size", [1000, 8000])
def test_a_narrow_pulse_needs_little_more_snr(rng, roll_off, allowed_db, size):
    snr_db = link.least_threshold_db(link.format(**CODED), size) + allowed_db
    format = {**CODED, "size": size, "roll_off": roll_off}
    assert (
        trials.packet_loss(rng, trials.with_mild_offsets, snr_db, 800_000 // size, **format) <= 0.01
    )


@pytest.mark.parametrize("sps", [2, 3.7])
@pytest.mark.parametrize("ppm", [-2500, 100])
def test_a_narrow_pulse_bears_a_clock_that_is_far_off(rng, sps, ppm):
    packets = [rng.bytes(1000) for _ in range(20)]
    y = Air(15, ppm=ppm, cfo=0.02)(transmit(packets, sps=sps, roll_off=0.1), rng, sps)
    assert delivered(receive(y, sps, roll_off=0.1)) == packets


@pytest.mark.parametrize(("sent", "given"), [(0.1, 0.35), (0.35, 0.05), (0.2, 0.2), (0.35, 0.35)])
def test_a_wrong_roll_off_decodes_what_it_can_and_is_measured(rng, sent, given):
    packets = [rng.bytes(1000) for _ in range(20)]
    receiver = link.receiver(roll_off=given)
    y = with_offsets(rng, 14)(transmit(packets, roll_off=sent), rng)
    assert delivered(receiver.process(*y) + receiver.finish()) == packets
    measured = receiver.corrections()["sender_roll_off"]
    assert measured == (0 if sent == given else pytest.approx(sent, abs=0.051))


def test_a_recording_carries_it_through_the_channel(sent):
    command("tx", "sent", "--output", "a.sigmf-meta", "--roll-off", 0.1)
    command("channel", "--seed=0", "a.sigmf-meta", "--output", "b.sigmf-meta", "--snr", 20)
    with open("b.sigmf-meta") as file:
        assert json.load(file)["global"]["pmod3d:roll_off"] == 0.1
    done = command("rx", "b.sigmf-meta", "--output", "-")
    assert done.stdout == sent and "roll-off" not in done.stderr


def test_rx_names_a_wrong_roll_off_that_loses_the_frames(sent):
    format = ["--mode", "16x16", "--code-rate", "none", "--roll-off", 0.05]
    samples = command("tx", "sent", "--output", "-", *format).stdout
    noisy = command(
        "channel", "--seed=0", "-", "--output", "-", "--snr", 22.5, input=samples
    ).stdout
    said = command("rx", "-", "--output", "got", input=noisy, status=1).stderr
    assert "a roll-off of about 0.05" in said and "too weak" not in said


def test_a_framer_s_symbols_cross_on_a_narrow_pulse(rng):
    c = pmod3d.constellation(4, 8)
    x = c.points()[rng.integers(32, size=8192)].T.astype(np.complex64)
    samples = np.array(Run(pmod3d.framer(roll_off=0.1), *x).data)
    y = with_offsets(rng, 25)(samples, rng)
    got = np.array(Run(pmod3d.synchronizer(roll_off=0.1), *y).data)
    error_db = 10 * np.log10(np.mean(np.abs(got - x) ** 2))
    assert error_db == pytest.approx(-25, abs=0.5)


def test_a_narrower_pulse_has_higher_peaks():
    c = pmod3d.constellation(4, 8)
    peaks = [shaped_papr_db(c, roll_off)[0] for roll_off in (0.35, 0.2, 0.05)]
    assert np.all(np.diff(peaks) > 0.5)


@pytest.mark.parametrize("roll_off", [0, 0.04, 0.36, np.nan])
@pytest.mark.parametrize("name", ["transmitter", "receiver", "framer", "synchronizer"])
def test_one_out_of_range_is_refused(name, roll_off):
    with pytest.raises(ValueError, match="roll_off must be 0.05 to 0.35"):
        getattr(pmod3d, name)(roll_off=roll_off)
