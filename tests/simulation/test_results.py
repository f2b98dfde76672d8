"""What the columns of a sweep mean, its list of rows, and the files of earlier releases."""

import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from gnuradio import pmod3d
from matplotlib import pyplot
from scipy.special import erfc

from support.patterns import rows_of
from tools.trials.reference import complex_normal

DATA = Path(__file__).parents[1] / "data"
RATES = ("ser", "sphere_ber", "phase_ber", "packet_loss")
BRIEF = {"min_errors": 5, "max_bits": 32000, "workers": 1}


@pytest.mark.parametrize(
    ("settings", "filled"),
    [
        ({}, RATES[:3]),
        ({"mode": "8x1"}, RATES[:2]),
        ({"rician_k_db": 5}, RATES[:3]),
        ({"scheme": "dual-qam"}, RATES[:1]),
        ({"packing": "coded"}, RATES[:1]),
        ({"code_rate": "1/2"}, RATES[3:]),
        ({"link": True}, RATES[3:]),
    ],
)
def test_a_rate_is_empty_where_it_does_not_apply(settings, filled):
    (row,) = pmod3d.ber(snr_db=5, **settings, **BRIEF)
    assert tuple(name for name in RATES if row[name] is not None) == filled
    assert row["group_error_rate"] == row[filled[0]]


def test_behind_a_linear_amplifier_the_rates_are_those_without_it():
    (plain,) = pmod3d.ber("4x8", 12, min_errors=20_000)
    (amplified,) = pmod3d.ber("4x8", 12, min_errors=4000, amplifier="rapp", backoff_db=40)
    for name in RATES[:3]:
        assert amplified[name] == pytest.approx(plain[name], rel=0.1)
    assert 2 * plain["sphere_ber"] + 3 * plain["phase_ber"] == pytest.approx(5 * plain["ber"], 1e-4)
    assert amplified["received_snr_db"] is None


def test_the_ser_of_qpsk_is_the_textbooks():
    (row,) = pmod3d.ber("2x2", 8, scheme="single-psk", min_errors=20_000)
    per_axis = erfc(np.sqrt(10**0.8 / 2)) / 2
    assert row["ser"] == pytest.approx(1 - (1 - per_axis) ** 2, rel=0.03)


def test_the_received_snr_is_the_mean_power_that_the_model_lets_through():
    settings = {"pdl_db": 6, "xpd_db": 5, "rician_k_db": 0, "scatter_xpd_db": 3}
    settings |= {"scatter_correlation": 0.8, "shadowing_db": 2, "blocked_share": 0.3}
    settings |= {"mixing": [[1, 1], [0, 0.5j]]}
    (row,) = pmod3d.ber("4x4", 10, **settings, max_bits=1)
    basis = np.eye(2, dtype=complex)
    matrices = [pmod3d.arrays.channel(basis, **settings, seed=seed) for seed in range(4000)]
    gain_db = 10 * np.log10(2 * np.mean(np.abs(matrices) ** 2))
    assert row["received_snr_db"] == pytest.approx(10 + gain_db, abs=0.15)


@pytest.mark.parametrize("scheme", ["3d-pmod", "dual-qam", "lam"])
def test_with_fading_the_link_agrees_with_the_ideal_receiver_and_with_numpy(rng, scheme):
    count, crossed, snr_db = 100_000, 1 / (1 + 10**1.5), 16
    scatter = complex_normal(rng, count, 2, 2) * np.sqrt(
        [[1 - crossed, crossed], [crossed, 1 - crossed]]
    )
    points = pmod3d.analysis.scheme_points(scheme, 4, 4)
    faded = np.einsum("nij,mj->nmi", (np.eye(2) + scatter) / 2**0.5, points)
    sent, noise = rng.integers(16, size=count), complex_normal(rng, count, 2)

    def by_numpy(snr_db):
        got = faded[np.arange(count), sent] + noise * 10 ** (-snr_db / 20)
        wrong = (np.abs(got[:, None] - faded) ** 2).sum(2).argmin(1) ^ sent
        return np.unpackbits(wrong.astype(np.uint8)).sum() / count / 4

    fading = {"scheme": scheme, "rician_k_db": 0, "scatter_xpd_db": 15, "min_errors": 10**6}
    (ideal,) = pmod3d.ber("4x4", snr_db, **fading, max_bits=2e6)
    (link,) = pmod3d.ber("4x4", snr_db, **fading, doppler_hz=1, max_bits=12e6)
    assert ideal["ber"] == pytest.approx(by_numpy(snr_db), rel=0.1)
    # The receiver's estimates cost up to half a decibel.
    assert link["ber_high"] > by_numpy(snr_db) and link["ber_low"] < by_numpy(snr_db - 0.5)


def test_mixing_may_be_none_or_a_matrix_and_resumes(tmp_path):
    assert pmod3d.ber("4x4", 9, mixing="none", **BRIEF) == pmod3d.ber("4x4", 9, **BRIEF)
    run = {"mixing": np.array([[1, 1], [1j, -1j]]) / 20, "output": tmp_path / "out.csv", **BRIEF}
    (row,) = pmod3d.ber("4x4", 22, **run)
    assert row["received_snr_db"] == pytest.approx(22 - 23.01, abs=0.01) and row["ber"] > 0.1
    assert pmod3d.ber("4x4", 22, **run) == [row] and len(rows_of(run["output"])) == 1


@pytest.mark.filterwarnings("error")
def test_a_coded_sweep_gives_every_scheme_the_same_code():
    """With the code of frame version 1, 3D PMod loses nearly every packet here."""
    run = {"code_rate": "3/4", "scheme": ["3d-pmod", "dual-qam"], "max_bits": 240_000}
    default, sparse = (pmod3d.ber("4x4", 8.3, **run, pilots=each) for each in ("auto", "sparse"))
    dense = pmod3d.ber("4x4", 8.3, **run | {"scheme": "3d-pmod"}, pilots="dense")
    assert default[0]["packet_loss"] == pytest.approx(sparse[0]["packet_loss"], abs=0.25)
    assert dense[0]["packet_loss"] > default[0]["packet_loss"] + 0.3


def test_a_plot_draws_what_the_list_holds():
    def legend(rows):
        texts = [text.get_text() for text in rows.plot().get_legend().get_texts()]
        pyplot.close()
        return texts[:-1]

    first, second = (pmod3d.ber(mode, [6, 8], **BRIEF) for mode in (["2x4", "4x8"], "8x8"))
    assert legend(first + second) == legend(list(first) + second) == ["2x4", "4x8", "8x8"]
    assert legend((first + second)[2:]) == ["4x8", "8x8"]
    first += second
    first[:] = [row for row in first if row["mode"] != "4x8"]
    assert legend(first.copy()) == ["2x4", "8x8"]


def stored_rows(path):
    rows = json.loads(path.read_text())["points"] if path.suffix == ".json" else rows_of(path)
    return [{name: str(value) for name, value in row.items()} for row in rows]


@pytest.mark.parametrize(
    ("name", "outdated"),
    [
        ("results1.csv", ["yes", "no", "no"]),
        ("results1.json", ["yes", "no", "no"]),
        ("results2.csv", ["no", "yes", "no", "yes", "yes"]),
    ],
)
def test_an_earlier_file_keeps_every_row(tmp_path, name, outdated):
    path = Path(shutil.copy(DATA / name, tmp_path))
    pmod3d.ber("16x16", 9, output=path, **BRIEF)
    *kept, added = stored_rows(path)
    assert added["mode"] == "16x16" and [row["outdated"] for row in kept] == outdated
    for old, new in zip(stored_rows(DATA / name), kept, strict=True):
        changed = {column for column in old if new[column] != old[column]}
        assert changed <= {"version", *["group_error_rate"] * (old["trial"] == "runs")}


def test_a_row_whose_meaning_has_changed_is_not_reused(tmp_path):
    path = Path(shutil.copy(DATA / "results2.csv", tmp_path))
    for settings, rows_after in [({"pdl_db": 0}, 5), ({"pdl_db": 3}, 6), ({"pdl_db": 3}, 6)]:
        resumed = pmod3d.ber("4x4", 12, rotation=0.5, **settings, output=path, **BRIEF)
        (fresh,) = pmod3d.ber("4x4", 12, rotation=0.5, **settings, **BRIEF)
        assert resumed == [fresh | {name: resumed[0][name] for name in ("pmod3d_version", "date")}]
        assert len(rows_of(path)) == rows_after
