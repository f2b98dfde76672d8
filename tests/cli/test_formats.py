import csv
import json

import pytest

from tools.trials.flowgraphs import command


def loopback(*flags, status=0):
    done = command("loopback", "--size=16k", "--report=-", *flags, status=status)
    return json.loads(done.stdout)


def test_for_snr_works_at_that_snr_and_not_a_decibel_under_it():
    flags = ["--for-snr=9.6", "--packet-size=8000", "--mixing=random"]
    assert loopback(*flags, "--snr=9.6")["packing"] == "coded"
    assert loopback(*flags, "--snr=8.6", status=1)["frames_failed"] == 2


def test_tx_says_what_it_chose(tmp_path):
    done = command("tx", __file__, "--for-snr=7", "--output", tmp_path / "air.sigmf-meta")
    report = json.loads(
        command(
            "rx", tmp_path / "air.sigmf-meta", "--output", tmp_path / "got", "--report=-"
        ).stdout
    )
    assert "x4, coded packing, code rate" in done.stderr
    assert (report["complete"], report["packing"]) == (True, "coded")


@pytest.mark.parametrize(
    ("flags", "chosen"),
    [
        (["--packing=coded"], ["16x4", "coded", "3/4"]),
        (["--mode=8x8", "--code-rate=72/120", "--pilots=dense"], ["8x8", "paper", "3/5"]),
    ],
)
def test_a_format_of_version_2_is_chosen_by_name(flags, chosen):
    report = loopback(*flags)
    assert [report[key] for key in ("mode", "packing", "code_rate")] == chosen


def test_the_papers_chain_takes_a_coded_packing():
    report = loopback("--ideal", "--packing=coded", "--mode=32x4", "--snr=35")
    assert report["ber"] == 0 and report["sphere_ber"] is report["phase_ber"] is None


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--for-snr=-1"], "the least is"),
        (["--for-snr=9", "--mode=4x4"], "cannot take --mode"),
        (["--for-snr=9", "--packet-size=0"], "packet size"),
        (["--for-snr=9", "--ideal"], "cannot take --for-snr"),
        (["--code-rate=8/9"], "steps of 1/120"),
        (["--packing=coded", "--mode=4x8"], "choose 4x4"),
    ],
)
def test_impossible_choices_are_named(flags, cause):
    assert cause in command("loopback", *flags, status=2).stderr


def test_ber_takes_the_coded_packings_and_leaves_out_modes_without_one(tmp_path):
    flags = ["--mode", "16x4", "4x8", "--packing=coded", "--code-rate=3/5", "--snr", "7.5", "8.5"]
    done = command("ber", *flags, "--max-bits=200k", "--output", tmp_path / "out.csv")
    assert "4x8 has no coded packing" in done.stderr
    with open(tmp_path / "out.csv") as file:
        rows = list(csv.DictReader(file))
    # The GMI threshold is 7.55 dB.
    assert [int(row["bit_errors"]) > 0 for row in rows] == [True, False]
