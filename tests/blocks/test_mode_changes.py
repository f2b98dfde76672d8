"""`set_constellation` on a chain that runs."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, digital, gr, pmod3d
from gnuradio.pmod3d._native import scheduler
from gnuradio.pmod3d.blocks.streams import connect_dual

from tools.trials.flowgraphs import Run, post, source, started, wait_until
from tools.trials.messages import pdu
from tools.trials.symbols import play

C = pmod3d.constellation
OWN = C.from_angles([0.3, 1.2, 1.9, 2.8], [0, 2, 4, 1], 4, [0, 0.1, 0.2, 0.3])
POINTS = C.from_points([[1, 0], [1j, 2], [0, -1], [-2, 1j]])
# More bits, fewer, the same number in another mode, and the same mode in other packings.
MODES = [C(16, 8), C(2, 2), C(8, 4), C(4, 8), C(4, 8, "optimized"), C(4, 4, "coded"), OWN, POINTS]


def feed(items, data):
    data = np.asarray(data, np.uint8)
    while len(data):
        data = data[items.offer([data]) :]


def prbs():
    return digital.glfsr_source_b(20, True, 0, 1)


def into_meter(top, meter, splitter, demodulator):
    for port in (0, 1):
        top.connect((splitter, port), (meter, port))
        top.connect((demodulator, port), (meter, 2 + port))


@pytest.mark.parametrize("is_framed", [False, True])
@pytest.mark.parametrize("has_mappers", [False, True])
def test_no_order_of_the_setters_causes_an_error(rng, capfd, is_framed, has_mappers):
    c, top = C(4, 8), gr.top_block()
    splitter, joint = pmod3d.bit_splitter(c, False), pmod3d.joint_demodulator(c)
    meter, last = pmod3d.error_meter(c), pmod3d.modulator(c)
    others = [splitter, joint, last]
    if has_mappers:
        others[2:], last = (
            [pmod3d.poincare_mapper(c), pmod3d.psk_mapper(c)],
            pmod3d.stokes_to_jones(),
        )
        top.connect(splitter, others[2], last)
        connect_dual(top, splitter, others[3])
        top.connect(others[3], (last, 1))
    else:
        connect_dual(top, splitter, last)
    air = [pmod3d.framer(), pmod3d.radio_channel(snr_db=40, seed=0), pmod3d.synchronizer()]
    top.connect(prbs(), blocks.throttle(1, 2e7), splitter)
    connect_dual(top, last, *air * is_framed, joint)
    into_meter(top, meter, splitter, joint)

    def has_counted():
        figures = meter.figures()
        assert figures["bit_errors"] == figures["missed_symbols"] == 0
        return figures["symbols"] > 30_000

    with started(top):
        wait_until(has_counted)
        for c in MODES[:-1] if has_mappers else MODES:
            for block in rng.permutation([*others, meter]):
                block.set_constellation(c)
                moved = meter.nitems_read(2) + rng.integers(2) * 5000
                wait_until(lambda until=moved: meter.nitems_read(2) >= until)
            wait_until(has_counted)
            assert meter.figures()["throughput"] == c.bits_per_symbol()
    assert "ends here" not in "".join(capfd.readouterr())


def test_the_bits_come_through_a_change_of_mode_whole(rng):
    c, top, data = C(4, 8), gr.top_block(), rng.integers(256, size=(4, 10_007), dtype=np.uint8)
    items, got, llrs = scheduler.sample_feed(1, 1), blocks.vector_sink_b(), blocks.vector_sink_f()
    chain = [pmod3d.bit_splitter(c), pmod3d.modulator(c), pmod3d.cascade_demodulator(c)]
    merger, soft = pmod3d.bit_merger(c), pmod3d.soft_demodulator(c, 10)
    top.connect(items, chain[0])
    connect_dual(top, *chain, merger)
    connect_dual(top, chain[1], soft)
    top.connect(merger, got)
    top.connect(soft, llrs)
    top.start()
    for count, (chunk, c) in enumerate(zip(data, MODES, strict=False)):
        for block in [soft, merger, *reversed(chain)]:
            block.set_constellation(c)
        feed(items, chunk)
        wait_until(lambda count=count: len(got.data()) > count * data.shape[1] + 5000)
    items.close()
    top.wait()
    assert list(got.data()) == data.ravel().tolist()
    assert np.packbits(np.array(llrs.data()) > 0)[: data.size].tolist() == data.ravel().tolist()
    tags = [pmt.to_python(each.value)["mode"] for each in llrs.tags()]
    assert tags == ["16x8", "2x2", "8x4", "4x8"]


def test_a_change_within_a_byte_loses_no_bit_and_the_llrs_mark_it():
    c, top = C(16, 4), gr.top_block()
    labels, symbols = scheduler.sample_feed(2, 1), scheduler.sample_feed(2, 8)
    merger, soft = pmod3d.bit_merger(c), pmod3d.soft_demodulator(c, 10)
    got, llrs = blocks.vector_sink_b(), blocks.vector_sink_f()
    for items, block, sink in [(labels, merger, got), (symbols, soft, llrs)]:
        connect_dual(top, items, block)
        top.connect(block, sink)
    top.start()
    for items, block, zero in [(labels, merger, np.uint8(0)), (symbols, soft, np.complex64(0))]:
        wait_until(lambda items=items, zero=zero: items.offer([np.full(1, zero)] * 2))
        wait_until(lambda block=block: block.nitems_read(0) == 1)
        block.set_constellation(C(16, 4, "optimized"))
        wait_until(lambda items=items, zero=zero: items.offer([np.full(3, zero)] * 2))
        items.close()
    top.wait()
    assert len(got.data()) == 3 and [each.offset for each in llrs.tags()] == [6]


@pytest.mark.parametrize("c", MODES[:3], ids=C.mode)
def test_a_far_receiver_finds_the_bits_of_a_sender_that_has_changed(rng, c):
    data, top = rng.integers(256, size=60_000, dtype=np.uint8), gr.top_block()
    items, sinks = scheduler.sample_feed(1, 1), [blocks.vector_sink_c() for _ in "HV"]
    chain = [pmod3d.bit_splitter(C(4, 8)), pmod3d.modulator(C(4, 8)), pmod3d.framer()]
    top.connect(items, chain[0])
    for port, sink in enumerate(sinks):
        top.connect(*((block, port) for block in chain), sink)
    top.start()
    feed(items, data[:10_001])
    wait_until(lambda: chain[0].nitems_read(0) == 10_001)
    chain[0].set_constellation(c)
    feed(items, data[10_001:])
    items.close()
    top.wait()

    y = pmod3d.arrays.channel([sink.data() for sink in sinks], snr_db=35, seed=0)
    top, meter, splitter = gr.top_block(), pmod3d.error_meter(c), pmod3d.bit_splitter(c)
    synchronizer, joint = pmod3d.synchronizer(), pmod3d.joint_demodulator(c)
    top.connect(source(data), splitter)
    play(top, y.T, synchronizer)
    connect_dual(top, synchronizer, joint)
    into_meter(top, meter, splitter, joint)
    top.run()
    figures = meter.figures()
    assert figures["bit_errors"] == figures["missed_symbols"] == 0
    assert figures["symbols"] * c.bits_per_symbol() == pytest.approx(8 * 49_999, abs=300)


def test_a_block_that_is_set_before_the_start_begins_so_and_adds_no_tag():
    splitter = pmod3d.bit_splitter(C(2, 2))
    splitter.set_constellation(C(16, 16))
    done = Run(splitter, np.array([0xA7], np.uint8))
    assert ([each.tolist() for each in done.data], done.tags) == ([[10], [7]], [[], []])


def test_a_constellation_that_is_refused_changes_nothing():
    cascade = pmod3d.cascade_demodulator(C(2, 4))
    for bad in (POINTS, None):
        with pytest.raises(ValueError):
            cascade.set_constellation(bad)
    assert Run(cascade, *C(2, 4).points()[4:].T.astype(np.complex64)).data[0].tolist() == [1] * 4


def test_a_meter_that_is_changed_alone_counts_nothing_and_says_why():
    c, top = C(4, 8), gr.top_block()
    splitter, joint, meter = (
        pmod3d.bit_splitter(c),
        pmod3d.joint_demodulator(c),
        pmod3d.error_meter(c),
    )
    top.connect(blocks.null_source(1), splitter)
    connect_dual(top, splitter, pmod3d.modulator(c), joint)
    into_meter(top, meter, splitter, joint)
    with started(top):
        meter.set_constellation(C(2, 2))
        wait_until(lambda: "another constellation" in meter.figures().get("problem", ""))
    assert np.isnan(meter.figures()["ber"])


def test_the_link_follows_a_constellation_of_ones_own():
    top, got = gr.top_block(), blocks.message_debug()
    ends = pmod3d.transmitter(continuous=True), pmod3d.receiver()
    connect_dual(top, *ends)
    top.msg_connect(ends[1], "pdus", got, "store")
    with started(top):
        for count, c in enumerate([OWN, POINTS, OWN]):
            for end in ends:
                end.set_constellation(c)
            post(ends[0], "pdus", pdu(b"hello"))
            wait_until(lambda count=count: got.num_messages() > count)
    modes = [pmt.to_python(pmt.car(got.get_message(n)))["mode"] for n in range(3)]
    assert modes[0] == modes[2] == "4x4" != modes[1]


@pytest.mark.parametrize(
    ("packed", "data", "said"),
    [(True, [0, 1] * 3000, "to No"), (False, [1, 200], "to Yes"), (True, [0] * 6000, None)],
)
def test_the_splitter_names_packed_bytes(capfd, packed, data, said):
    Run(pmod3d.bit_splitter(C(4, 8), packed), np.array(data, np.uint8))
    log = "".join(capfd.readouterr())
    assert (log.count("Packed Bytes"), said in log) == (1, True) if said else log == ""


@pytest.mark.parametrize(("scale", "warnings"), [(0.1, 1), (0.5, 0), (0, 0)])
def test_the_framer_warns_once_of_symbols_far_too_weak(capfd, scale, warnings):
    Run(pmod3d.framer(), *np.full((2, 30_000), scale / np.sqrt(2), np.complex64))
    assert "".join(capfd.readouterr()).count("is 20 dB under") == warnings
