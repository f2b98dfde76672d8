import json

import pytest

from tools.trials.flowgraphs import command


@pytest.mark.parametrize(
    ("size", "mode", "receiver"),
    [(0, "4x8", "joint"), (1, "4x8", "cascade"), (1, "16x8", "joint"), (300_001, "8x8", "cascade")],
)
def test_any_length_comes_back_whole(tmp_path, rng, size, mode, receiver):
    sent, got = tmp_path / "sent", tmp_path / "got"
    sent.write_bytes(rng.bytes(size))
    files = ["--input", sent, "--output", got]
    done = command(
        "loopback", "--ideal", *files, "--mode", mode, "--snr=40", "--receiver", receiver
    )
    assert got.read_bytes() == sent.read_bytes()
    assert all(word in done.stderr for word in ("BER", "SER", "Msymbol/s", "SIMD"))


def test_pipes_carry_only_the_data():
    done = command("loopback", "--ideal", "--input", "-", "--output", "-", input=b"\x00data\r\n")
    assert done.stdout == b"\x00data\r\n"


def test_errors_are_reported_and_repeat():
    words = ["loopback", "--ideal", "--snr=13", "--size=250k", "--report", "-"]
    first, second = (json.loads(command(*words, status=1).stdout) for _ in range(2))
    assert first["ber"] == second["ber"] == pytest.approx(5.9e-3, rel=0.05)
    assert not first["complete"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--mode", "3x8"], "mode 3x8 is impossible"),
        (["--mode", "wide"], "LxN"),
        (["--snr", "nan"], "not a number"),
        (["--xpd", "0", "--receiver", "cascade"], "singular"),
        (["--input", "absent"], "absent: No such file"),
        (["--input", "kept"], "also an input"),
        (["--report", "no/folder"], "no/folder"),
    ],
)
def test_a_failed_start_names_the_cause_and_keeps_the_output(tmp_path, words, cause):
    (tmp_path / "kept").write_text("earlier")
    done = command("loopback", "--ideal", "--output", "kept", *words, status=2, cwd=tmp_path)
    assert cause in done.stderr
    assert (tmp_path / "kept").read_text() == "earlier"


def test_a_full_disk_is_reported():
    done = command("loopback", "--ideal", "--output", "/dev/full", status=2)
    assert "/dev/full: No space left" in done.stderr
