"""What `pattern` and `measure` say, keep and refuse."""

import json
import signal
import subprocess

import numpy as np
import pytest
from gnuradio.pmod3d.cli import main

from support.patterns import bursts, random_points, rows_of, write_points
from support.radio import MIXING
from support.screen import running
from tools.trials.air import transmit
from tools.trials.flowgraphs import command, wait_until

SMALL = ["--frames", "2", "--packet-size", "20"]


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def save(x):
    for name, samples in zip("hv", x, strict=True):
        samples.astype(np.complex64).tofile(f"{name}.cf32")
    return ["h.cf32", "v.cf32"]


def test_the_pair_runs_through_the_software_usrp(radio, here, rng):
    write_points("own.csv", random_points(rng, 8))
    own = ["--constellation", "own.csv"]
    lists = ["--scheme", "3d-pmod", "dual-qam", "--mode", "2x4", *own, "--attenuate", "0,6"]
    with running("measure", *radio.flags(matrix=MIXING, noise=0.1), *own, "--output", "m") as rx:
        wait_until(lambda: radio.calls("stream/at"))
        done = command("pattern", *lists, "--frames", 10, *radio.flags(), "--report", "-")
        assert rx.wait() == 0
    assert json.loads(done.stdout)["frames"] == 60
    rows = rows_of("m/results.csv")
    assert len(rows) == 8
    snr_db = 10 * np.log10(0.43**2 * (abs(MIXING) ** 2).sum() / 0.1**2)
    for row in rows:
        assert (row["frames_sent"], row["frames_missed"]) == ("10", "0")
        assert float(row["snr_db"]) == pytest.approx(snr_db - float(row["attenuation_db"]), abs=0.2)
        assert row["receiver"] == "cascade" or float(row["ber"]) < 1.3 * float(row["union_bound"])
    assert "From the radio" in (here / "m/index.html").read_text()


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_it_keeps_what_there_is(here, stop):
    x = np.hstack(bursts(frames=1000, packet_size=20)[:200]).T.astype(np.complex64)
    options = {"stdin": subprocess.PIPE, "stderr": subprocess.PIPE}
    with running("measure", "-", "--output", "m", **options) as process:
        process.stdin.write(x.tobytes())
        process.stdin.flush()
        wait_until(lambda: (here / "m/frames.csv").exists() and len(rows_of("m/frames.csv")) > 150)
        process.send_signal(stop)
        assert process.wait() == 0
        assert b"keeping what has arrived" in process.stderr.read()
    row = rows_of("m/results.csv")[0]
    assert (int(row["frames_sent"]), row["frames_missed"]) == (len(rows_of("m/frames.csv")), "0")
    assert (here / "m/index.html").exists()


def test_an_earlier_measurement_is_kept(here, capfd):
    (here / "m").mkdir()
    assert main(["measure", *save(np.hstack(bursts(frames=2))), "--output", "m"]) == 0
    first = (here / "m/results.csv").read_text()
    assert main(["measure", *save(np.hstack(bursts(frames=3))), "--output", "m"]) == 0
    assert "earlier measurement in m/earlier1" in capfd.readouterr().err
    assert (here / "m/earlier1/results.csv").read_text() == first
    assert (len(rows_of("m/earlier1/frames.csv")), len(rows_of("m/frames.csv"))) == (2, 3)


@pytest.mark.parametrize("name", ["index.html", "results.csv", "ber.pdf"])
def test_a_file_of_the_user_is_left_alone(here, capfd, name):
    (here / name).write_text("mine")
    assert main(["measure", *save(np.hstack(bursts(frames=1))), "--output", "."]) == 2
    assert f"{name} would be overwritten" in capfd.readouterr().err
    assert (here / name).read_text() == "mine"


@pytest.mark.parametrize(
    ("make", "said"),
    [
        (lambda rng: np.zeros((2, 0)), "there were no samples"),
        (lambda rng: np.zeros((2, 9000)), "both channels are silent"),
        (lambda rng: rng.normal(size=(2, 9000)), "no preamble"),
        (lambda rng: transmit([b"a", b"b"]), "2 frames carry data, and none a pattern"),
    ],
)
def test_without_a_pattern_it_says_what_it_saw(here, rng, capfd, make, said):
    assert main(["measure", *save(make(rng)), "--output", "m"]) == 1
    assert said in capfd.readouterr().err
    assert not (here / "m").exists()


def test_both_receivers_name_what_they_cannot_use(here, rng, capfd):
    write_points("own.csv", random_points(rng, 4))
    assert main(["pattern", *SMALL, "--constellation", "own.csv", "--output", "p.sigmf-meta"]) == 0
    name = capfd.readouterr().err.split("own.csv is ")[1].split(",")[0]
    assert main(["measure", "p.sigmf-meta", "--output", "m"]) == 1
    assert f"constellation {name} (4x1), whose points" in capfd.readouterr().err
    assert main(["rx", "p.sigmf-meta", "--constellation", "own.csv", "--output", "x"]) == 1
    assert "2 frames are of a test pattern" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--attenuate", "-3"], "0 to 100 dB, not -3"),
        (["--attenuate", "0:99"], "1 to 64 attenuations"),
        (["--frames", "0"], "never ends"),
        (["--frames", "1G"], "frames must be 0 to"),
        (["--packet-size", "0"], "1 to 16384 bytes"),
        (["--mode", "3x8"], "power of two"),
        (["--mode", "4x8", "--packing", "coded"], "no coded packing"),
        (["--constellation", "nowhere.csv"], "nowhere.csv: No such file"),
    ],
)
def test_a_pattern_that_cannot_be_sent_is_refused(here, capfd, words, cause):
    assert main(["pattern", *words, "--output", "p.sigmf-meta"]) == 2
    assert cause in capfd.readouterr().err
    assert not list(here.iterdir())
