"""Options and arguments as people type them."""

import argparse
import inspect
import math
import os
from fractions import Fraction

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import cli
from gnuradio.pmod3d.channel_model import radio_settings
from gnuradio.pmod3d.cli import options, units
from hypothesis import given
from hypothesis import strategies as st


def parsed(line):
    return cli._parse(line.split())


def refusal(capsys, line):
    with pytest.raises(SystemExit, match="2"):
        parsed(line)
    said = capsys.readouterr().err
    assert len(said.splitlines()) <= 2
    return said


@pytest.mark.parametrize(
    ("line", "name", "output"),
    [
        ("tx --output s.sigmf-meta photo.jpg", "photo.jpg", ["s.sigmf-meta"]),
        ("tx -o h v photo.jpg --mode 8x8", "photo.jpg", ["h", "v"]),
        ("tx --mode 8x8 -o - -", "-", ["-"]),
        ("tx photo.jpg -o h v", "photo.jpg", ["h", "v"]),
        ("tx -o h v -- -photo", "-photo", ["h", "v"]),
        ("channel -o o.sigmf-meta h v --snr -3", ["h", "v"], ["o.sigmf-meta"]),
        ("channel -o a b in.sigmf-meta", ["in.sigmf-meta"], ["a", "b"]),
        ("channel -o a b h v", ["h", "v"], ["a", "b"]),
        ("rx h -o out v", ["h", "v"], "out"),
        ("measure -o folder -", ["-"], "folder"),
    ],
)
def test_file_names_stand_anywhere(line, name, output):
    args = parsed(line)
    assert (getattr(args, "file", None) or args.inputs, args.output) == (name, output)


def test_an_order_that_could_cost_an_input_is_refused(capsys):
    assert "put the input before --output" in refusal(capsys, "channel -o out.cf32 h.cf32 v.cf32")


@pytest.mark.parametrize(
    ("words", "name", "value"),
    [
        ("loopback --snr 12dB", "snr", 12),
        ("loopback --echo -15db", "echo_db", -15),
        ("loopback --xpd inf", "xpd", math.inf),
        ("loopback --cfo -20kHz", "cfo_hz", -20e3),
        ("loopback --drift 2kHz/s", "drift_hz_per_s", 2e3),
        ("loopback --size 1MB", "size", 10**6),
        ("loopback --packet-size 2KiB", "packet_size", 2048),
        ("loopback --rotation 45deg", "rotation", pytest.approx(math.pi / 4)),
        ("loopback --iq-phase -720°", "iq_phase", pytest.approx(-4 * math.pi)),
        ("loopback --sample-rate 2MS/s", "sample_rate", 2e6),
        ("loopback --clock-ppm 20ppm", "clock_ppm", 20),
        ("loopback --blocked-share 25%", "blocked_share", 0.25),
        ("loopback --code-rate 0.75", "code_rate", "3/4"),
        ("loopback --code-rate 0.667", "code_rate", "2/3"),
        ("loopback --packing optimised", "packing", "optimized"),
        ("rx --freq 2.45GHz", "freq", 2.45e9),
        ("rx --freq 915mhz", "freq", 915e6),
        ("rx --gain 30dB,60%", "gain", [30, "60%"]),
        ("rx --duration 500ms", "duration", 0.5),
        ("rx --offset -1.5M", "offset", -1.5e6),
        ("ber --mode 4x8,8x8 2x2 --mode 4x4,", "mode", [(4, 8), (8, 8), (2, 2), (4, 4)]),
        ("ber --packing=paper,optimised", "packing", ["paper", "optimized"]),
        ("pattern --code-rate none,0.5", "code_rate", ["none", "1/2"]),
        ("ber --snr 0:4:2dB", "snr", [[0, 2, 4]]),
        ("ber --snr 5:5", "snr", [[5]]),
        ("ber --constellation a,b.csv", "constellation", ["a,b.csv"]),
    ],
)
def test_units_and_spellings(words, name, value):
    assert getattr(parsed(words), name) == value


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("ber --snr 0:2:20", "write 0:20:2"),
        ("ber --snr 5:5:20", "write 5:20:5"),
        ("ber --snr 10:2:20", "write 10:20:2"),
        ("pattern --attenuate 0:0.5", "longer than itself"),
        ("loopback --snr 12Hz", "such as 12 or"),
        ("loopback --cfo 5dB", "such as 1000"),
        ("loopback --cfo 5mHz", "such as 1000"),
        ("loopback --size 1.5B", "whole number"),
        ("loopback --code-rate 0.95", "steps of 1/120"),
        ("rx --ouput x", "did you mean --output?"),
        ("tx", "FILE"),
        ("send", "loopback"),
    ],
)
def test_a_usage_error_is_short_and_names_the_cause(capsys, line, said):
    assert said in refusal(capsys, line)


def test_doubtful_values_are_taken_with_a_warning():
    with pytest.warns(UserWarning, match="write 45deg"):
        assert parsed("loopback --rotation 45").rotation == 45
    with pytest.warns(UserWarning, match="write -10:10:2"):
        assert parsed("ber --snr -10:2:10").snr == [[-10, 0]]


@pytest.mark.filterwarnings("ignore::UserWarning")
@given(st.text() | st.text("0123456789.e-+:, kMGHzdBinf%°", max_size=9))
def test_any_text_is_a_number_or_is_refused(text):
    kinds = (units.hertz, units.angle, units.byte_count, units.decibels, options.decibel_range)
    for kind in kinds:
        try:
            assert not np.isnan(kind(text)).any()
        except argparse.ArgumentTypeError:
            continue


def test_the_released_order_and_the_new_one_write_the_same(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in").write_bytes(os.urandom(100))
    assert cli.main(["tx", "-o", "a.sigmf-meta", "in", "--code-rate", ".5"]) == 0
    assert cli.main(["tx", "in", "--output", "b.sigmf-meta", "--code-rate", "1/2"]) == 0
    assert (tmp_path / "a.sigmf-data").read_bytes() == (tmp_path / "b.sigmf-data").read_bytes()


def test_python_takes_the_same_spellings():
    assert np.array_equal(pmod3d.constellation("4x8").points(), pmod3d.constellation(4, 8).points())
    assert pmod3d.constellation("8x4", "optimised").packing() == "optimized"
    for rate in (0.75, Fraction(3, 4), np.float32(0.75)):
        pmod3d.transmitter(code_rate=rate).set_code_rate(rate)
        (format,) = pmod3d.pattern_source(code_rates=rate).pattern.formats
        assert format.code_rate() == "3/4"


@pytest.mark.parametrize(
    "call",
    [
        lambda: pmod3d.transmitter(symbol_rate="500k"),
        lambda: pmod3d.receiver(samp_rate=1e6),
        lambda: pmod3d.constellation(4.0, 8),
        lambda: pmod3d.modulator("4x8"),
        lambda: pmod3d.transmitter().set_for_snr("9"),
        lambda: pmod3d.kernels.modulate("4x8", [0] * 999),
        lambda: pmod3d.transceiver(symbol_rate="500e3"),
        lambda: pmod3d.arrays.transmit([b"x"], sample_rate="1e6"),
    ],
)
def test_a_wrong_type_is_a_type_error(call):
    with pytest.raises(TypeError):
        call()


@pytest.mark.parametrize("wrong", ["1", [1, 2]])
def test_no_number_of_the_channel_is_read_from_a_text_or_a_list(wrong):
    parameters = inspect.signature(radio_settings).parameters.values()
    for name in (each.name for each in parameters if each.annotation in (float, float | None)):
        with pytest.raises((TypeError, ValueError)):
            pmod3d.radio_channel(**{name: wrong})
