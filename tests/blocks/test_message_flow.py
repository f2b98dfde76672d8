"""Packets between blocks: none is lost at the end, none gives orders, and a queue shows."""

import pmt
import pytest
from gnuradio import blocks, gr, pdu, pmod3d

from tools.trials.air import Air, transmit
from tools.trials.flowgraphs import post, started, wait_until
from tools.trials.symbols import play


def packet(size=1000, metadata=pmt.PMT_NIL):
    return pmt.cons(metadata, pmt.make_u8vector(size, 7))


@pytest.mark.parametrize("through_another_block", [False, True])
def test_no_packet_vanishes_behind_a_slow_stock_block(rng, through_another_block):
    packets = [rng.bytes(1000) for _ in range(150)]
    top, receiver, sink = gr.top_block(), pmod3d.receiver(), blocks.vector_sink_b()
    play(top, Air(20)(transmit(packets), rng), receiver)
    stream, between = pdu.pdu_to_tagged_stream(gr.types.byte_t), pdu.pdu_remove(pmt.intern("evm"))
    if through_another_block:
        top.msg_connect(receiver, "pdus", between, "pdus")
    top.msg_connect(between if through_another_block else receiver, "pdus", stream, "pdus")
    top.connect(stream, blocks.throttle(1, 100e3), sink)
    top.run()
    assert bytes(sink.data()) == b"".join(packets)


def test_packets_that_a_finished_reader_leaves_are_counted(rng, capfd):
    top, receiver = gr.top_block(), pmod3d.receiver()
    play(top, Air(20)(transmit([rng.bytes(1000)] * 300), rng), receiver)
    stream = pdu.pdu_to_tagged_stream(gr.types.byte_t)
    top.msg_connect(receiver, "pdus", stream, "pdus")
    top.connect(stream, blocks.head(1, 1000), blocks.null_sink(1))
    top.run()
    left = stream.nmsgs(pmt.intern("pdus"))
    assert left > 100
    assert f"{left} packets are lost" in "".join(capfd.readouterr())


def sent_again(transmitter, message):
    top, receiver, got = gr.top_block(), pmod3d.receiver(), blocks.message_debug()
    for port in (0, 1):
        top.connect((transmitter, port), (receiver, port))
    top.msg_connect(receiver, "pdus", got, "store")
    with started(top):
        post(transmitter, "pdus", message)
        wait_until(got.num_messages)
    return got.get_message(0)


@pytest.mark.parametrize(("wish", "mode"), [(None, "2x2"), ("16x8", "16x8")])
def test_a_relay_keeps_its_format_unless_the_metadata_is_changed(wish, mode):
    metadata = pmt.car(sent_again(pmod3d.transmitter("4x8", code_rate="3/4"), packet()))
    if wish:
        metadata = pmt.dict_add(metadata, pmt.intern("mode"), pmt.intern(wish))
    relayed = sent_again(pmod3d.transmitter("2x2", code_rate="1/2"), packet(metadata=metadata))
    figures = pmt.to_python(pmt.car(relayed))
    assert (figures["mode"], figures["code_rate"]) == (mode, "1/2")


@pytest.mark.parametrize(("count", "warnings"), [(100, 0), (2000, 1)])
def test_a_transmitters_backlog_shows_and_a_long_one_is_warned_of(capfd, count, warnings):
    top, transmitter = gr.top_block(), pmod3d.transmitter()
    top.connect((transmitter, 0), blocks.throttle(8, 1e5), blocks.null_sink(8))
    top.connect((transmitter, 1), blocks.null_sink(8))
    for _ in range(count):
        post(transmitter, "pdus", packet())
    assert transmitter.backlog() == count
    with started(top):
        wait_until(lambda: transmitter.backlog() <= count - 3)
    assert count - 90 < transmitter.backlog() <= count - 3
    assert "".join(capfd.readouterr()).count("packets wait to be sent") == warnings
