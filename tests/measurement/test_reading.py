"""Sweeps and measurements in one list and on one plot, and a measured channel replayed."""

import csv
import datetime
import shutil
from pathlib import Path

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d.cli import main
from scipy.stats import binomtest

DATA = Path(__file__).parents[1] / "data"


def measure(folder, pattern, channel):
    sent, got = (str(folder / f"{name}.sigmf-meta") for name in ("sent", "got"))
    assert main(["pattern", *pattern.split(), "--output", sent]) == 0
    assert main(["channel", sent, *channel.split(), "--output", got]) == 0
    assert main(["measure", got, "--output", str(folder / "results")]) == 0
    return folder / "results"


@pytest.fixture(scope="module")
def measured(tmp_path_factory):
    pattern = "--mode 4x4 --attenuate 0:6:2 --frames 20"
    return measure(tmp_path_factory.mktemp("air"), pattern, "--snr 16 --pdl 6 --gain -20 --seed 1")


def lines_of(axes):
    return {
        line.get_label(): line.get_xydata() for line in axes.lines if line.get_label()[0] != "_"
    }


def test_a_sweep_a_measurement_and_its_theory_lie_on_one_curve(measured, tmp_path):
    pmod3d.ber("4x4", range(9, 18), pdl_db=6, min_errors=5000, output=tmp_path / "ber.csv")
    rows = pmod3d.read_results(tmp_path / "ber.csv", measured, measured / "theory.csv")
    assert len({tuple(row) for row in rows}) == 1
    rows[:] = [row for row in rows if row["receiver"] == "joint"]
    axes = rows.plot()
    assert axes.get_xlabel() == "received Es/N0 (dB)" and axes.figure.get_figwidth() == 3.5
    simulated, *others = lines_of(axes).values()
    assert len(others) == 2
    for x, y in (each.T for each in others):
        within = (x > simulated[0, 0]) & (x < simulated[-1, 0])
        wanted = np.exp(np.interp(x[within], simulated[:, 0], np.log(simulated[:, 1])))
        assert within.sum() >= 4 and y[within] == pytest.approx(wanted, rel=0.15)


def test_rows_say_where_they_come_from(measured):
    (simulated,), first = pmod3d.ber("2x2", 0, seed=7), pmod3d.read_results(measured)[0]
    for row in (simulated, first):
        age = datetime.date.today() - datetime.date.fromisoformat(row["date"])
        assert row["pmod3d_version"] == pmod3d.__version__ and abs(age.days) <= 1
    assert simulated["seed"] == 7
    assert (first["symbol_rate"], first["roll_off"], first["source"]) == (
        500e3,
        0.35,
        "From got.sigmf-meta",
    )


def test_a_resumed_row_keeps_its_own_version_and_date(tmp_path):
    path = tmp_path / "ber.csv"
    (row,) = pmod3d.ber("2x2", 0, output=path)
    path.write_text(
        path.read_text().replace(f"{pmod3d.__version__},{row['date']}", "1.9,2020-02-03")
    )
    for old, new in (pmod3d.ber("2x2", [0, 1], output=path), pmod3d.read_results(path)):
        assert (old["pmod3d_version"], old["date"]) == ("1.9", "2020-02-03") and new[
            "date"
        ] > "2021"


@pytest.mark.parametrize("column", ["ser", "sphere_ber", "phase_ber"])
def test_each_rate_is_drawn_with_an_interval(column):
    (row,) = rows = pmod3d.ber("4x8", 12, max_bits=20_000)
    axes = rows.plot(y=column)
    assert axes.lines[0].get_ydata()[0] == row[column]
    (_, low), (_, high) = axes.collections[0].get_segments()[0]
    size = row["groups"] * {"ser": 1, "sphere_ber": 2, "phase_ber": 3}[column]
    binomial = binomtest(round(row[column] * size), size).proportion_ci()
    widths = (high - low) / (binomial.high - binomial.low)
    assert low < row[column] < high and 0.99 < widths < (1.01 if column == "ser" else 2.1)


def test_files_of_earlier_releases_are_read(measured, tmp_path):
    for name in ("results1.csv", "results1.json", "results2.csv"):
        assert all(row["date"] is None and row["bits"] for row in pmod3d.read_results(DATA / name))
    old = pmod3d.read_results(DATA / "measurement1.csv")
    assert {row["trial"] for row in old} == {"measured"} and old[0]["received_snr_db"] > 10
    assert len(lines_of((old + pmod3d.read_results(measured)).plot(y="packet_loss"))) > 3


def test_a_sweep_without_a_received_snr_is_not_laid_over_a_measurement(measured):
    rows = pmod3d.ber("4x4", 9, amplifier="rapp", max_bits=1000) + pmod3d.read_results(measured)
    with pytest.raises(ValueError, match="amplifier=rapp has no received_snr_db"):
        rows.plot()


def test_other_files_are_refused(measured, tmp_path):
    with pytest.raises(ValueError, match="frames.csv: line 2: .*no error rates"):
        pmod3d.read_results(measured / "frames.csv")
    rows = list(csv.DictReader((measured / "results.csv").read_text().splitlines()))
    rows[1]["ber"] = "#N/A"
    with open(tmp_path / "results.csv", "w") as file:
        csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])
    with pytest.raises(ValueError, match="results.csv: line 3: ber must be a finite number"):
        pmod3d.read_results(tmp_path)


def test_a_replayed_channel_loses_what_the_recording_lost(tmp_path):
    pattern = "--mode 4x4 --code-rate 1/2 --packet-size 100 --attenuate 0,3 --frames 500"
    fading = "--rician-k 3 --scatter-xpd 6 --doppler 15 --cfo 2k --mixing random --gain -25"
    folder = measure(tmp_path, pattern, f"--snr 11 {fading} --seed 4")
    recorded = [row for row in pmod3d.read_results(folder) if row["receiver"] == "joint"]
    level = recorded[0]["received_snr_db"]
    shutil.copy(folder / "frames.csv", tmp_path / "trace.csv")
    folder = measure(tmp_path, pattern, f"--snr {level} --trace {tmp_path / 'trace.csv'} --seed 5")
    replayed = [row for row in pmod3d.read_results(folder) if row["receiver"] == "joint"]
    for before, after in zip(recorded, replayed, strict=True):
        interval = binomtest(before["group_errors"], before["groups"]).proportion_ci()
        assert before["group_errors"] > 30 and interval.low < after["packet_loss"] < interval.high
