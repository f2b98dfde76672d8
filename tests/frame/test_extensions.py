"""Other schemes, a user's own points and test patterns, against docs/frame-format.md."""

import hashlib

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d._native import link
from gnuradio.pmod3d.analysis import scheme_points
from hypothesis import given
from hypothesis import strategies as st

from support import frame_spec, frame_spec2
from support.patterns import bursts, random_points
from tools.trials.air import delivered, with_offsets
from tools.trials.reference import ALL_MODES


def received(y, constellations=()):
    receiver = link.receiver(constellations=list(constellations))
    return receiver.process(*y) + receiver.finish()


def sent_as(format, packets):
    return np.hstack([link.modulator().modulate(format, packet) for packet in packets])


@pytest.mark.parametrize("scheme", frame_spec2.SCHEMES[1:])
def test_a_scheme_follows_the_specification(rng, scheme):
    packet, number = rng.bytes(70), frame_spec2.SCHEMES.index(scheme)
    extension = (2, 3 << 23 | 2 << 20 | number << 16)
    symbols = frame_spec2.extended_symbols(packet, scheme_points(scheme, 8, 4), [extension])
    format = link.format("8x4", code_rate="none", pilots="dense", scheme=scheme)
    assert np.allclose(sent_as(format, [packet]), frame_spec.shape(symbols), atol=1e-5)
    (frame,) = received(frame_spec.shape(symbols))
    assert (frame["packet"], frame["scheme"], frame["mode"]) == (packet, scheme, "8x4")


def test_own_points_follow_the_specification(rng):
    packet, points = rng.bytes(70), random_points(rng, 32)
    fingerprint = frame_spec2.fingerprint(points)
    symbols = frame_spec2.extended_symbols(packet, points, [(3, 5 << 23 | fingerprint)])
    format = link.format(3 * points, code_rate="none", pilots="dense")
    assert np.allclose(sent_as(format, [packet]), frame_spec.shape(symbols), atol=1e-5)
    assert format.packing() == f"custom-{fingerprint:05x}"


def test_a_pattern_follows_the_specification():
    sent = bursts("2x2, 4x8, 8x8", attenuations_db=[0, 6.25], frames=4, packet_size=21)
    extensions = [(1, 2 << 23 | 3 << 20), (4, 125 << 16 | 1 << 8 | 2)]
    extensions += [(5, 1 << 21 | 3), (6, 1 << 21 | 4)]
    packet = frame_spec2.pattern_packet(round=3, step=1, format=1, length=21)
    symbols = frame_spec2.extended_symbols(packet, pmod3d.constellation(4, 8).points(), extensions)
    assert np.allclose(sent[22], frame_spec.shape(symbols) * 10 ** (-6.25 / 20), atol=1e-5)
    # The generator's published first output for a seed of 0.
    assert frame_spec2.pattern_packet(0, 0, 0, 8).hex() == "e220a8397b1dcdaf"


def test_the_schemes_have_not_changed():
    """Stored recordings depend on them."""
    points = np.vstack([scheme_points(s, *m) for s in frame_spec2.SCHEMES[1:] for m in ALL_MODES])
    steps = np.floor(points.view(float) * 1e4 + 0.37).astype("<i4")
    assert hashlib.sha256(steps).hexdigest()[:16] == "c692723a925eafd9"


@pytest.mark.parametrize("scheme", frame_spec2.SCHEMES[1:])
@pytest.mark.parametrize(("code_rate", "pilots"), [("none", "dense"), ("2/3", "sparse")])
def test_every_scheme_works_near_its_limit_between_two_radios(rng, scheme, code_rate, pilots):
    points, packets = scheme_points(scheme, 4, 8), [rng.bytes(500) for _ in range(10)]
    if code_rate == "none":
        snr_db = pmod3d.analysis.required_snr(points, 1e-7) + 0.5
    else:
        snr_db = pmod3d.analysis.gmi_threshold(points, code_rate) + 2.5
    format = link.format("4x8", code_rate=code_rate, pilots=pilots, scheme=scheme)
    frames = received(with_offsets(rng, snr_db)(sent_as(format, packets), rng))
    assert delivered(frames) == packets
    assert np.mean([frame["snr_db"] for frame in frames]) == pytest.approx(snr_db, abs=0.5)


@given(st.integers(1, 8), st.integers(0, 1000))
def test_the_receiver_picks_the_right_points_though_they_were_rounded(bits, seed):
    rng = np.random.default_rng(seed)
    points, *others = (random_points(rng, 1 << bits) for _ in range(4))
    known = [*others, points[::-1], points.conj(), points.round(4)]
    known = list(map(pmod3d.constellation.from_points, known))
    x = sent_as(link.format(points, code_rate="1/2"), [b"mine"])
    assert delivered(received(x, known)) == [b"mine"]
    assert received(x, known[:-1]) == []


def test_the_points_of_a_shipped_scheme_need_not_be_given():
    x = sent_as(link.format(scheme_points("lam", 8, 8)), [b"known"])
    assert delivered(received(x)) == [b"known"]
