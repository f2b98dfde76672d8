"""The error meter, against NumPy's count of the same labels."""

import numpy as np
import pytest
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d.blocks.streams import connect_dual
from hypothesis import given
from hypothesis import strategies as st

from tools.trials.air import Air
from tools.trials.flowgraphs import Run, source, started, tag, wait_until
from tools.trials.messages import stored
from tools.trials.symbols import play, receive_by_blocks, sent_by_blocks

C = pmod3d.constellation(4, 8)
COUNTS = ("symbols", "bit_errors", "missed_symbols", "skipped_symbols")
CAPACITY = 1 << 24


def labels(patterns):
    return [(patterns // 8).astype(np.uint8), (patterns % 8).astype(np.uint8)]


def wrong_bits(sent, got):
    return int(np.unpackbits((sent ^ got).astype(np.uint8)).sum())


def counts_of(meter):
    return tuple(meter.figures()[key] for key in COUNTS)


def frame(offset, index, missed=False):
    return tag(offset, "frame", {"index": index, "missed": missed})


def connect_labels(top, meter, first_port, patterns, tags=(), repeat=False):
    for port, each in enumerate(labels(patterns)):
        top.connect(source(each, tags, repeat), (meter, first_port + port))


def test_it_counts_each_label():
    meter = pmod3d.error_meter(C)
    Run(meter, *labels(np.array([0, 15, 18, 27])), *labels(np.array([0, 22, 18, 28])))
    assert meter.figures() == {
        "symbols": 4,
        "symbol_errors": 2,
        "bit_errors": 6,
        "ber": 6 / 20,
        "ser": 0.5,
        "sphere_ber": 2 / 8,
        "phase_ber": 4 / 12,
        "throughput": 2.5,
        "missed_symbols": 0,
        "skipped_symbols": 0,
    }
    meter.reset()
    assert counts_of(meter) == (0, 0, 0, 0)
    assert np.isnan([meter.figures()[key] for key in ("ber", "ser", "throughput")]).all()


def test_a_coded_packing_has_no_ber_of_the_sphere_or_the_phase(rng):
    c = pmod3d.constellation(8, 4, "coded")
    sent, got = rng.integers(32, size=(2, 1000))
    meter = pmod3d.error_meter(c)
    Run(meter, *(part.astype(np.uint8) for x in (sent, got) for part in divmod(c.labels()[x], 4)))
    figures = meter.figures()
    assert figures["bit_errors"] == wrong_bits(sent, got)
    assert np.isnan([figures["sphere_ber"], figures["phase_ber"]]).all()


@pytest.mark.parametrize("chunk", [None, 1])
def test_its_output_is_the_ber_so_far(rng, chunk):
    sent, got = rng.integers(32, size=(2, 3500))
    (bers,) = Run(pmod3d.error_meter(C), *labels(sent), *labels(got), chunk=chunk).data
    ends = [1000, 2000, 3000, 3500]
    assert bers == pytest.approx([wrong_bits(sent[:n], got[:n]) / (5 * n) for n in ends])


@pytest.mark.parametrize(
    ("report_every", "reported"), [(0, [2500]), (1e3, [1000, 2000, 2500]), (1250, [1250, 2500])]
)
@pytest.mark.parametrize("endless", [None, 0, 2])
def test_the_last_report_comes_when_either_stream_ends(report_every, reported, endless):
    top, meter, printer = (
        gr.top_block(),
        pmod3d.error_meter(C, report_every),
        blocks.message_debug(),
    )
    for port in (0, 2):
        connect_labels(top, meter, port, np.arange(2500) % 32, repeat=port == endless)
    top.msg_connect(meter, "figures", printer, "store")
    top.run()
    assert [report["symbols"] for report in stored(printer)] == reported


def test_two_meters_on_one_reader_lose_no_report_in_any_run():
    top, printer = gr.top_block(), blocks.message_debug()
    heads = []
    for name, symbols in [("brief", 10), ("long", 3_000_000)]:
        meter = pmod3d.error_meter(C, 1_000_000, name=name)
        heads.append(blocks.head(1, symbols))
        top.connect(blocks.null_source(1), heads[-1])
        for port in range(4):
            top.connect(heads[-1], (meter, port))
        top.msg_connect(meter, "figures", printer, "store")
    for _ in range(2):
        top.run()
        for head in heads:
            head.reset()
    assert sorted((report["name"], report["symbols"]) for report in stored(printer)) == [
        *[("brief", 10), ("brief", 20)],
        *(("long", n * 1_000_000) for n in range(1, 7)),
    ]


@given(st.lists(st.tuples(st.integers(0, 40), st.booleans()), min_size=1, max_size=12))
def test_it_follows_any_order_of_frames(frames):
    rng, size = np.random.default_rng(0), 4000
    sent, got = rng.integers(32, size=41 * size), rng.integers(32, size=(len(frames), size))
    wanted, next_number = np.zeros(4, int), None
    for (number, missed), each in zip(frames, got, strict=True):
        begins_run = next_number is None or number < next_number
        wanted[2:] += [0, number * size] if begins_run else [(number - next_number) * size, 0]
        errors = wrong_bits(sent[number * size :][:size], each)
        wanted[:3] += [0, 0, size] if missed else [size, errors, 0]
        next_number = number + 1
    wanted[2] += (41 - next_number) * size

    top, meter = gr.top_block(), pmod3d.error_meter(C)
    connect_labels(top, meter, 0, sent)
    tags = [frame(n * size, number * size, missed) for n, (number, missed) in enumerate(frames)]
    connect_labels(top, meter, 2, got.ravel(), tags)
    top.run()
    assert counts_of(meter) == tuple(wanted)


def test_blanked_frames_a_late_start_and_a_restart_behind_a_synchronizer(rng):
    data = rng.integers(256, size=20 * 640, dtype=np.uint8)
    bursts = np.split(sent_by_blocks(C, data, frame_symbols=1024), 20, axis=1)
    heard = [burst * (n not in (6, 7, 15)) for n, burst in enumerate(bursts)][3:] + bursts[:12]
    y = Air(13, cfo=0.02, ppm=50)(np.hstack(heard), rng)

    top, meter, splitter = gr.top_block(), pmod3d.error_meter(C), pmod3d.bit_splitter(C)
    synchronizer, joint = pmod3d.synchronizer(), pmod3d.joint_demodulator(C)
    top.connect(source(data, repeat=True), splitter)
    connect_dual(top, splitter, meter)
    play(top, y, synchronizer)
    connect_dual(top, synchronizer, joint)
    for port in (0, 1):
        top.connect((joint, port), (meter, 2 + port))
    top.run()

    (got,) = receive_by_blocks(y, pmod3d.joint_demodulator(C), pmod3d.bit_merger(C))
    numbers = np.r_[3:20, 0:12]
    came = np.delete(np.arange(len(numbers)), [3, 4, 12])
    errors = wrong_bits(data.reshape(20, -1)[numbers[came]], got.reshape(len(numbers), -1)[came])
    assert errors > 500 and counts_of(meter) == (26 * 1024, errors, 3 * 1024, 3 * 1024)


@pytest.mark.parametrize("repeats", [True, False])
def test_after_a_long_run_a_restart_is_followed_as_far_as_the_labels_are_known(rng, repeats):
    """Its opening is always kept, and a stream that repeats is known throughout."""
    sent, size = rng.integers(32, size=100_003), 1000
    indices = [12_000_000, 0, 8_000_000]
    got = np.concatenate([sent[(index + np.arange(size)) % len(sent)] for index in indices])
    top, meter = gr.top_block(), pmod3d.error_meter(C)
    # One wrong label, long after the opening, shows that the stream does not repeat.
    spoiler = blocks.stream_mux(1, [7_000_000, 1])
    spoilt = [blocks.xor_bb(), (meter, 0)]
    top.connect(blocks.null_source(1), spoiler, (spoilt[0], 1))
    top.connect(source(np.array([not repeats], np.uint8), repeat=True), (spoiler, 1))
    top.connect(source(labels(sent)[0], repeat=True), *spoilt)
    top.connect(source(labels(sent)[1], repeat=True), (meter, 1))
    connect_labels(top, meter, 2, got, [frame(n * size, index) for n, index in enumerate(indices)])
    top.run()
    unknown = 0 if repeats else size
    assert counts_of(meter) == (3 * size - unknown, 0, 8_000_000 - size, 12_000_000 + unknown)


def test_a_second_of_a_fast_radios_symbols_may_be_in_flight():
    top, meter, splitter = gr.top_block(), pmod3d.error_meter(C), pmod3d.bit_splitter(C)
    top.connect(source(np.arange(250, dtype=np.uint8), repeat=True), splitter)
    connect_dual(top, splitter, meter)
    # The data repeats after 400 symbols, so this is as if 15.36 million had yet to come.
    for port in (0, 1):
        in_flight = [blocks.skiphead(1, 15_360_000), blocks.head(1, 5000)]
        top.connect((splitter, port), *in_flight, (meter, 2 + port))
    top.run()
    assert counts_of(meter) == (5000, 0, 0, 0)


@pytest.mark.parametrize("feeds_framer", [True, False])
def test_an_outage_does_not_stop_the_sender_nor_let_a_free_source_run_away(feeds_framer):
    top, meter, splitter = gr.top_block(), pmod3d.error_meter(C), pmod3d.bit_splitter(C)
    top.connect(blocks.null_source(1), splitter)
    connect_dual(top, splitter, meter)
    if feeds_framer:
        connect_dual(top, splitter, pmod3d.modulator(C), pmod3d.framer(), blocks.null_sink(8))
    silence = pmod3d._native.scheduler.sample_feed(2, 1)
    for port in (0, 1):
        top.connect((silence, port), (meter, 2 + port))
    with started(top):
        wait_until(lambda: meter.nitems_read(0) >= CAPACITY + feeds_framer * 1_000_000)
        wait_until(lambda: silence.offer([np.zeros(1, np.uint8)] * 2))
        wait_until(lambda: meter.figures()["symbols"] == 1)
        assert feeds_framer or meter.nitems_read(0) < CAPACITY + 100_000
        silence.close()


@pytest.mark.parametrize("port", range(4))
def test_a_label_out_of_range_ends_the_stream_there(capfd, port):
    inputs, meter = np.zeros((4, 100), np.uint8), pmod3d.error_meter(C)
    inputs[port, 60] = 9
    Run(meter, *inputs)
    assert meter.figures()["symbols"] == 60
    assert "".join(capfd.readouterr()).count("The stream ends here") == 1


def test_it_says_so_if_nothing_was_received(capfd):
    Run(pmod3d.error_meter(C), *np.zeros((2, 100), np.uint8), *np.zeros((2, 0), np.uint8))
    assert "no symbol was received" in "".join(capfd.readouterr())


def test_no_ber_comes_out_before_a_symbol_is_compared():
    top, meter, bers = gr.top_block(), pmod3d.error_meter(C), blocks.vector_sink_f()
    connect_labels(top, meter, 0, np.zeros(5000, int))
    connect_labels(top, meter, 2, np.zeros(4000, int), [frame(0, 0, missed=True)])
    top.connect(meter, bers)
    top.run()
    assert not bers.data()


@pytest.mark.parametrize("share_wrong", [0.8, 1])
def test_it_warns_if_other_data_was_sent_but_not_of_a_poor_link(rng, capfd, share_wrong):
    sent, other = rng.integers(32, size=(2, 20_000))
    got = np.where(rng.random(len(sent)) < share_wrong, other, sent)
    top, meter = gr.top_block(), pmod3d.error_meter(C)
    connect_labels(top, meter, 0, sent)
    connect_labels(top, meter, 2, got, [frame(n, n) for n in range(0, len(sent), 4000)])
    top.run()
    assert "".join(capfd.readouterr()).count("as if other data") == (share_wrong == 1)


@pytest.mark.parametrize(("cut", "missed"), [(None, 6 * 1024), (3000, 0)])
def test_what_follows_the_last_frame_is_missed_unless_the_user_cut_the_stream(rng, cut, missed):
    data = rng.integers(256, size=10 * 640, dtype=np.uint8)
    x = sent_by_blocks(C, data, frame_symbols=1024)
    x[:, 4 * x.shape[1] // 10 :] = 0
    top, meter, splitter = gr.top_block(), pmod3d.error_meter(C), pmod3d.bit_splitter(C)
    synchronizer, joint = pmod3d.synchronizer(), pmod3d.joint_demodulator(C)
    top.connect(source(data), splitter)
    connect_dual(top, splitter, meter)
    play(top, Air(30)(x, rng), synchronizer)
    connect_dual(top, synchronizer, joint)
    for port in (0, 1):
        top.connect((joint, port), *[blocks.head(1, cut)] if cut else [], (meter, 2 + port))
    top.run()
    assert counts_of(meter) == (cut or 4 * 1024, 0, missed, 0)


def test_a_link_that_dies_while_it_runs_counts_as_missed_until_it_returns(running_clock):
    top, meter, splitter = gr.top_block(), pmod3d.error_meter(C), pmod3d.bit_splitter(C)
    air, joint = pmod3d.radio_channel(snr_db=30, seed=0), pmod3d.joint_demodulator(C)
    top.connect(blocks.null_source(1), blocks.throttle(1, 3e5), splitter)
    connect_dual(top, splitter, meter)
    connect_dual(
        top, splitter, pmod3d.modulator(C), pmod3d.framer(), air, pmod3d.synchronizer(), joint
    )
    for port in (0, 1):
        top.connect((joint, port), (meter, 2 + port))
    with started(top):
        wait_until(lambda: meter.figures()["symbols"] > 0)
        air.set_snr_db(-60)
        wait_until(lambda: "none is received" in meter.figures().get("problem", ""))
        dead = meter.figures()
        air.set_snr_db(30)
        wait_until(lambda: meter.figures()["symbols"] > dead["symbols"])
    assert min(meter.figures()["missed_symbols"], dead["missed_symbols"]) > 8192
    assert "problem" not in meter.figures()


def test_it_names_tags_that_were_lost(rng):
    data = rng.integers(256, size=10 * 640, dtype=np.uint8)
    late = np.split(sent_by_blocks(C, data, frame_symbols=1024), 10, axis=1)[1:]
    top, meter, splitter = gr.top_block(), pmod3d.error_meter(C), pmod3d.bit_splitter(C)
    synchronizer, joint = pmod3d.synchronizer(), pmod3d.joint_demodulator(C)
    top.connect(source(data), splitter)
    connect_dual(top, splitter, meter)
    play(top, np.hstack(late), synchronizer)
    for port in (0, 1):
        top.connect((synchronizer, port), blocks.tag_gate(8), (joint, port), (meter, 2 + port))
    top.run()
    assert "must pass its tags on" in meter.figures()["problem"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"report_every": -1}, "report_every"),
        ({"report_every": "x"}, "report_every"),
        ({"name": 3}, "name=3"),
    ],
)
def test_a_bad_argument_is_named(arguments, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        pmod3d.error_meter(C, **arguments)
