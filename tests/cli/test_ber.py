import csv
import io
import json
import signal
import subprocess
import sys
import time

import pytest
from gnuradio.pmod3d.cli import main
from gnuradio.pmod3d.simulation import trials, workers

SMALL = ["ber", "--max-bits=200k", "--mode=2x4"]


@pytest.fixture
def ber(capfd):
    def run(*words, status=0):
        try:
            assert main([*SMALL, *map(str, words)]) == status
        except SystemExit as exit:
            assert exit.code == status
        return capfd.readouterr()

    return run


def rows(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_csv_and_json_hold_the_settings_and_an_upper_limit(ber, tmp_path):
    words = ["--ebn0", "3,20", "--seed=7", "--output"]
    done = ber(*words, "-", "--plot", tmp_path / "plot.svg")
    noisy, clean = rows(done.out)
    assert float(noisy["snr_db"]) == pytest.approx(3 + 4.7712, abs=1e-4)
    assert float(noisy["ber_low"]) < float(noisy["ber"]) < float(noisy["ber_high"])
    assert (noisy["seed"], noisy["version"], noisy["xpd_db"]) == ("7", "3", "inf")
    assert clean["ber"] == "" and "no errors" in done.err
    assert float(clean["ber_high"]) == pytest.approx(3.689 / int(clean["groups"]), rel=1e-3)
    drawn = (tmp_path / "plot.svg").read_text()
    assert all(text in drawn for text in ("Eb/N0", "union bound", "upper limit"))

    ber(*words, tmp_path / "out.json")
    saved = json.loads((tmp_path / "out.json").read_text(), parse_constant=pytest.fail)
    assert (saved["seed"], saved["version"]) == (7, 3)
    assert [p["bit_errors"] for p in saved["points"]] == [int(noisy["bit_errors"]), 0]


@pytest.mark.parametrize("name", ["out.csv", "out.json"])
def test_a_rerun_computes_only_what_is_missing(ber, tmp_path, monkeypatch, name):
    whole, parts = tmp_path / f"whole-{name}", tmp_path / name
    ber("--snr=4:8:2", "--output", whole)
    ber("--snr=8,4", "--output", parts)
    assert "already holds 1 of the 2" in ber("--snr=4,6", "--output", parts).err
    monkeypatch.delattr(trials.SymbolTrial, "run")
    ber("--snr=4:8:2", "--output", parts)
    assert parts.read_bytes() == whole.read_bytes()
    assert len(list(tmp_path.iterdir())) == 2


def test_ctrl_c_keeps_the_finished_points(tmp_path):
    path = tmp_path / "out.csv"
    words = ["ber", "--snr=0,5,60", "--max-bits=1e15", "--workers=1", "--output", path]
    command = [sys.executable, "-m", "gnuradio.pmod3d", *words]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as child:
        try:
            while not path.exists() and child.poll() is None:
                time.sleep(0.05)
            child.send_signal(signal.SIGINT)
            _, said = child.communicate()
        finally:
            child.kill()
    assert child.returncode == 130 and "Traceback" not in said
    assert [row["snr_db"] for row in rows(path.read_text())] == ["0.0", "5.0"]


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(",200000,", ',"200,000",').encode(),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: text.replace(",", ";").replace(".", ",").encode(),
        lambda text: ("Größe, 2x4\n\n" + text.upper().replace(",", ", ") + ",,\n").encode("cp1252"),
    ],
)
def test_a_resaved_file_resumes_and_is_kept(ber, tmp_path, resave):
    path, wanted = tmp_path / "out.csv", ber("--snr=4.5,6", "--output=-").out
    saved = resave(ber("--snr=4.5", "--output=-").out)
    path.write_bytes(saved)
    assert "already holds 1 of the 2" in ber("--snr=4.5,6", "--output", path).err
    assert path.read_text() == wanted
    assert (tmp_path / "out.csv.orig").read_bytes() == saved


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda text: "my,notes\n1,2\n", "not a result file"),
        (lambda text: '{"points": []}', "not a result file"),
        (lambda text: "{", "not valid JSON"),
        (lambda text: text.replace(",0,200,", ",3,200,"), "--seed 3, not 0"),
        (lambda text: text.replace("ber,3", "ber,4"), "version is 4"),
        (lambda text: text.replace(",65535,", ",6.55E+04,"), "line 2: bits must be a whole"),
        (lambda text: text.replace(",65535,", ",65536,"), "contradict"),
        (lambda text: text.replace("3d-pmod", "=1+1"), "scheme"),
        (lambda text: text.replace("joint", "=1+1"), "receiver"),
        (lambda text: text[:-30], "missing"),
    ],
)
def test_other_files_are_never_overwritten(ber, tmp_path, change, cause):
    path, text = tmp_path / "out.csv", change(ber("--snr=4", "--output=-").out)
    path.write_text(text)
    assert cause in ber("--snr=5", "--output", path, status=2).err
    assert path.read_text() == text


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--snr=9:3", "rising"),
        ("--snr=0:1e9", "more than"),
        ("--snr=inf", "between"),
        ("--xpd=-3,5", "xpd_db"),
        ("--mode=3x4", "power of two"),
        ("--scheme=lam --receiver=cascade", "states and phases"),
        ("--xpd=0 --receiver=cascade", "singular"),
        ("--plot=out.txt", ".png"),
        ("--min-errors=0", "at least 1"),
        ("--output=r.mat", "written as .csv or .json, not as .mat"),
    ],
)
def test_bad_settings_are_named(ber, words, cause):
    assert cause in ber(*words.split(), status=2).err


def test_impossible_combinations_are_left_out_with_a_warning(ber):
    words = ["--scheme", "3d-pmod", "lam", "--receiver", "joint", "cascade", "--snr=3"]
    done = ber(*words, "--output=-")
    assert len(rows(done.out)) == 3
    assert "left out lam 2x4, cascade" in done.err


def test_a_dask_cluster_gives_the_same_numbers(ber, tmp_path, monkeypatch):
    import distributed

    words = ["--snr=4:14:2", "--scheme", "3d-pmod", "lam", "--max-bits=2M", "--output=-"]
    with distributed.LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        scheduler_port=0,
        dashboard_address=None,
        worker_dashboard_address=None,
        # The scheduler serves HTTP even without a dashboard.
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        local_directory=str(tmp_path),
    ) as cluster:
        address = cluster.scheduler_address
        assert address.startswith("tcp://127.0.0.1:")
        assert ber(*words, "--scheduler", address).out == ber(*words, "--workers=1").out
        with distributed.Client(cluster, set_as_default=False) as client:
            batches = client.run(lambda dask_worker: dask_worker.state.executed_count)
        assert len(batches) == 2 and all(batches.values())

        monkeypatch.setattr(workers, "PATIENCE_S", 1)
        cluster.scale(0)
        while cluster.scheduler.workers:
            time.sleep(0.05)
        assert "no workers" in ber("--scheduler", address, status=2).err


def test_missing_dask_is_explained(ber, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    assert "pip install" in ber("--scheduler=tcp://127.0.0.1:1", status=2).err
