"""What rx and measure say of faults, whether they could be undone or not."""

import json
import re

import numpy as np
import pytest
from gnuradio.pmod3d._native import link
from gnuradio.pmod3d.cli import main

from support.patterns import bursts, rows_of
from tools.trials.air import Air, transmit
from tools.trials.faults import tone
from tools.trials.flowgraphs import command
from tools.trials.reference import complex_normal


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def sent(rng, *flags):
    with open("in", "wb") as file:
        file.write(rng.bytes(20_000))
    assert main(["tx", "in", "-o", "h.cf32", "v.cf32", *flags]) == 0
    return np.array([np.fromfile(name, np.complex64) for name in ("h.cf32", "v.cf32")])


def saved(*channels):
    for name, samples in zip(("h.cf32", "v.cf32"), channels, strict=True):
        samples.astype(np.complex64).tofile(name)
    return ["h.cf32", "v.cf32"]


def received(channels, *flags):
    main(["rx", *saved(*channels), "-o", "out", "--report", "report", *flags])
    with open("report") as file:
        return json.load(file)


def test_the_summary_and_the_report_say_what_was_undone(rng, capfd):
    y = Air(20, cfo=2)(sent(rng, "--sample-rate", "4M"), rng, sps=8)
    y = np.array([np.pad(y[0], (0, 100_000)), np.pad(y[1], (100_000, 0))])
    report = received((y + tone(y.shape[1], 0.26)).conj(), "--sample-rate", "4M")
    assert report["complete"]
    assert report["problems"] == []
    assert report["corrections"]["lag_samples"] == 100_000
    said = capfd.readouterr().err
    for words in ["Hz from the centre", "swapped on H and V", "V is 100000 samples behind H"]:
        assert words in said
    assert "H has a tone at -1040000 Hz (+1" in said


def test_an_offset_is_the_only_place_that_is_heard(rng):
    y = Air(20, cfo=2)(sent(rng, "--sample-rate", "4M"), rng, sps=8)
    assert received(y, "--sample-rate", "4M", "--offset", "1.1MHz")["complete"]
    assert received(y, "--sample-rate", "4M", "--offset", "0")["frames_ok"] == 0


@pytest.mark.parametrize("top", [0.4, 0.25, 0.1])
def test_clipping_is_named_with_its_share_whether_frames_decode_or_not(rng, top):
    parts = Air(25)(sent(rng, "--mode", "16x8"), rng).view(np.float32)
    clipped = np.clip(parts, -top, 0.99 * top)
    report = received([clipped[0].view(np.complex64), parts[1].view(np.complex64)])
    (said,) = [problem for problem in report["problems"] if "clipping" in problem]
    assert said.startswith("channel H is clipping, in ")
    share = float(said.split("in ")[1].split("%")[0]) / 100
    assert share == pytest.approx(np.mean(clipped[0] != parts[0]), abs=0.02)


@pytest.mark.parametrize("mode", ["2x1", "2x2", "4x8"])
def test_a_noiseless_signal_does_not_clip(rng, mode):
    assert received(sent(rng, "--mode", mode, "--packet-size", "20"))["problems"] == []


def test_a_wrong_rate_is_named_so_that_it_can_be_used(rng):
    y = Air(15, dc_db=5)(sent(rng, "--sample-rate", "2.4M"), rng, sps=4.8)
    (said,) = [problem for problem in received(y)["problems"] if "samples per symbol" in problem]
    assert "seems to have 4.8 samples per symbol, and was read at 2" in said
    assert received(y, "--sample-rate", said.split("--sample-rate ")[1].split(",")[0])["complete"]


def apparent(y, words):
    """The number after these words, in what a receiver at another rate says."""
    receiver = link.receiver(1e3, 11e3)
    receiver.process(*y)
    found = re.search(words + r" (\S+)", " ".join(receiver.problems()))
    return found and float(found[1])


@pytest.mark.parametrize("sps", [2, 2.5, 7.3, 40])
def test_the_apparent_rate_of_a_signal_off_centre(rng, sps):
    x = transmit([rng.bytes(1000) for _ in range(int(110 / sps))], sps=sps)
    y = Air(12, cfo=0.2 * sps)(x, rng, sps=sps)
    assert apparent(y, "seems to have") == pytest.approx(sps, rel=1e-3)
    assert apparent(y, "seems to lie") == pytest.approx(0.2 * 11, rel=0.03)


def test_noise_has_no_rate_however_it_is_filtered(rng):
    noise = complex_normal(rng, 2, 1 << 17)
    narrow = np.fft.ifft(np.fft.fft(noise) * (abs(np.fft.fftfreq(1 << 17)) < 0.1))
    for y in (noise, narrow + 0.01 * noise, 0 * noise, noise + 9 * tone(1 << 17, 0.1)):
        assert apparent(y, "seems to (?:have|lie)") is None


def test_measure_counts_each_frame_once_through_a_correction(rng, capfd):
    y = Air(9, dc_db=20)(np.hstack(bursts("4x8", frames=30, packet_size=300)), rng)
    assert main(["measure", *saved(y[0], y[1].conj()), "-o", "m"]) == 0
    assert "undone  I and Q are swapped on V" in capfd.readouterr().err
    frames = rows_of("m/frames.csv")
    assert len(frames) == 30
    assert all(abs(float(frame["snr_db"]) - 9) < 1 for frame in frames)


def test_measure_counts_frames_that_one_channel_lacks_as_missed(rng):
    sent = bursts("4x8", frames=10, packet_size=1000)
    y = Air(22)(np.hstack(sent), rng)
    late = int(2.5 * sent[0].shape[1])
    assert main(["measure", *saved(y[0], y[1, late:]), "-o", "m"]) == 0
    for row in rows_of("m/results.csv"):
        assert (row["frames_missed"], row["ber"]) == ("3", "")


def test_an_input_by_redirection_is_not_overwritten(rng):
    sent(rng)
    with open("h.cf32", "rb") as file:
        said = command("rx", "-", "-o", "h.cf32", stdin=file, status=2).stderr
    assert "is also an input" in said
