"""`ber` with the channel model's impairments, other schemes behind a code, and its plot of loss."""

import numpy as np
import pytest
from gnuradio.pmod3d.cli import main
from gnuradio.pmod3d.simulation.counts import Counts
from gnuradio.pmod3d.simulation.point import Point
from gnuradio.pmod3d.simulation.rows import Rows, result_row
from gnuradio.pmod3d.simulation.sweep import Rules
from matplotlib.figure import Figure

from support.patterns import rows_of


@pytest.fixture
def ber(tmp_path):
    def ber(words, name="out.csv"):
        assert main(["ber", *words.split(), "--output", str(tmp_path / name)]) == 0
        return rows_of(tmp_path / name)

    return ber


@pytest.mark.parametrize("branches", [1, 2])
def test_qpsk_in_rayleigh_fading_has_the_textbooks_ber(ber, branches):
    scatter = "--scatter-xpd 0" if branches == 2 else ""
    (row,) = ber(
        f"--scheme single-psk --mode 2x2 --snr 12 --rician-k -inf {scatter} --min-errors 5k"
    )
    snr_per_bit = 10**1.2 / 2 / branches
    one = (1 - np.sqrt(snr_per_bit / (1 + snr_per_bit))) / 2
    wanted = one if branches == 1 else one**2 * (3 - 2 * one)
    assert float(row["ber"]) == pytest.approx(wanted, rel=0.06)
    assert float(row["ber_low"]) < wanted < float(row["ber_high"])


def test_the_ideal_receiver_and_the_whole_link_agree_on_an_amplifier(ber):
    settings = "--snr 16 --amplifier saleh --backoff 7 --min-errors 100k --max-bits 600k"
    (linear,) = ber("--snr 16", "linear.csv")
    ideal, real = (ber(f"{settings} {link}", f"{link}a.csv")[0] for link in ("", "--link"))
    assert (ideal["trial"], real["trial"]) == ("runs", "link")
    assert float(ideal["ber"]) > 10 * float(linear["ber"])
    assert float(real["ber"]) == pytest.approx(float(ideal["ber"]), rel=0.2)


def test_an_impairment_of_the_radios_turns_the_link_on(ber, capfd):
    rows = [ber(f"--snr 25 --adc-bits {bits} --max-bits 40k") for bits in (2, 10)][-1]
    assert "--adc-bits takes frames and a real receiver, so --link is on" in capfd.readouterr().err
    errors = {row["impairments"]: int(row["bit_errors"]) for row in rows}
    assert errors["adc_bits=2"] > 100 and errors["adc_bits=10"] == 0


def test_one_result_file_holds_points_with_and_without_impairments(ber):
    (before,) = ber("--snr 9")
    ber("--snr 9 --shadowing 2.5 --max-bits 1G")
    rows = ber("--snr 9 10")
    assert [row["impairments"] for row in rows] == ["shadowing_db=2.5", "none", "none"]
    assert rows[1] == before


@pytest.mark.parametrize("link", ["", "--link"])
def test_any_scheme_has_a_code(ber, link):
    # Dual QPSK reaches rate 1/2 in the GMI at 3.2 dB.
    words = f"--scheme dual-qam --mode 4x4 --code-rate 1/2 --snr 3 4.6 --max-bits 160k {link}"
    assert [row["group_error_rate"] for row in ber(words)] == ["1.0", "0.0"]


def test_schemes_behind_different_codes_bring_a_warning(ber, capfd):
    words = "--scheme 3d-pmod lam --code-rate 1/2 --snr 20 --max-bits 8k"
    ber(words + " --pilots dense", "a.csv")
    assert "Without --pilots all have the same" in capfd.readouterr().err
    ber(words, "b.csv")
    assert "warning" not in capfd.readouterr().err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--backoff 3", "--backoff needs --amplifier"),
        ("--amplifier saleh --smoothness 3", "--smoothness is for --amplifier rapp"),
        (
            "--rician-k 3 --scatter-xpd 3 --scatter-correlation 2",
            "scatter_correlation must be from",
        ),
        ("--adc-bits 99", "adc_bits must be a whole number from 0 to 24"),
        ("--plot-of loss", "needs packets"),
    ],
)
def test_settings_that_make_no_sense_are_refused(capfd, words, cause):
    assert main(["ber", *words.split()]) == 2
    assert cause in capfd.readouterr().err


@pytest.mark.parametrize("of_loss", [False, True])
def test_error_free_points_do_not_look_like_a_floor(of_loss):
    lost = {7: 1000, 8: 200, 9: 3, 10: 0, 11: 0, 12: 0}
    results = {
        Point(trial="coded", code_rate="1/2", snr_db=db): Counts(1000, 8_000_000, n, 9 * n, 81 * n)
        for db, n in lost.items()
    }
    rows = Rows(result_row(*result, Rules(0, 1, 1)) for result in results.items())
    axes = rows.plot(Figure().subplots(), "loss" if of_loss else "ber")
    limits = [x for line in axes.lines if line.get_marker() == "v" for x in line.get_xdata()]
    assert limits == ([10] if of_loss else [])
    assert axes.get_ylabel() == ("packet loss" if of_loss else "BER")
    assert axes.lines[0].get_ydata()[1] == pytest.approx(0.2 if of_loss else 1800 / 8e6)
