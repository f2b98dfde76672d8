"""What the synchronizer publishes, and the channel as an antenna engineer states it."""

import csv
import json

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pmod3d

from tools.trials.air import Air
from tools.trials.flowgraphs import command
from tools.trials.symbols import framed, gaussian, play


def polar(db, degrees):
    return 10 ** (db / 20) * np.exp(1j * np.radians(degrees))


def published(y, port, *readers, synchronizer=None):
    top, got = gr.top_block(), blocks.message_debug()
    synchronizer = synchronizer or pmod3d.synchronizer()
    play(top, y, synchronizer)
    for each in (0, 1):
        top.connect((synchronizer, each), blocks.null_sink(8))
    top.msg_connect(synchronizer, port, got, "store")
    for reader in readers:
        top.msg_connect(synchronizer, port, reader, port)
    top.run()
    messages = [got.get_message(n) for n in range(got.num_messages())]
    return [pmt.to_python(pmt.car(each) if port == "frames" else each) for each in messages]


def test_each_frames_metrics_reach_the_log_and_the_monitor(rng, tmp_path, capfd):
    y = Air(17, cfo=0.02, ppm=40)(framed(gaussian(rng, 10 * 4096)), rng)
    frames = published(y, "frames", pmod3d.figure_log(tmp_path / "log.csv"), pmod3d.link_monitor())
    assert [(each["index"], each["count"]) for each in frames] == [
        (4096 * n, 4096) for n in range(10)
    ]
    with open(tmp_path / "log.csv") as file:
        rows = list(csv.DictReader(file))
    assert [(row["mode"], row["crc_ok"]) for row in rows] == [("", "1")] * 10
    for key, value, error in [("snr_db", 17, 0.2), ("cfo_hz", 10e3, 5), ("clock_ppm", 40, 5)]:
        assert np.mean([float(row[key]) for row in rows]) == pytest.approx(value, abs=error)
    assert "".join(capfd.readouterr()) == ""


def test_the_status_names_each_fault_while_it_lasts(rng):
    """At 200k samples/s each part is two seconds, of which the last half second has its status."""
    x = framed(gaussian(rng, 44 * 4096))[:, :400_000]
    slow = framed(gaussian(rng, 30 * 4096), sps=3)[:, :400_000]
    faults = {
        "no signal of this link": Air(22, np.zeros((2, 2)))(x, rng),
        "is dead": Air(22, np.diag([1, 0]))(x, rng),
        "3 samples per symbol": Air(22)(slow, rng),
    }
    y = np.hstack([part for each in faults.values() for part in (Air(22)(x, rng), each)])
    y = np.hstack([y, Air(22)(x, rng)])
    synchronizer = pmod3d.synchronizer(100e3, 200e3, threads=1)
    reports = published(y, "status", synchronizer=synchronizer)
    middles = [reports[int((part + 0.6) * len(reports) / 7)] for part in range(7)]
    assert not any("problem" in each for each in middles[::2])
    for said, report in zip(faults, middles[1::2], strict=True):
        assert said in report["problem"]
    power_db = 10 * np.log10(np.mean(abs(y[0, :400_000]) ** 2))
    assert middles[0]["level_h_dbfs"] == pytest.approx(power_db, abs=0.1)
    assert middles[3]["level_v_dbfs"] < power_db - 15


@pytest.mark.parametrize(("db", "degrees"), [(-2.5, 40), (1.3, -179.8)])
def test_a_known_channel_is_reported(tmp_path, rng, db, degrees):
    v = polar(db, degrees)
    matrix = polar(-3, 77) * np.array([[1, v * polar(-18, 10)], [polar(-26, -60), v]])
    sent = pmod3d.arrays.transmit([rng.bytes(1000) for _ in range(40)])
    got = pmod3d.arrays.channel(sent, snr_db=20, mixing=matrix, cfo_hz=7e3, clock_ppm=30, seed=0)
    pmod3d.arrays.write(tmp_path / "got.npy", got)
    done = command("rx", tmp_path / "got.npy", "--report", "-", status=1)
    frames = published(Air(20, matrix, cfo=0.01)(framed(gaussian(rng, 20 * 4096)), rng), "frames")
    report = json.loads(done.stdout)
    assert f"V against H {report['v_over_h_db']:+.2f} dB" in done.stderr
    for each in ([report], frames):
        measured = np.mean([polar(one["v_over_h_db"], one["v_over_h_deg"]) for one in each]) / v
        assert abs(20 * np.log10(abs(measured))) < 0.1 and abs(np.angle(measured, deg=True)) < 1
        isolations = [np.mean([one[f"isolation_{port}_db"] for one in each]) for port in "hv"]
        assert isolations == pytest.approx([26, 18], abs=0.5)


@pytest.mark.parametrize("snr_db", [8, 25])
@pytest.mark.parametrize("size", [20, 1000, None])
def test_the_floor_is_the_isolation_that_perfect_ports_show(rng, snr_db, size):
    if size:
        sent = pmod3d.arrays.transmit([rng.bytes(size) for _ in range(150)], "2x4", code_rate="1/2")
        got = pmod3d.arrays.receive(pmod3d.arrays.channel(sent, snr_db=snr_db, seed=0))
        frames = [vars(each) for each in got]
    else:
        frames = published(Air(snr_db)(framed(gaussian(rng, 100 * 4096)), rng), "frames")
    leaks = [10 ** (-each[f"isolation_{port}_db"] / 10) for each in frames for port in "hv"]
    floor_db = np.mean([each["isolation_floor_db"] for each in frames])
    assert -10 * np.log10(np.mean(leaks)) == pytest.approx(floor_db, abs=1.5)


def test_a_combiner_shows_the_transmit_chains_alone(rng):
    """The calibration of docs/polarization.md."""
    chains, receive_chain = polar(-1.7, 63), polar(4, 100)
    matrix = receive_chain * np.array([[1, chains], [0, 0]])
    frames = published(Air(25, matrix)(framed(gaussian(rng, 20 * 4096)), rng), "frames")
    measured = np.mean([each["channel"][1] / each["channel"][0] for each in frames])
    assert measured == pytest.approx(chains, abs=0.01)
