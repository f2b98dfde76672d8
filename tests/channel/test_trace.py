"""A measured channel, replayed."""

import csv

import numpy as np
import pytest
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d import arrays
from gnuradio.pmod3d.channel_trace import MATRIX_COLUMNS
from gnuradio.pmod3d.cli import main
from scipy.interpolate import interp1d

from tools.trials.reference import complex_normal


def matrices_of(trace, count, **more):
    """What the model does to each of `count` samples, at a million per second."""
    columns = [arrays.channel(np.tile(x, (count, 1)), trace=trace, **more) for x in np.eye(2) + 0j]
    return np.stack(columns, axis=2)


def test_it_runs_straight_between_the_matrices_and_then_backwards(rng):
    times, matrices = np.array([0, 1e-4, 4e-4, 1e-3]), complex_normal(rng, 4, 2, 2)
    forwards = interp1d(times, matrices, axis=0)(np.arange(1001) / 1e6)
    wanted = np.vstack([forwards, forwards[-2::-1], forwards[1:500]])
    assert np.allclose(matrices_of((times + 5, matrices), 2500), wanted, atol=1e-5)


def test_it_stands_between_the_antennas_and_the_mixing(rng):
    matrix, mixing = complex_normal(rng, 2, 2, 2)
    got = matrices_of(([0], [matrix]), 3, xpd_db=10, pdl_db=4, mixing=mixing)
    assert np.allclose(got, mixing @ matrix @ pmod3d.channel_matrix(10, 4), atol=1e-5)


def write_frames(path, times, matrices, **more):
    parts = np.reshape(matrices, (-1, 4)).copy().view(float).T
    columns = {"time_s": times, **dict(zip(MATRIX_COLUMNS, parts, strict=True)), **more}
    with open(path, "w", newline="") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
    return path


def test_a_file_loses_its_phases_attenuations_and_gain(rng, tmp_path):
    angles = np.linspace(0, 1, 21)
    true = np.moveaxis([[np.cos(angles), -np.sin(angles)], [np.sin(angles), np.cos(angles)]], 2, 0)
    attenuations = np.resize([0, 6, 20], 21)
    factors = 0.03 * np.exp(2j * np.pi * rng.random(21)) * 10 ** (-attenuations / 20)
    more = {"attenuation_db": attenuations, "round": np.arange(21) // 3}
    path = write_frames(tmp_path / "f.csv", 1 + angles / 500, true * factors[:, None, None], **more)
    got = matrices_of(path, 2001)
    assert np.allclose(got[::100], got[0, 0, 0] * true, atol=1e-4)
    assert np.allclose(np.linalg.svd(got, compute_uv=False), 1, atol=1e-3)


@pytest.mark.parametrize(("later_rounds", "gain"), [([14, 15, 16], 0), ([4, 5, 6], 1)])
def test_rounds_that_were_not_heard_are_an_outage_but_a_pause_is_not(tmp_path, later_rounds, gain):
    times, eyes = np.array([0, 1, 2, 3, 14, 15, 16]) / 1e4, np.tile(np.eye(2) + 0j, (7, 1, 1))
    path = write_frames(tmp_path / "f.csv", times, eyes, round=[0, 1, 2, 3, *later_rounds])
    got = matrices_of(path, 1600)[:, 0, 0]
    assert np.allclose(got[400:1300], gain, atol=1e-5)
    assert np.allclose(got[:300], 1) and np.allclose(got[1400:], 1)


def test_the_block_and_the_command_replay_it_alike(rng, tmp_path):
    path = write_frames(tmp_path / "f.csv", [0, 0.002, 0.003], complex_normal(rng, 3, 2, 2))
    sent = arrays.transmit([bytes(2000)])
    wanted = arrays.channel(sent, trace=path)
    arrays.write(tmp_path / "sent.npy", sent)
    words = ["channel", str(tmp_path / "sent.npy"), "--trace", str(path), "--output"]
    assert main([*words, str(tmp_path / "got.npy")]) == 0
    assert np.allclose(arrays.read(tmp_path / "got.npy"), wanted, atol=1e-6)
    assert main([*words, str(path)]) == 2

    top, block, sinks = gr.top_block(), pmod3d.radio_channel(trace=path), []
    path.unlink()
    block.set_gain_db(0)
    for port in (0, 1):
        sinks.append(blocks.vector_sink_c())
        top.connect(blocks.vector_source_c(sent[:, port]), (block, port), sinks[port])
    top.run()
    assert np.allclose(np.column_stack([sink.data() for sink in sinks]), wanted, atol=1e-6)


@pytest.mark.parametrize(
    ("trace", "cause"),
    [
        (np.ones((5, 2, 2)), r"\(times, matrices\)"),
        (([0, 1], np.ones((2, 4))), r"\(n, 2, 2\), not .*\(2, 4\)"),
        (([], np.ones((0, 2, 2))), r"\(n, 2, 2\)"),
        (([0, 0], np.ones((2, 2, 2))), "later than the one before"),
        (([0, np.nan], np.ones((2, 2, 2))), "finite"),
        (([0], np.full((1, 2, 2), np.inf)), "finite"),
    ],
)
def test_bad_arrays_are_refused(trace, cause):
    with pytest.raises(ValueError, match=cause):
        pmod3d.radio_channel(trace=trace)


@pytest.mark.parametrize(
    ("times", "value", "cause"),
    [
        ([0, 2, 1], 1, "line 4: time_s"),
        ([0], np.nan, "line 2: hh_re"),
        ([], 1, "no frame"),
        ([0], 0, "zero"),
    ],
)
def test_bad_files_are_refused(tmp_path, times, value, cause):
    path = write_frames(tmp_path / "f.csv", times, np.full((len(times), 2, 2), value, complex))
    with pytest.raises(ValueError, match=f"f.csv: .*{cause}"):
        pmod3d.radio_channel(trace=path)
