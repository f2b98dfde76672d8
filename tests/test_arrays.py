"""The link and the sweeps as functions give what the blocks and the commands give."""

import csv

import numpy as np
import pytest
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d import arrays
from matplotlib.figure import Figure

from tools.trials.air import Air
from tools.trials.flowgraphs import Run, command, source, tag


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"for_snr": 9, "pilots": "dense"},
        {"mode": "8x8", "scheme": "lam", "roll_off": 0.2, "sample_rate": 1.7e6},
    ],
)
def test_the_samples_are_those_of_the_blocks(rng, settings):
    packet = rng.bytes(300)
    top, sender = gr.top_block(), pmod3d.transmitter(**settings)
    sinks = [blocks.vector_sink_c() for _ in "hv"]
    top.connect(source(np.frombuffer(packet, np.uint8), [tag(0, "packet_len", 300)]), sender)
    for port, sink in enumerate(sinks):
        top.connect((sender, port), sink)
    top.run()
    x = arrays.transmit([packet], **settings)
    assert x.dtype == np.complex64 and np.array_equal(x.T, [sink.data() for sink in sinks])
    air = {"snr_db": 12, "cfo_hz": 9e3, "mixing": "random", "seed": 3}
    assert np.allclose(
        arrays.channel(x, **air).T, Run(pmod3d.radio_channel(**air), *x.T).data, atol=1e-4
    )


def test_a_frame_that_is_mended_later_comes_once(rng):
    packets = [rng.bytes(500) for _ in range(20)]
    y = Air(15, cfo=0.02)(arrays.transmit(packets).T, rng)
    frames = arrays.receive(
        y + 2 * np.exp(0.3j * np.arange(y.shape[1])) * (np.arange(y.shape[1]) > 20_500)
    )
    assert len(frames) <= 20 and np.all(np.diff([frame.position for frame in frames]) > 2000)
    assert [frame.data for frame in frames[-10:]] == packets[-10:]
    assert frames[0].cfo_hz == pytest.approx(10e3, abs=100)


def test_points_that_the_receiver_lacks_are_named(rng):
    points = rng.standard_normal((8, 4)).view(complex)
    x = arrays.transmit([b"own"], points)
    with pytest.warns(UserWarning, match="own constellation custom-"):
        assert arrays.receive(x) == []
    assert arrays.receive(x, constellations=[points])[0].data == b"own"


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: arrays.transmit(b"bare"), "a list of bytes"),
        (lambda: arrays.transmit([5]), "must be bytes"),
        (lambda: arrays.transmit(np.ones(3, np.uint8)), "must be a list of bytes"),
        (lambda: arrays.transmit([np.arange(4)]), "not int64"),
        (lambda: arrays.receive(np.ones(9, complex)), r"shape \(n, 2\)"),
        (lambda: arrays.channel(np.ones((9, 2))), "must be complex"),
        (lambda: pmod3d.ber(snr_db=5, ebn0_db=5), "not both"),
        (lambda: pmod3d.ber(snr_db="ten"), "snr_db must be one or more numbers"),
        (lambda: pmod3d.ber(receiver="best"), "receiver must be one or more of joint"),
        (lambda: pmod3d.ber(snr=5), "snr"),
    ],
)
def test_bad_arguments_are_named(call, cause):
    with pytest.raises((TypeError, ValueError), match=cause):
        call()


def test_a_sweep_has_the_counts_of_the_command_and_draws_on_given_axes(tmp_path):
    rows = pmod3d.ber(
        ["2x4", "4x8"], np.arange(6, 11, 2), rician_k_db=10, output=tmp_path / "a.csv"
    )
    command(
        "ber", "--mode", "2x4", "4x8", "--snr", "6:10:2", "--rician-k", 10, "-o", tmp_path / "b.csv"
    )
    assert (tmp_path / "a.csv").read_text() == (tmp_path / "b.csv").read_text()
    with open(tmp_path / "b.csv") as file:
        assert [int(row["bit_errors"]) for row in csv.DictReader(file)] == [
            row["bit_errors"] for row in rows
        ]
    axes = Figure().subplots()
    assert rows.plot(axes) is axes
    assert list(axes.lines[0].get_ydata()) == pytest.approx(
        [row["ber"] for row in rows[:3]], rel=1e-5
    )


def test_a_mode_gives_a_file_of_states_its_phases(tmp_path):
    (tmp_path / "own.csv").write_text("theta,phi\n0,0\n3,0\n")
    rows = pmod3d.ber(["2x4", "4x8"], 5, constellation=tmp_path / "own.csv")
    assert [(row["scheme"], row["mode"]) for row in rows] == [("3d-pmod", "4x8"), ("custom", "2x4")]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("table", "mode"),
    [
        ([[1, 0, 0], [-1, 0, 0]], "2x4"),
        (np.array([[1, 0, 0, 1], [1, 0, 0, -1]]), "2x4"),
        ([[1, 0], [-1, 0], [0, 1], [0, -1]], "4x1"),
        (pmod3d.constellation(2, 4).points(), "8x1"),
    ],
)
def test_an_array_is_read_as_a_file_would_be(table, mode):
    own = pmod3d.ber("2x4", 5, constellation=table)[-1]
    assert (own["scheme"], own["mode"]) == ("custom", mode)
    assert own.get("constellation_file") != "the array"
    c = pmod3d.read_constellation(table, N=4 if mode == "2x4" else None)
    (frame,) = arrays.receive(arrays.transmit([b"hello"], c), constellations=[c])
    assert (frame.data, frame.mode, frame.packing) == (b"hello", mode, own["packing"])


def test_states_are_never_taken_for_points():
    angles = [[0.1, 0], [1.9, 0], [1.9, 2.1], [1.9, 4.2]]
    with pytest.raises(ValueError, match="could be H and V, or theta and phi"):
        pmod3d.ber(snr_db=5, constellation=angles)
    jones_vectors = pmod3d.constellation(4, 1).points()
    with pytest.raises(ValueError, match="it is 4x1 and cannot be 4x8"):
        pmod3d.ber("4x8", 5, constellation=jones_vectors)


def test_a_scheme_that_is_named_beside_own_points_is_simulated_too():
    own = pmod3d.constellation(4, 1).points()
    rows = pmod3d.ber(snr_db=5, constellation=own, scheme="lam")
    assert [row["scheme"] for row in rows] == ["lam", "custom"]


def test_without_frames_a_warning_says_what_was_seen(rng):
    with pytest.warns(UserWarning, match="seems to have 4 samples per symbol"):
        assert arrays.receive(arrays.transmit([rng.bytes(1000)] * 5, sample_rate=2e6)) == []
