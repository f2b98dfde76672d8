import gc
import weakref
from pathlib import Path

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d import _native
from gnuradio.pmod3d.blocks.streams import connect_dual

from tools.trials import reference
from tools.trials.air import Air, transmit
from tools.trials.flowgraphs import Run, post, source, started, tag, wait_until
from tools.trials.messages import pdu, stored


class Link(gr.top_block):
    """Runs while in a `with`."""

    def __init__(self, *middle, sample_rate=1e6, **options):
        super().__init__()
        self.tx = pmod3d.transmitter(sample_rate=sample_rate, **options)
        self.rx = pmod3d.receiver(sample_rate=sample_rate)
        self.sink = blocks.message_debug()
        connect_dual(self, self.tx, *middle, self.rx)
        self.msg_connect(self.rx, "pdus", self.sink, "store")

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *error):
        self.stop()
        self.wait()

    def exchange(self, packet, **metadata):
        before = self.sink.num_messages()
        post(self.tx, "pdus", pdu(packet, **metadata))
        wait_until(lambda: self.sink.num_messages() > before)
        figures, data = stored(self.sink)[-1]
        assert bytes(data) == packet
        return figures


@pytest.mark.parametrize("sample_rate", [1e6, 1.05e6, 16e6])
def test_a_lone_pdu_comes_out(rng, sample_rate):
    channel = pmod3d.radio_channel(
        sample_rate=sample_rate, snr_db=20, cfo_hz=9e3, clock_ppm=-100, skew=0.5, seed=0
    )
    with Link(channel, sample_rate=sample_rate) as link:
        for size in (1, 16384, 1000):
            figures = link.exchange(rng.bytes(size))
    assert figures["snr_db"] == pytest.approx(20, abs=0.7)
    assert figures["cfo_hz"] == pytest.approx(9e3, abs=10)
    assert figures["channel"].shape == (4,)
    assert {"xpd_db", "pdl_db", "evm", "position", "mode", "packing", "code_rate"} <= set(figures)
    assert link.rx.counts()["frames_ok"] == 3


def test_a_continuous_stream_carries_pdus_too():
    with Link(continuous=True) as link:
        wait_until(lambda: link.tx.nitems_written(0) > 5000)
        assert link.exchange(b"late")["position"] > 5000


def test_the_format_changes_by_metadata_setter_and_feedback():
    channel = pmod3d.radio_channel(snr_db=9, seed=0)
    link = Link(channel, mode="2x2", code_rate="1/2")
    advice = blocks.message_debug()
    link.msg_connect(link.rx, "mode", link.tx, "mode")
    link.msg_connect(link.rx, "mode", advice, "store")
    with link:
        assert link.exchange(bytes(500), mode="2x1")["mode"] == "2x1"
        wait_until(lambda: link.exchange(bytes(500))["mode"] != "2x2")
        channel.set_snr_db(30)
        wait_until(lambda: link.exchange(bytes(500))["mode"] in ("16x16", "32x8"))
    assert stored(advice)[-1]["code_rate"] == "5/6"
    with Link() as link:
        link.tx.set_mode("8x4")
        link.tx.set_packing("optimized")
        link.tx.set_code_rate("none")
        figures = link.exchange(b"set")
    assert [figures[key] for key in ("mode", "packing", "code_rate")] == [
        "8x4",
        "optimized",
        "none",
    ]


def test_a_choice_by_snr_goes_by_each_packets_length_until_a_format_is_set():
    def names(figures):
        return figures["mode"], figures["code_rate"]

    def fastest(snr_db, length):
        format = _native.link.fastest_modcod(snr_db, length)
        return format.mode(), format.code_rate()

    with Link(for_snr=9.6) as link:
        assert names(link.exchange(bytes(8000))) == fastest(9.6, 8000)
        assert names(link.exchange(bytes(50))) == fastest(9.6, 50) != fastest(9.6, 8000)
        assert names(link.exchange(bytes(50), for_snr=4)) == fastest(4, 50)
        link.tx.set_for_snr(13)
        link.tx.set_pilots("dense")
        figures = link.exchange(bytes(50))
        assert (names(figures), figures["pilots"]) == (fastest(13, 50), "dense")
        assert names(link.exchange(bytes(50), code_rate="1/2")) == (fastest(13, 1000)[0], "1/2")
        assert names(link.exchange(bytes(50), for_snr=4, mode="2x2")) == fastest(4, 50)
        assert names(link.exchange(bytes(50), mode="2x2", for_snr=4)) == fastest(4, 50)
        link.tx.set_for_snr(None)
        assert names(link.exchange(bytes(50))) == ("4x8", "3/4")


def test_setters_may_pass_through_a_mode_that_the_packing_lacks(capfd):
    with Link() as link:
        link.tx.set_packing("coded")
        assert link.exchange(b"not lost")["packing"] == "paper"
        link.tx.set_mode("8x4")
        assert link.exchange(b"new")["packing"] == "coded"
    assert "4x8 has no coded packing" in "".join(capfd.readouterr())


@pytest.mark.parametrize("sample_rate", [1e5, 1e6, 4e6, 30e6])
@pytest.mark.parametrize("own_size", [None, 1 << 18])
def test_the_backlog_is_milliseconds_unless_the_user_sizes_it(sample_rate, own_size):
    top = gr.top_block()
    tx = pmod3d.transmitter(symbol_rate=sample_rate / 2, sample_rate=sample_rate)
    if own_size:
        tx.set_min_output_buffer(own_size)
    top.connect(pmod3d.file_packet_source(__file__, repeat=True), tx)
    for port in (0, 1):
        # It waits for ever for its second input.
        stuck = blocks.add_cc()
        top.connect((tx, port), stuck, blocks.null_sink(8))
        top.connect((idle := pmod3d.transmitter(), 0), (stuck, 1))
        top.connect((idle, 1), blocks.null_sink(8))
    low, high = (own_size - 1, own_size) if own_size else (0.002 * sample_rate, 0.006 * sample_rate)
    with started(top):
        # Nothing is read, so what it has written when it can write no more is its buffer's size.
        wait_until(lambda: tx.nitems_written(0) >= low and not _native.scheduler.has_room(tx))
        assert tx.nitems_written(0) <= high


def test_bad_messages_are_logged_and_skipped(capfd):
    with Link() as link:
        for bad in (pmt.intern("text"), pdu(b""), pdu(bytes(16385)), pdu(b"x", mode="3x3")):
            post(link.tx, "pdus", bad)
        post(link.tx, "mode", pmt.to_pmt({"mode": "2x2", "code_rate": "7/9"}))
        assert link.exchange(b"good")["mode"] == "4x8"
        assert link.sink.num_messages() == 1
    logged = "".join(capfd.readouterr())
    assert all(cause in logged for cause in ("not a PDU", "not 0", "not 16385", "3x3", "7/9"))


@pytest.mark.parametrize("chunk", [97, None])
def test_tagged_bytes_become_tagged_bursts(rng, capfd, chunk):
    data = np.frombuffer(rng.bytes(60), np.uint8)
    lengths = [tag(0, "packet_len", 10), tag(15, "packet_len", 30), tag(45, "packet_len", 99)]
    got = Run(pmod3d.transmitter(), data, tags=[lengths], chunk=chunk)
    bursts = [transmit([data[part].tobytes()]) for part in np.s_[:10, 15:45, 45:]]
    assert np.array_equal(got.data, np.hstack(bursts))
    edges = np.cumsum([0] + [burst.shape[1] for burst in bursts])
    marks = sorted([(n, "tx_sob") for n in edges[:-1]] + [(n - 1, "tx_eob") for n in edges[1:]])
    assert got.tags == [marks, marks]
    assert "bytes dropped from index 10" in "".join(capfd.readouterr())


def test_a_recording_ends_with_its_last_frame_and_symbols_are_shown(rng):
    y = Air(30, xpd_db=9, cfo=0.01)(transmit([b"first", rng.bytes(900)])[:, :-32], rng)
    top, rx = gr.top_block(), pmod3d.receiver()
    sinks = {port: blocks.message_debug() for port in ("pdus", "symbols")}
    for port, (name, sink) in enumerate(sinks.items()):
        top.connect(source(y[port]), (rx, port))
        top.msg_connect(rx, name, sink, "store")
    top.run()
    assert [len(data) for _, data in stored(sinks["pdus"])] == [5, 900]
    shown = stored(sinks["symbols"])[1][1].reshape(512, 2).T
    assert (
        reference.distances(pmod3d.constellation(4, 8).points(), np.eye(2), shown).min(1).max()
        < 0.03
    )


def test_a_file_crosses_the_blocks_and_a_recording(tmp_path, rng):
    (tmp_path / "sent").write_bytes(rng.bytes(25_500))
    top, tx = gr.top_block(), pmod3d.transmitter()
    packets, recorder = (
        pmod3d.file_packet_source(tmp_path / "sent"),
        pmod3d.sigmf_sink(tmp_path / "air", 1e6),
    )
    top.connect(packets, tx)
    connect_dual(top, tx, recorder)
    top.run()

    top, rx = gr.top_block(), pmod3d.receiver()
    player, file = (
        pmod3d.sigmf_source(tmp_path / "air.sigmf-meta"),
        pmod3d.file_packet_sink(tmp_path / "got"),
    )
    connect_dual(top, player, rx)
    top.msg_connect(rx, "pdus", file, "pdus")
    top.run()
    assert (player.sample_rate(), file.complete(), file.missing()) == (1e6, True, [])
    assert (tmp_path / "got").read_bytes() == (tmp_path / "sent").read_bytes()


def test_python_blocks_live_as_long_as_their_flowgraph(tmp_path):
    top, tx, rx = gr.top_block(), pmod3d.transmitter(), pmod3d.receiver()
    packets = pmod3d.file_packet_source(__file__)
    watched = weakref.ref(packets)
    top.connect(packets, tx)
    del packets
    connect_dual(top, tx, rx)
    top.msg_connect(rx, "pdus", pmod3d.file_packet_sink(tmp_path / "got"), "pdus")
    gc.collect()
    top.run()
    assert (tmp_path / "got").read_bytes() == Path(__file__).read_bytes()
    del top
    pmod3d.file_packet_sink(tmp_path / "other")
    gc.collect()
    assert watched() is None


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: pmod3d.transmitter("4by8"), "LxN"),
        (lambda: pmod3d.transmitter(code_rate="0.95"), "code_rate"),
        (lambda: pmod3d.transmitter(sample_rate=600e3), "1.2 samples per symbol"),
        (lambda: pmod3d.transmitter("4x8", "coded"), "4x8 has no coded packing"),
        (lambda: pmod3d.transmitter(scheme="lam").set_for_snr(9), "cannot take `scheme` lam"),
        (lambda: pmod3d.transmitter([[1, 0], [0, 1]], for_snr=9), "cannot take a `constellation`"),
        (lambda: pmod3d.transmitter(pilots="few"), "'dense' or 'sparse'"),
        (lambda: pmod3d.transmitter(for_snr=-2), "the least is"),
        (lambda: pmod3d.transmitter().set_for_snr(np.nan), "SNR of NaN"),
        (lambda: pmod3d.receiver(target_loss=1), "target_loss"),
        (lambda: pmod3d.receiver().set_target_loss(0), "target_loss"),
        (lambda: pmod3d.receiver(symbol_rate=np.nan), "symbol_rate"),
        (lambda: pmod3d.receiver(demodulator="best"), "joint"),
        (lambda: pmod3d.radio_channel(skew=np.nan), "skew"),
        (lambda: pmod3d.radio_channel(mixing=[1, 0]), "2x2"),
        (lambda: pmod3d.file_packet_source(__file__, 0), "packet size"),
        (lambda: pmod3d.sigmf_sink("name", np.nan), "sample_rate"),
    ],
)
def test_bad_arguments_are_named(attempt, cause):
    with pytest.raises(ValueError, match=cause):
        attempt()


def send_times(tags):
    return [(t.offset, pmt.to_python(t.value)) for t in tags if str(t.key) == "tx_time"]


@pytest.mark.parametrize(
    "when",
    [
        pmt.make_tuple(pmt.from_uint64(1_700_000_000), pmt.from_double(0.25)),
        pmt.cons(pmt.from_long(1_699_999_999), pmt.from_double(1.25)),
        pmt.from_double(1_700_000_000.25),
    ],
    ids=["tuple", "pair", "seconds"],
)
def test_a_packets_tx_time_marks_its_burst(when, capfd):
    top, tx, sink = gr.top_block(), pmod3d.transmitter(), blocks.vector_sink_c()
    top.connect(tx, sink)
    top.connect((tx, 1), blocks.null_sink(8))
    length = transmit([b"x"]).shape[1]
    timed = pmt.cons(pmt.dict_add(pmt.make_dict(), pmt.intern("tx_time"), when), pmt.cdr(pdu(b"x")))
    with started(top):
        for message in (pdu(b"x"), pdu(b"x", tx_time=-1.0), timed, pdu(b"x")):
            post(tx, "pdus", message)
        wait_until(lambda: len(sink.data()) == 3 * length)
    assert send_times(sink.tags()) == [(length, (1_700_000_000, 0.25))]
    assert "tx_time must be a finite time" in "".join(capfd.readouterr())


def test_a_tx_time_tag_on_the_bytes_marks_its_burst():
    tags = [tag(0, "packet_len", 4), tag(4, "packet_len", 4), tag(4, "tx_time", (3, 0.5))]
    got = Run(pmod3d.transmitter(), np.zeros(8, np.uint8), tags=[tags])
    assert [n for n, key in got.tags[0] if key == "tx_time"] == [len(got.data[0]) // 2]
