"""Lists of impairments and of packet sizes, and traces in sweeps."""

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d.cli import main

BRIEF = {"max_bits": 40_000}


def test_a_list_gives_the_points_of_its_values_and_the_plots_axis(tmp_path):
    rows = pmod3d.ber("4x4", 12, amplifier="rapp", backoff_db=np.array([0, 2, 4]), **BRIEF)
    assert rows == [
        pmod3d.ber("4x4", 12, amplifier="rapp", backoff_db=db, **BRIEF)[0] for db in (0, 2, 4)
    ]
    axes = rows.plot()
    assert axes.get_xlabel() == "backoff_db" and list(axes.lines[0].get_xdata()) == [0, 2, 4]
    words = "ber --mode 4x4 --snr 12 --amplifier rapp --backoff 0:2:2,4 --max-bits 40k --output"
    assert main([*words.split(), str(tmp_path / "ber.csv")]) == 0
    assert pmod3d.read_results(tmp_path / "ber.csv") == rows


def test_none_turns_an_impairment_off_with_its_own_settings():
    rows = pmod3d.ber("2x2", 5, amplifier=[None, "rapp"], backoff_db=[1, 2], **BRIEF)
    wanted = ["none", "amplifier=rapp backoff_db=1", "amplifier=rapp backoff_db=2"]
    assert [row["impairments"] for row in rows] == wanted
    with pytest.raises(ValueError, match="`backoff_db` needs `amplifier`"):
        pmod3d.ber(backoff_db=[1, 2])


def test_all_values_take_the_link_if_one_does_and_a_matrix_is_no_list():
    settings = {"packet_size": 20, "max_bits": 160}
    rows = pmod3d.ber("2x2", 9, cfo_hz=[None, 100], mixing=[[0, 1], [1, 0]], **settings)
    assert [row["trial"] for row in rows] == ["link", "link"]
    assert (
        len(pmod3d.ber("2x2", 9, mixing=["swap", np.eye(2)], roll_off=[0.1, 0.2], **settings)) == 4
    )


def test_short_packets_need_more_snr(tmp_path):
    settings = {"code_rate": "1/2", "max_bits": 200_000, "output": tmp_path / "ber.json"}
    short, long = pmod3d.ber("2x4", 3.8, packet_size=[20, 2000], **settings)
    assert (short["bits"] / short["groups"], long["bits"] / long["groups"]) == (160, 16000)
    assert short["packet_loss"] > 0.02 and long["packet_loss"] == 0
    assert pmod3d.read_results(tmp_path / "ber.json") == [short, long]


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"packet_size": 100}, "needs packets"),
        ({"packet_size": 20_000, "link": True}, "1 to 16384"),
        ({"cfo_hz": []}, "empty list"),
        ({"cfo_hz": range(200), "delay": range(200)}, "combinations"),
        ({"receiver": [5]}, "or functions"),
    ],
)
def test_bad_lists_are_refused(settings, cause):
    with pytest.raises(ValueError, match=cause):
        pmod3d.ber(**settings)


def test_a_trace_gives_the_mean_of_its_moments_error_rates(tmp_path):
    weak = pmod3d.channel_matrix(pdl_db=6)
    trace = [0, 3, 3.000001, 4], [np.eye(2), np.eye(2), weak, weak]
    settings = {"min_errors": 10**6, "max_bits": 2e6, "output": tmp_path / "ber.csv"}
    clean, lossy = pmod3d.ber("4x4", 12, pdl_db=[0, 6], **settings)
    (row,) = pmod3d.ber("4x4", 12, trace=trace, **settings)
    assert row["ber"] == pytest.approx(0.75 * clean["ber"] + 0.25 * lossy["ber"], rel=0.05)
    power = 0.75 + 0.25 * np.sum(abs(weak) ** 2) / 2
    assert row["received_snr_db"] == pytest.approx(12 + 10 * np.log10(power), abs=1e-3)
    assert row in pmod3d.read_results(tmp_path / "ber.csv")
    (other,) = pmod3d.ber("4x4", 12, trace=([0], [weak]), **settings)
    assert other["ber"] == pytest.approx(lossy["ber"], rel=0.05)
    assert len(list(tmp_path.iterdir())) == 1
