"""Any constellation through the link's blocks and the paper's chain."""

import pickle

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d import kernels
from gnuradio.pmod3d.blocks.streams import connect_dual

from support.patterns import random_points
from tools.trials import reference
from tools.trials.flowgraphs import Run, post, started, wait_until

ANGLES = pmod3d.constellation.from_angles([0.2, 1.7, 1.9, 2.1], [0, 0, 2, 4], 4, [0, 0.3, 0, 1])


def cross(tx, rx, changes):
    """The figures of a packet that is sent after each change."""
    top, got = gr.top_block(), blocks.message_debug()
    connect_dual(top, tx, pmod3d.radio_channel(snr_db=30, mixing="random", seed=0), rx)
    top.msg_connect(rx, "pdus", got, "store")
    top.msg_connect(rx, "mode", tx, "mode")
    with started(top):
        for count, change in enumerate(changes, 1):
            metadata = pmt.to_pmt(change() or {})
            post(tx, "pdus", pmt.cons(metadata, pmt.init_u8vector(3, [1, 2, 3])))
            wait_until(lambda n=count: got.num_messages() + rx.counts()["frames_unknown"] == n)
    return [pmt.to_python(pmt.car(got.get_message(n))) for n in range(got.num_messages())]


@pytest.mark.parametrize("demodulator", ["joint", "cascade"])
def test_the_constellation_can_change_from_packet_to_packet(rng, demodulator):
    points = random_points(rng, 8)
    tx = pmod3d.transmitter(ANGLES)
    rx = pmod3d.receiver(demodulator=demodulator, constellations=[points, ANGLES])
    changes = [lambda: None, lambda: None, lambda: tx.set_mode(points)]
    changes += [lambda: {"scheme": "lam", "mode": "2x8"}, lambda: tx.set_scheme("dual-psk")]
    changes += [lambda: tx.set_mode(pmod3d.constellation("8x4", "coded"))]
    got = [(each["scheme"], each["mode"]) for each in cross(tx, rx, changes)]
    assert got == [
        ("custom", "4x4"),
        ("custom", "4x4"),
        ("custom", "8x1"),
        ("lam", "2x8"),
        ("dual-psk", "8x1"),
        ("3d-pmod", "8x4"),
    ]
    assert rx.lacking_constellations() == []


def test_a_receiver_that_lacks_the_points_names_them():
    tx, rx = pmod3d.transmitter(ANGLES), pmod3d.receiver()
    (frame,) = cross(tx, rx, [lambda: None, lambda: tx.set_mode("4x8")])
    name = pmod3d._native.link.format(ANGLES).packing()
    assert (frame["mode"], rx.lacking_constellations()) == ("4x8", [f"{name} (4x4)"])


def test_points_go_through_the_papers_chain(rng):
    points = np.vstack([random_points(rng, 14), [0, 0], [0, -1j]])
    c = pickle.loads(pickle.dumps(pmod3d.constellation.from_points(5 * points)))
    points /= np.sqrt(2 * np.mean(abs(points) ** 2))
    assert np.allclose(c.points(), points) and not c.has_states()
    assert np.allclose(c.stokes(), reference.stokes(*points.T))

    labels = np.arange(16, dtype=np.uint8)
    (stokes,) = Run(pmod3d.poincare_mapper(c), labels).data
    (phasors,) = Run(pmod3d.psk_mapper(c), labels, 0 * labels).data
    assert np.allclose(np.transpose(kernels.stokes_to_jones(stokes, phasors)), points, atol=1e-3)
    _, y = reference.received(rng, points, np.eye(2), 10, 2000)
    nearest = reference.distances(points, np.eye(2), y).argmin(1)
    assert np.array_equal(kernels.joint_demodulate(c, *y)[0], nearest)
    with pytest.raises(ValueError, match="needs states and phases"):
        pmod3d.cascade_demodulator(c)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (np.ones((3, 2)), "a power of two, not 3"),
        (np.ones((4, 2)), "same point"),
        (np.zeros((2, 2)), "same point"),
        ([[1, 0], [np.nan, 1]], "each point must be"),
        (np.ones((4, 3)), r"\(M, 2\) array"),
        (None, r"\(M, 2\) array"),
    ],
)
def test_bad_points_are_refused(given, cause):
    with pytest.raises(ValueError, match=cause):
        pmod3d.transmitter(given)
    with pytest.raises(ValueError, match=cause):
        pmod3d.receiver(constellations=[given])
