"""A command that fails or is interrupted says what is partial, and keeps the earlier files."""

import os
import signal
import subprocess

import numpy as np
import pytest

from support.screen import running
from tools.trials.flowgraphs import command, wait_until


@pytest.fixture
def recordings(sent, tmp_path):
    """whole.sigmf-meta, and cut.sigmf-meta, which has the first five of its twenty packets."""
    for name in ("whole", "cut"):
        command("tx", "sent", "--output", f"{name}.sigmf-meta")
    os.truncate("cut.sigmf-data", 16 * 26_000)


def test_every_earlier_file_survives_failed_receptions(recordings, sent, tmp_path):
    output, partial = tmp_path / "got.txt", sent[:5000].ljust(len(sent), b"\0")
    output.write_text("precious")
    output.chmod(0o640)
    for kept in ("got.earlier.txt", "got.earlier2.txt"):
        told = command("rx", "cut.sigmf-meta", "--output", "got.txt", status=1).stderr
        assert f"got.txt is partial: the earlier file is kept as {kept}" in told
        assert output.read_bytes() == partial

    assert "partial" not in command("rx", "whole.sigmf-meta", "--output", "got.txt").stderr
    assert {path.name: path.read_bytes() for path in tmp_path.glob("got*")} == {
        "got.txt": sent,
        "got.earlier.txt": b"precious",
        "got.earlier2.txt": partial,
    }
    assert output.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize("link", [os.symlink, os.link])
def test_a_linked_output_stays_linked(recordings, sent, tmp_path, link):
    (tmp_path / "target").write_text("precious")
    link("target", "got")
    command("rx", "cut.sigmf-meta", "--output", "got", status=1)
    assert (tmp_path / "target").read_bytes()[:5000] == sent[:5000]
    assert [path.read_text() for path in tmp_path.glob("*.earlier")] == ["precious"]


def test_a_name_with_no_room_for_more_is_kept_elsewhere(recordings, tmp_path):
    name = "n" * 255
    (tmp_path / name).write_text("precious")
    env = {**os.environ, "TMPDIR": str(tmp_path)}
    told = command("rx", "cut.sigmf-meta", "--output", name, status=1, env=env).stderr
    assert (tmp_path / told.split("kept as ")[1].strip()).read_text() == "precious"


@pytest.mark.parametrize("chain", [["--snr=9.4"], ["--snr=9", "--ideal"]])
def test_a_loopback_with_errors_keeps_the_earlier_file(sent, tmp_path, chain):
    (tmp_path / "got").write_text("precious")
    told = command("loopback", "--size=100k", "--output=got", *chain, status=1).stderr
    assert "kept as got.earlier" in told
    assert (tmp_path / "got.earlier").read_text() == "precious"


def interrupted(words, is_under_way, fed=b""):
    """The exit status and the messages. Standard input stays open, as a stalled pipe does."""
    with running(*words.split(), stdin=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdin.write(fed)
        process.stdin.flush()
        wait_until(lambda: is_under_way(process))
        process.send_signal(signal.SIGINT)
        status = process.wait()
        told = process.stderr.read().decode()
    assert "Traceback" not in told
    return status, told


def has_grown(name):
    return lambda process: os.path.exists(name) and os.path.getsize(name) > 100


@pytest.mark.parametrize(
    ("words", "output"),
    [
        ("tx large --output out.sigmf-meta --mode 2x1 --sample-rate 16M", "out.sigmf-data"),
        ("channel - --output out.sigmf-meta", "out.sigmf-data"),
        ("loopback --input large --output out.bin --mode 2x1", "out.bin"),
        ("loopback --ideal --input - --output out.bin", "out.bin"),
    ],
)
def test_ctrl_c_names_the_partial_output(sent, tmp_path, words, output):
    (tmp_path / "large").write_bytes(bytes(20_000_000))
    (tmp_path / output).write_text("precious")
    status, told = interrupted(words, has_grown(output), bytes(1 << 20) * (" - " in words))
    kept = output.replace("out.", "out.earlier.")
    assert status == 130 and f"{output} is partial: the earlier file is kept as {kept}" in told
    assert (tmp_path / kept).read_text() == "precious"


def test_an_interrupted_tx_keeps_the_earlier_recording_readable(recordings, sent, tmp_path):
    (tmp_path / "large").write_bytes(bytes(20_000_000))
    words = "tx large --output whole.sigmf-meta --mode 2x1 --sample-rate 16M"
    interrupted(words, lambda process: has_grown("whole.earlier.sigmf-data")(process))
    assert command("rx", "whole.earlier.sigmf-meta", "--output", "-").stdout == sent


def test_ctrl_c_ends_an_rx_that_waits_on_a_pipe(recordings, sent, tmp_path):
    samples = np.fromfile("whole.sigmf-data", np.uint8)[: 16 * 65536].tobytes()
    status, told = interrupted("rx - --output got", has_grown("got"), samples)
    assert status == 1 and "got is partial" in told
    assert (tmp_path / "got").read_bytes() == sent[:13_000].ljust(len(sent), b"\0")


def test_ctrl_c_ends_a_tx_whose_pipe_nobody_reads(sent):
    with running("tx", "sent", "--output", "-", stdout=-1, stderr=-1) as process:
        process.stdout.read(1)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
        assert b"standard output is partial" in process.stderr.read()


def test_ctrl_c_says_what_a_sweep_lacks(sent):
    words = "ber --snr 0,40 --max-bits 1000G --output ber.csv --plot ber.png"
    status, told = interrupted(words, has_grown("ber.csv"))
    assert status == 130
    assert "ber.csv is partial: it lacks 1 of" in told and "ber.png was not written" in told
