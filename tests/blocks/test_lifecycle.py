"""Every block in a flowgraph that is locked, changed, stopped and started again."""

import os
import threading

import numpy as np
import pytest
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d.blocks.streams import connect_dual

import stages
from tools.trials.air import transmit
from tools.trials.flowgraphs import post, source, started, tag, wait_until
from tools.trials.messages import pdu, stored
from tools.trials.symbols import framed

C = pmod3d.constellation(4, 8)
MAKERS = {
    "bit_merger": lambda: pmod3d.bit_merger(C),
    "bit_splitter": lambda: pmod3d.bit_splitter(C),
    "cascade_demodulator": lambda: pmod3d.cascade_demodulator(C),
    "dual_pol_channel": lambda: pmod3d.dual_pol_channel(10, seed=0),
    "error_meter": lambda: pmod3d.error_meter(C),
    "file_packet_source": lambda: pmod3d.file_packet_source(__file__, repeat=True),
    "framer": pmod3d.framer,
    "joint_demodulator": lambda: pmod3d.joint_demodulator(C),
    "jones_to_stokes": pmod3d.jones_to_stokes,
    "measurement_sink": lambda: pmod3d.measurement_sink("measured"),
    "modulator": lambda: pmod3d.modulator(C),
    "pattern_source": lambda: pmod3d.pattern_source(frames=0),
    "poincare_mapper": lambda: pmod3d.poincare_mapper(C),
    "psk_mapper": lambda: pmod3d.psk_mapper(C),
    "radio_channel": lambda: pmod3d.radio_channel(snr_db=10, clock_ppm=50, seed=0),
    "receiver": pmod3d.receiver,
    "sigmf_sink": lambda: pmod3d.sigmf_sink("discarded", 1e6),
    "sigmf_source": lambda: pmod3d.sigmf_source("air.sigmf-meta", repeat=True),
    "soft_demodulator": lambda: pmod3d.soft_demodulator(C, 10),
    "sphere_sink": lambda: pmod3d.sphere_sink(C),
    "stokes_to_jones": pmod3d.stokes_to_jones,
    "synchronizer": pmod3d.synchronizer,
    "transceiver": pmod3d.transceiver,
    "transmitter": lambda: pmod3d.transmitter(continuous=True),
}
EVERY_BLOCK = pytest.mark.parametrize("name", MAKERS)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    os.symlink(os.devnull, "discarded.sigmf-data")
    top, recorder = gr.top_block(), pmod3d.sigmf_sink("air", 1e6)
    for port in (0, 1):
        top.connect(source(np.arange(5000, dtype=np.complex64)), (recorder, port))
    top.run()


class Bench(gr.top_block):
    """Sources that always run, and a block that can be wired to them."""

    def __init__(self, block):
        super().__init__()
        inputs, outputs = block.input_signature(), block.output_signature()
        self.sources = [
            blocks.null_source(inputs.sizeof_stream_item(port))
            for port in range(inputs.min_streams())
        ]
        if isinstance(block, pmod3d.synchronizer):
            # It gives nothing for silence. H alone has the frames, so the two cannot drift apart.
            self.sources[0] = source(framed(np.ones((2, 8192)) / 2)[0], repeat=True)
        self.sinks = [
            blocks.null_sink(outputs.sizeof_stream_item(port))
            for port in range(outputs.min_streams())
        ]
        self.edges = [(each, (block, port)) for port, each in enumerate(self.sources)]
        self.edges += [((block, port), each) for port, each in enumerate(self.sinks)]
        self.connect(blocks.null_source(8), blocks.throttle(8, 1e6), blocks.null_sink(8))
        for each in self.sources:
            self.connect(each, blocks.null_sink(each.output_signature().sizeof_stream_item(0)))

    def wire(self, change):
        for edge in self.edges:
            change(*edge)

    def wait_for_flow(self):
        """Far more than any buffer holds."""
        counters = [each.nitems_written for each in self.sources]
        counters += [each.nitems_read for each in self.sinks]
        wait_until(lambda: all(count(0) > 600_000 for count in counters))


def test_the_list_holds_every_block_with_streams():
    others = {"__version__", "channel_matrix", "constellation", "kernels", "read_constellation"}
    others |= {"figure_log", "file_packet_sink", "arrays", "ber", "analysis"}
    others |= {"ldpc", "write_constellation"}
    assert set(MAKERS) >= set(pmod3d.__all__) - others


@EVERY_BLOCK
def test_a_block_joins_leaves_and_joins_again_under_lock(name):
    bench = Bench(MAKERS[name]())
    with started(bench):
        for change in (bench.connect, bench.disconnect, bench.connect):
            bench.lock()
            bench.wire(change)
            bench.unlock()
            if change == bench.connect:
                bench.wait_for_flow()


@EVERY_BLOCK
def test_a_block_runs_again_and_keeps_caps_on_both_sides(name):
    block = MAKERS[name]()
    bench = Bench(block)
    bench.wire(bench.connect)
    capped = [(each, 0) for each in bench.sources]
    capped += [(block, port) for port in range(len(bench.sinks))]
    for each, port in capped:
        each.set_max_output_buffer(port, 4096)
    for _ in range(2):
        with started(bench):
            bench.wait_for_flow()
            # GNU Radio notes there the size that it gave each buffer.
            assert [each.max_output_buffer(port) for each, port in capped] == [4096] * len(capped)


def test_an_optional_input_comes_and_goes_under_lock(tmp_path):
    top, tx, rx = gr.top_block(), pmod3d.transmitter(), pmod3d.receiver()
    packets, sink = pmod3d.file_packet_source(__file__), pmod3d.file_packet_sink("got")
    connect_dual(top, tx, rx)
    top.msg_connect(rx, "pdus", sink, "pdus")
    untagged = [blocks.null_source(1), blocks.throttle(1, 1e4)]
    with started(top):
        top.lock()
        top.connect(*untagged, tx)
        top.unlock()
        top.lock()
        top.disconnect(*untagged, tx)
        top.unlock()
        post(tx, "pdus", pdu(b"alone"))
        wait_until(lambda: rx.counts()["frames_ok"] == 1)
        top.lock()
        top.connect(packets, tx)
        top.unlock()
        wait_until(sink.complete)


class FileLink(gr.top_block):
    """H passes two stock blocks and V none, so that their backlogs differ."""

    def __init__(self, data, tmp_path):
        super().__init__()
        (tmp_path / "sent").write_bytes(data)
        self.tx, self.rx = pmod3d.transmitter(), pmod3d.receiver()
        self.channel = pmod3d.radio_channel(snr_db=25, clock_ppm=30, cfo_hz=1e3, seed=0)
        self.sink, self.last = pmod3d.file_packet_sink("got"), blocks.copy(8)
        self.connect(pmod3d.file_packet_source("sent"), self.tx)
        connect_dual(self, self.tx, self.channel)
        self.connect(self.channel, blocks.throttle(8, 3e6), self.last, self.rx)
        self.connect((self.channel, 1), (self.rx, 1))
        self.msg_connect(self.rx, "pdus", self.sink, "pdus")

    def change_after(self, frames, change=lambda: None):
        wait_until(lambda: self.rx.counts()["frames_ok"] >= frames)
        self.lock()
        change()
        self.unlock()


def test_bare_locks_lose_nothing_and_repeat_nothing(tmp_path, rng):
    link = FileLink(rng.bytes(300_000), tmp_path)
    link.start()
    for frames in (5, 6, 60, 150, 240):
        link.change_after(frames)
    link.wait()
    assert link.sink.complete()
    assert link.rx.counts() == {**dict.fromkeys(link.rx.counts(), 0), "frames_ok": 300}


def test_a_block_that_taps_the_stream_or_leaves_it_costs_nothing(tmp_path, rng):
    link, second = FileLink(rng.bytes(300_000), tmp_path), pmod3d.receiver()
    link.start()
    link.change_after(10, lambda: connect_dual(link, link.tx, second))
    wait_until(lambda: second.counts()["frames_ok"] > 5)
    link.change_after(0, lambda: [link.disconnect((link.tx, n), (second, n)) for n in (0, 1)])
    link.wait()
    assert link.sink.complete() and link.rx.counts()["frames_ok"] == 300


def test_a_change_to_one_path_keeps_h_and_v_in_step_and_the_file_arrives(tmp_path, rng):
    link = FileLink(rng.bytes(200_000), tmp_path)

    def lengthen_h():
        link.disconnect(link.last, link.rx)
        link.connect(link.last, blocks.copy(8), link.rx)

    link.start()
    link.change_after(5)
    link.change_after(20, lengthen_h)
    link.wait()
    assert link.sink.complete()


def test_the_papers_chain_passes_bare_locks_exactly(rng):
    data = np.frombuffer(rng.bytes(200_000), np.uint8)
    top, splitter, merger = gr.top_block(), pmod3d.bit_splitter(C), pmod3d.bit_merger(C)
    chain = [pmod3d.modulator(C), pmod3d.dual_pol_channel(), pmod3d.joint_demodulator(C)]
    sink = blocks.vector_sink_b()
    top.connect(source(data), splitter)
    connect_dual(top, splitter, *chain, merger)
    top.connect(merger, blocks.throttle(1, 4e5), sink)
    top.start()
    for count in (10_000, 70_000, 130_000):
        wait_until(lambda count=count: len(sink.data()) > count)
        top.lock()
        top.unlock()
    top.wait()
    assert bytes(sink.data()) == data.tobytes()


class BurstTap(gr.sync_block):
    """Notes where each burst is tagged to start, counting through every lock()."""

    def __init__(self):
        super().__init__("tap", [np.complex64], None)
        self.count, self.starts = 0, []

    def work(self, inputs, outputs):
        for found in self.get_tags_in_window(0, 0, len(inputs[0])):
            if str(found.key) == "tx_sob":
                self.starts.append(self.count + found.offset - self.nitems_read(0))
        self.count += len(inputs[0])
        return len(inputs[0])


def test_tags_stay_on_their_samples_through_locks():
    top, tx, tap = gr.top_block(), pmod3d.transmitter(), BurstTap()
    channel = pmod3d.radio_channel(delay=2)
    connect_dual(top, tx, channel)
    top.connect(channel, blocks.throttle(8, 2e6), blocks.copy(8), tap)
    top.connect((channel, 1), blocks.null_sink(8))
    length = transmit([bytes(500)]).shape[1]
    with started(top):
        for _ in range(200):
            post(tx, "pdus", pdu(bytes(500)))
        for bursts in (10, 11, 90):
            wait_until(lambda bursts=bursts: len(tap.starts) > bursts)
            top.lock()
            top.unlock()
        wait_until(lambda: tap.count > 199.5 * length)
    assert tap.starts == [4 + n * length for n in range(200)]


def test_a_stock_packetiser_loses_no_byte_in_a_lock(rng):
    data = np.frombuffer(rng.bytes(200_000), np.uint8)
    top, tx, rx, sink = (
        gr.top_block(),
        pmod3d.transmitter(),
        pmod3d.receiver(),
        blocks.message_debug(),
    )
    top.connect(source(data), blocks.stream_to_tagged_stream(1, 1, 999, "packet_len"), tx)
    top.connect(tx, blocks.throttle(8, 3e6), rx)
    top.connect((tx, 1), (rx, 1))
    top.msg_connect(rx, "pdus", sink, "store")
    top.start()
    wait_until(sink.num_messages)
    top.lock()
    top.unlock()
    top.wait()
    assert b"".join(bytes(packet) for _, packet in stored(sink)) == data.tobytes()


@pytest.mark.parametrize("through_channel", [False, True])
def test_a_second_run_holds_nothing_of_the_first_runs_burst(through_channel):
    top, tx = gr.top_block(), pmod3d.transmitter("2x1", code_rate="1/2")
    last = pmod3d.radio_channel(delay=500) if through_channel else tx
    if through_channel:
        connect_dual(top, tx, last)
    sinks = [blocks.vector_sink_c() for _ in "HV"]
    for port, sink in enumerate(sinks):
        top.connect((last, port), blocks.throttle(8, 2e5), sink)
    with started(top):
        post(tx, "pdus", pdu(bytes(16384)))
        wait_until(lambda: len(sinks[0].data()) > 5000)
    for sink in sinks:
        sink.reset()
    wanted = np.pad(transmit([bytes(100)], "2x1", "1/2"), [(0, 0), (1000 * through_channel, 0)])
    with started(top):
        post(tx, "pdus", pdu(bytes(100)))
        wait_until(lambda: min(len(sink.data()) for sink in sinks) >= 2000)
    assert np.allclose([sink.data()[:2000] for sink in sinks], wanted[:, :2000], atol=1e-3)


@pytest.mark.parametrize(
    ("make", "sink"),
    [
        (lambda: pmod3d.file_packet_source(__file__), blocks.vector_sink_b),
        (lambda: pmod3d.sigmf_source("air.sigmf-meta"), blocks.vector_sink_c),
    ],
    ids=["file_packet_source", "sigmf_source"],
)
def test_a_source_plays_from_its_start_in_each_run(make, sink):
    top, player = gr.top_block(), make()
    sinks = [sink() for _ in range(player.output_signature().max_streams())]
    for port, each in enumerate(sinks):
        top.connect((player, port), each)
    top.run()
    once = list(sinks[0].data())
    top.run()
    assert once and list(sinks[0].data()) == 2 * once


def test_a_receiver_forgets_the_frame_that_a_stop_cut():
    whole, rx, sink = transmit([b"second run"]), pmod3d.receiver(), blocks.message_debug()
    first = gr.top_block()
    for port, branch in enumerate(transmit([bytes(16000)])[:, :3000]):
        first.connect(source(np.pad(branch, (0, 400_000))), blocks.throttle(8, 2e4), (rx, port))
    with started(first):
        wait_until(lambda: rx.nitems_read(0) > 3000)
    second = gr.top_block()
    for port in (0, 1):
        second.connect(source(whole[port]), (rx, port))
    second.msg_connect(rx, "pdus", sink, "store")
    second.run()
    ((figures, _),) = stored(sink)
    assert (figures["position"], rx.counts()["frames_failed"]) == (12, 0)


def test_the_splitter_and_merger_drop_the_bits_of_a_stopped_run():
    top, splitter, sink = gr.top_block(), pmod3d.bit_splitter(C), blocks.vector_sink_b()
    data, merger = source(np.arange(7, dtype=np.uint8)), pmod3d.bit_merger(C)
    top.connect(data, splitter)
    connect_dual(top, splitter, merger)
    top.connect(merger, sink)
    top.run()
    data.rewind()
    top.run()
    assert list(sink.data()) == 2 * list(range(7))


def cut_transfer(tmp_path, data, output):
    """Runs until the first four of five packets have arrived."""
    (tmp_path / "sent").write_bytes(data)
    top, tx, rx = gr.top_block(), pmod3d.transmitter(), pmod3d.receiver()
    sink = pmod3d.file_packet_sink(output)
    top.connect(pmod3d.file_packet_source("sent"), tx)
    for port in (0, 1):
        top.connect((tx, port), blocks.head(8, 21_000), (rx, port))
    top.msg_connect(rx, "pdus", sink, "pdus")
    top.run()
    return sink


def test_what_the_file_sink_has_received_is_on_disk(tmp_path, rng, capfd):
    data = rng.bytes(5000)
    (tmp_path / "got").write_text("earlier")
    sink = cut_transfer(tmp_path, data, "got")
    assert sink.missing() == [(4000, 5000)]
    assert (tmp_path / "got").read_bytes() == data[:4000] + bytes(1000)
    assert (tmp_path / "got.earlier").read_text() == "earlier"
    assert "kept as got.earlier" in "".join(capfd.readouterr())


def test_the_file_sink_gives_a_pipe_what_it_has_received(tmp_path, rng):
    data, read = rng.bytes(5000), []
    os.mkfifo("pipe")
    reader = threading.Thread(target=lambda: read.append((tmp_path / "pipe").read_bytes()))
    reader.daemon = True
    reader.start()
    sink = cut_transfer(tmp_path, data, "pipe")
    reader.join(10)
    assert sink.missing() and read == [data[:4000] + bytes(1000)]


@pytest.mark.parametrize("unlocks_before", [1, 3])
def test_once_our_block_has_left_tags_lie_on_their_samples(unlocks_before):
    top, sink = gr.top_block(), blocks.vector_sink_c()
    ramp = source(np.arange(1000, dtype=np.complex64), [tag(500, "middle")], repeat=True)
    ours, null = pmod3d.jones_to_stokes(), blocks.null_sink(16)
    top.connect(ramp, blocks.throttle(8, 1e6), sink)
    top.connect(ramp, (ours, 0), null)
    top.connect(ramp, (ours, 1))
    with started(top):
        for _ in range(unlocks_before):
            wait_until(lambda: sink.nitems_read(0) > 20_000)
            top.lock()
            top.unlock()
        wait_until(lambda: sink.nitems_read(0) > 20_000)
        top.lock()
        top.disconnect(ramp, (ours, 0), null)
        top.disconnect(ramp, (ours, 1))
        top.unlock()
        wait_until(lambda: sink.nitems_read(0) > 20_000)
    count = sink.nitems_read(0)
    assert {sink.data()[each.offset - count] for each in sink.tags()[-3:]} == {500}


@pytest.mark.parametrize(
    ("version", "is_repaired"),
    [("3.10.4", False), ("3.10.5", True), ("3.10.12", True), ("3.10.13", False), ("3.11.5", False)],
)
def test_unlock_is_repaired_only_where_it_was_checked(version, is_repaired):
    assert stages.repairs_unlock(version.split(".")) == is_repaired
