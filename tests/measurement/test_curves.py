"""`pattern`, the tests' own channel and `measure`, against brute force."""

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d.measurement.channels import ChannelSample
from gnuradio.pmod3d.measurement.curves import make_curves
from gnuradio.pmod3d.measurement.theory import ideal_ber
from gnuradio.pmod3d.simulation.workers import local_workers
from scipy.special import ndtri

from support.patterns import (
    brute_force_ber,
    bursts,
    joint_rows,
    random_points,
    rows_of,
    surveyed,
    write_points,
)
from tools.trials import reference
from tools.trials.air import Air, with_offsets
from tools.trials.flowgraphs import command


def scale(ber):
    """One on which a BER curve is nearly straight against dB."""
    return 20 * np.log10(-ndtri(ber))


@pytest.mark.parametrize("name", ["3d-pmod 2x4", "3d-pmod 4x8", "dual-qam 4x8", "file"])
def test_uncoded_curves_lie_within_a_third_of_a_decibel_of_brute_force(rng, name):
    if name == "file":
        points = random_points(rng, 16)
        options = {"schemes": [], "constellations": [pmod3d.constellation.from_points(points)]}
    else:
        scheme, mode = name.split()
        points = pmod3d.analysis.scheme_points(scheme, *map(int, mode.split("x")))
        options = {"modes": mode, "schemes": scheme}
    top_db = round(pmod3d.analysis.required_snr(points, 8e-5), 1)
    low_db = next(
        db for db in np.arange(top_db, 0, -0.5) if brute_force_ber(points, db, 9999) > 0.1
    )
    levels = np.linspace(top_db, low_db, 5).round(1)
    counts = [2_500_000, 300_000, 100_000, 100_000, 100_000]
    ideal = [brute_force_ber(points, db, n) for db, n in zip(levels, counts, strict=True)]
    assert ideal[0] < 1e-4 and ideal[-1] > 0.098

    # The two patterns add up, and give the point with the fewest errors the most frames.
    sent = bursts(attenuations_db=top_db - levels, frames=30, **options)
    sent += bursts(frames=470, **options)
    air = with_offsets(rng, top_db)
    chunks = [air(np.hstack(sent[first : first + 37]), rng) for first in range(0, len(sent), 37)]
    rows = joint_rows(surveyed(np.hstack(chunks), [points]))

    assert [row["frames_sent"] for row in rows] == [500, 30, 30, 30, 30]
    assert [row["snr_db"] for row in rows] == pytest.approx(levels, abs=0.1)
    slopes = np.gradient(scale(ideal), levels)
    behind_db = (scale(ideal) - scale([row["ber"] for row in rows])) / slopes
    assert abs(behind_db).max() < 0.3, behind_db


def test_a_coded_packing_has_no_ber_of_the_sphere_or_the_phase(rng):
    sent = bursts(modes="16x4", packings="coded", frames=3)
    (row,) = joint_rows(surveyed(Air(12)(np.hstack(sent), rng)))
    assert row["ser"] > 0.01 and row["sphere_ber"] is row["phase_ber"] is None


def test_the_figures_of_a_row_follow_from_the_channel(rng):
    air = Air(17, xpd_db=12, pdl_db=3, cfo=0.01, delay=2.5)
    survey = surveyed(air(np.hstack(bursts("4x8", frames=60)), rng))
    joint, cascade = (result.cells() for result in survey.results())
    c, channel = pmod3d.constellation(4, 8), air.polarization()
    assert joint["snr_db"] == pytest.approx(17 + 10 * np.log10((channel**2).sum() / 2), abs=0.05)
    assert (joint["xpd_db"], joint["pdl_db"]) == pytest.approx((12, 3), abs=0.1)
    assert joint["union_bound"] == pytest.approx(
        pmod3d.analysis.union_bound(c, 17, channel), rel=0.08
    )

    labels, y = reference.received(rng, c.points(), channel, 17, 300_000)
    for row, demodulate in [
        (joint, pmod3d.kernels.joint_demodulate),
        (cascade, pmod3d.kernels.cascade_demodulate),
    ]:
        sphere, phase = demodulate(c, *y, channel)
        sphere_ber = reference.bit_error_rate(labels // 8, sphere, 2)
        phase_ber = reference.bit_error_rate(labels % 8, phase, 3)
        assert row["sphere_ber"] == pytest.approx(sphere_ber, rel=0.25)
        assert row["phase_ber"] == pytest.approx(phase_ber, rel=0.25)
        assert row["ber"] == pytest.approx((2 * row["sphere_ber"] + 3 * row["phase_ber"]) / 5, 0.01)
        assert row["ber_low"] < row["ber"] < row["ber_high"] < 1.3 * row["ber"]
    assert cascade["ber"] > 1.2 * joint["ber"]


def test_the_implementation_loss_shows_what_the_receiver_cannot_follow(rng):
    def loss_db(air):
        x = np.hstack(bursts("4x8", attenuations_db=[0, 2], frames=25, pilots="sparse"))
        with local_workers(1) as workers:
            curve = make_curves(surveyed(air(x, rng)).results()[:2], workers.executor)[0]
        return np.median(curve.implementation_losses_db())

    assert abs(loss_db(Air(14))) < 0.15
    assert loss_db(Air(14, linewidth=1e-4)) > 0.4


def test_theory_keeps_the_rare_fades_that_make_the_errors(rng):
    sample = ChannelSample()
    for power in rng.exponential(size=20_000):
        sample.add(300 * power * np.eye(2, dtype=complex))
    qpsk = pmod3d.constellation.from_points([[1, 0], [1j, 0], [-1j, 0], [-1, 0]])
    snrs_per_bit = 10 ** (np.array([10, 20, 25]) / 10) / 2
    rayleigh = (1 - np.sqrt(snrs_per_bit / (1 + snrs_per_bit))) / 2
    got = ideal_ber(qpsk, "joint", sample.channels()).at([10, 20, 25])
    assert got == pytest.approx(rayleigh, rel=0.15)


def test_a_code_has_its_waterfall_where_theory_puts_it(rng):
    steps = np.arange(0, 2.1, 0.25)
    x = np.hstack(
        bursts("16x4", packings="coded", code_rates="2/3", attenuations_db=steps, frames=20)
    )
    with local_workers(1) as workers:
        (curve,) = make_curves(surveyed(Air(10.3)(x, rng)).results(), workers.executor)
    losses = [each.rate for each in curve.readings()]
    assert (losses[0], losses[-1]) == (1, 0)
    assert -0.1 < np.median(curve.implementation_losses_db()) < 0.4
    gmi_threshold_db = pmod3d.analysis.gmi_threshold(pmod3d.constellation("16x4", "coded"), 2 / 3)
    assert 0.2 < curve.ideal.snr_db_for(0.5) - gmi_threshold_db < 0.9


def test_the_commands_fill_a_folder(rng, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_points("own.csv", random_points(rng, 8))
    lists = ["--mode", "2x4", "--scheme", "3d-pmod", "lam", "--constellation", "own.csv"]
    lists += ["--code-rate", "none", "1/2", "--attenuate", "0:6:3", "--packet-size", 100]
    sent = command("pattern", *lists, "--frames", 5, "--output", "-").stdout
    y = with_offsets(rng, 10)(np.frombuffer(sent, np.complex64).reshape(-1, 2).T, rng)
    y[0].tofile("<b>h.cf32")
    y[1].tofile("v.cf32")
    done = command("measure", "<b>h.cf32", "v.cf32", "--constellation", "own.csv", "--output", "m")
    assert "implementation loss" in done.stderr

    rows = rows_of("m/results.csv")
    receivers = [(row["scheme"], row["receiver"]) for row in rows]
    assert sorted(set(receivers)) == [
        ("3d-pmod", "cascade"),
        ("3d-pmod", "joint"),
        ("custom", "joint"),
        ("lam", "joint"),
    ]
    assert len(rows) == 4 * 2 * 3
    assert {(row["frames_sent"], row["frames_missed"], row["version"]) for row in rows} == {
        ("5", "0", "2")
    }
    frames = rows_of("m/frames.csv")
    assert len(frames) == 90
    assert np.all(np.diff([float(frame["time_s"]) for frame in frames]) > 0)
    assert np.median([abs(float(frame["cfo_hz"])) for frame in frames]) == pytest.approx(25e3, 1e-3)

    page = (tmp_path / "m/index.html").read_text()
    assert "&lt;b&gt;h.cf32" in page
    for name in ["ber", "ber-cascade", "loss", "loss-cascade", "channel", "spectrum", "sphere"]:
        assert f'src="{name}.png"' in page
        assert all((tmp_path / f"m/{name}.{kind}").stat().st_size for kind in ("png", "pdf", "svg"))
