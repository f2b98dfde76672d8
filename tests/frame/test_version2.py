import hashlib
from pathlib import Path

import numpy as np
import pytest
from gnuradio.pmod3d._native import link
from hypothesis import given
from hypothesis import strategies as st

from support import frame_spec, frame_spec2
from tools.trials.air import delivered, receive, transmit, with_offsets
from tools.trials.flowgraphs import command

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("size", "mode", "code_rate", "packing", "pilots"),
    [
        (1, (4, 4), "1/4", "coded", "sparse"),
        (3, (64, 4), "9/10", "coded", "dense"),
        (90, (8, 4), "none", "coded", "sparse"),
        (1000, (16, 4), "77/120", "coded", "sparse"),
        (4221, (32, 4), "3/4", "coded", "dense"),
        (300, (4, 8), "3/4", "paper", "sparse"),
        (200, (256, 1), "3/5", "optimized", "dense"),
    ],
)
def test_the_transmitter_follows_the_specification(rng, size, mode, code_rate, packing, pilots):
    packet = rng.bytes(size)
    wanted = frame_spec.shape(frame_spec2.symbols(packet, mode, code_rate, packing, pilots))
    sent = transmit([packet], "{}x{}".format(*mode), code_rate, packing, pilots)
    assert np.allclose(sent, wanted, atol=1e-5)
    (frame,) = receive(wanted)
    assert (frame["packet"], frame["frame_version"], frame["pilots"]) == (packet, 2, pilots)


@pytest.mark.parametrize("pilots", ["auto", "dense"])
@pytest.mark.parametrize("code_rate", [*frame_spec.RATES, "2/4"])
def test_what_version_1_can_carry_is_sent_as_version_1(code_rate, pilots):
    wanted = frame_spec.symbols(b"old", (8, 4), code_rate.replace("2/4", "1/2"), "optimized")
    sent = transmit([b"old"], "8x4", code_rate, "optimized", pilots)
    assert np.allclose(sent, frame_spec.shape(wanted), atol=1e-5)


def test_every_rate_and_both_versions_come_in_any_mix(rng):
    formats = [("4x8", "3/4", "paper", "auto"), ("2x2", "1/3", "paper", "auto")] * 10
    for parts in range(30, 109):
        mode, pilots = f"{4 << parts % 5}x4", ["sparse", "dense"][parts % 2]
        formats.append((mode, link.code_rate(f"{parts}/120").name, "coded", pilots))
    formats = [formats[i] for i in rng.permutation(len(formats))]
    packets = [rng.bytes(rng.integers(1, 600)) for _ in formats]
    x = np.hstack([transmit([p], *f) for p, f in zip(packets, formats, strict=True)])
    frames = receive(with_offsets(rng, 22)(x, rng))
    assert delivered(frames) == packets
    got = [(f["mode"], f["code_rate"], f["packing"]) for f in frames]
    assert got == [f[:3] for f in formats]


@pytest.mark.parametrize(
    "words",
    [
        "300f0000",  # version 3
        "228f0000",  # a sixth coded packing
        "204f0000",  # a third pilot pattern
        "20074000",  # rate 29/120
        "201b4000",  # rate 109/120
        "278f0000",  # the constellation is in an extension, and there is none
        "2f8f000071300000",  # an extension of another type
        "2f8f0000213b0000",  # an eleventh scheme
        "2f8f000021300000",  # 3d-pmod as another scheme
        "280f000040000000",  # a third of a pattern's mark
        "280f0000480001005800000060000000",  # the second format of one
        "2f8f000011300001",  # its spare bits are set
        "2f8f00001930000020000000",  # a known extension, and then another
        "2faf000011300000",  # version 1 could carry it
        "2f8f0000" + "28000000" * 7,  # no end
    ],
)
def test_headers_of_the_future_are_counted_as_unknown(words):
    receiver = link.receiver()
    strange = frame_spec.shape(frame_spec.training(bytes.fromhex(words)))
    assert delivered(receiver.process(*np.hstack([strange, transmit([b"next"])]))) == [b"next"]
    assert receiver.counts()["frames_unknown"] == 1


def test_a_frame_cut_in_its_extension_does_not_hide_the_next():
    cut, whole = transmit([bytes(50)], pilots="sparse"), transmit([b"a", b"b"], pilots="sparse")
    for end in range(380, 700, 7):
        assert delivered(receive(np.hstack([cut[:, :end], whole])))[-2:] == [b"a", b"b"], end


@given(st.lists(st.integers(0, 5000), max_size=12))
def test_results_do_not_depend_on_how_the_stream_is_cut(cuts):
    rng = np.random.default_rng(1)
    y = with_offsets(rng, 9)(transmit([rng.bytes(100) for _ in range(4)], code_rate="3/5"), rng)
    receiver = link.receiver()
    frames = [f for part in np.split(y, sorted(cuts), axis=1) for f in receiver.process(*part)]
    assert frames == receive(y)
    assert len(frames) == 4


def test_released_tables_have_not_changed():
    """Stored recordings depend on them. A better table needs a new name."""
    tables = b"".join(
        (ROOT / "data" / name).read_bytes() for name in ("coded.csv", "nested_ldpc.csv")
    )
    assert hashlib.sha256(tables).hexdigest()[:16] == "f4fa8b0ce7893a75"


def test_a_recording_of_version_2_still_opens():
    done = command("rx", ROOT / "tests/data/version2.sigmf-meta", "--output", "-")
    assert done.stdout == bytes(range(250))
