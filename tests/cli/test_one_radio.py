"""`loopback --uhd` and `pattern --measure`, on one software USRP."""

import csv
import json
import re
import signal
import subprocess
from pathlib import Path

import numpy as np
import pytest
from gnuradio import pmod3d

from support.radio import MIXING, TYPE
from support.screen import running
from tools.trials.air import SYMBOL_ENERGY
from tools.trials.chain_trials import brute_force_ber
from tools.trials.flowgraphs import PMOD3D, command, wait_until


def noise_for(snr_db):
    return np.sqrt(2 * SYMBOL_ENERGY / 10 ** (snr_db / 10))


@pytest.mark.parametrize("flags", [[], ["--continuous"]])
def test_a_file_goes_out_and_comes_back(radio, sent, flags):
    device = radio.flags(matrix=MIXING, noise=0.01, cfo=7000)
    files = ["--input", "sent", "--output", "got", "--record", "air.sigmf-meta", "--report", "-"]
    done = command("loopback", *device, *files, "--gain", "60%", "--rx-gain", "30,34", *flags)
    report = json.loads(done.stdout)
    assert Path("got").read_bytes() == sent and radio.numbers("PGA") == [53.75, 53.75, 30, 34]
    assert (report["frames_sent"], report["frames_ok"], report["per"]) == (20, 20, 0)
    assert report["cfo_hz"] == pytest.approx(7000, abs=20)
    names = [call.name for call in radio.calls()]
    assert names.index("stream/at") < names.index("burst/start")
    assert command("rx", "air.sigmf-meta", "--output", "-").stdout == sent


def test_the_software_device_needs_no_folder(uhd_plugin):
    done = command("loopback", "--uhd", f"{TYPE},noise=0.03", "--freq", "1G", "--size", "20k")
    assert "whole, 20000 bytes" in done.stderr


def test_it_ends_by_itself_and_says_why_if_nothing_comes_back(radio, sent):
    device = radio.flags(matrix=np.zeros((2, 2)), noise=0.01)
    done = command("loopback", *device, "--input", "sent", status=1)
    assert "no signal of this link" in done.stderr and "100.00% of the packets" in done.stderr


def test_stopping_it_keeps_the_file_and_counts_no_loss(radio, sent):
    words = ["loopback", *radio.flags(), "--input", "sent", "--output", "got", "--duration", "1h"]
    with running(*words, "--report", "report.json") as loopback:
        wait_until(lambda: len(radio.calls("burst/end")) > 100)
        loopback.send_signal(signal.SIGINT)
        assert loopback.wait() == 0
    assert Path("got").read_bytes() == sent
    assert json.loads(Path("report.json").read_text())["per"] is None
    assert len(radio.calls("burst/start")) == len(radio.calls("burst/end"))


def test_one_command_gives_the_ber_figure(radio, tmp_path):
    pattern = ["--mode", "2x4", "4x8", "--attenuate", "0,3", "--frames", 20]
    device = radio.flags(noise=noise_for(10), cfo=3000)
    done = command("pattern", *pattern, *device, "--measure", tmp_path, "--report", "-")
    assert json.loads(done.stdout)["frames"] == 80
    assert 'src="ber.png"' in (tmp_path / "index.html").read_text()
    gain, phase = map(float, re.search(r"V against H (\S+) dB and (\S+) deg", done.stderr).groups())
    assert abs(gain) < 0.1 and abs(phase) < 1
    with open(tmp_path / "results.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["receiver"] == "joint"]
    assert [(row["frames_sent"], row["frames_missed"]) for row in rows] == [("20", "0")] * 4
    for row in rows:
        c, snr_db = pmod3d.constellation(row["mode"]), 10 - float(row["attenuation_db"])
        assert float(row["ber"]) == pytest.approx(
            brute_force_ber(c, np.eye(2), snr_db, 5000), rel=0.2
        )


@pytest.mark.parametrize(
    ("words", "on_radio", "cause"),
    [
        (["loopback", "--snr", "9"], True, "--snr is for a simulated channel"),
        (["loopback", "--cfo", "1k"], True, "--cfo is for a simulated channel"),
        (["loopback", "--ideal"], True, "--ideal is for a simulated channel"),
        (["loopback", "--rx-gain", "99"], True, "gain runs from 0 to 76 dB"),
        (["loopback", "--rx-gain", "9"], False, "--rx-gain is for a radio"),
        (["loopback", "--gain", "60%"], False, "needs --uhd"),
        (["pattern", "--rx-gain", "9"], True, "need --measure"),
        (["pattern", "--measure", "sent"], True, "sent"),
        (["pattern", "--measure", "m", "--output", "-"], False, "--measure is for a radio"),
    ],
)
def test_options_that_do_not_fit_are_named_and_nothing_is_sent(radio, sent, words, on_radio, cause):
    assert cause in command(*words, *radio.flags() * on_radio, status=2).stderr
    assert not radio.calls("burst/start")


def test_stopping_a_look_at_random_data_is_a_success(radio):
    flags = [*radio.flags(noise=0.03), "--duration", "1h", "--size", "20M", "--report", "-"]
    with running(
        "loopback", *flags, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True
    ) as run:
        wait_until(lambda: len(radio.calls("burst/end")) > 100)
        run.send_signal(signal.SIGINT)
        report, said = run.communicate()
    assert (run.returncode, json.loads(report)["problems"]) == (0, [])
    assert " 0 bad" in said and "whole" not in said


def test_a_radio_that_is_slow_to_start_is_not_taken_for_an_unplugged_one(
    radio, sent, running_clock
):
    words = ["loopback", *radio.flags(open=4, start=1.2), "--input", "sent", "--report", "-"]
    report = json.loads(subprocess.run([*PMOD3D, *words], stdout=subprocess.PIPE).stdout)
    assert report["frames_ok"] > 0 and "cable" not in " ".join(report["problems"])
