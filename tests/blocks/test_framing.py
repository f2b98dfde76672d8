"""The framer and the synchronizer as blocks, and the blocks that follow their tag."""

import numpy as np
import pytest
from gnuradio import blocks, fec, gr, pmod3d
from gnuradio.pmod3d.blocks.streams import connect_dual
from scipy import stats

from tools.trials import reference
from tools.trials.air import Air, transmit
from tools.trials.flowgraphs import Run, command, source, started, tag, wait_until
from tools.trials.symbols import (
    bursts_of,
    frame_tags,
    framed,
    gaussian,
    play,
    receive_by_blocks,
    sent_by_blocks,
)

C = pmod3d.constellation(4, 8)
MIXING = stats.unitary_group.rvs(2, random_state=5)


def radios(snr_db, **more):
    return Air(snr_db, mixing=MIXING, cfo=0.02, ppm=50, skew=0.4, **more)


@pytest.mark.parametrize("chunk", [None, 77])
def test_the_framer_cuts_its_stream_into_tagged_bursts(rng, chunk):
    x, framer = gaussian(rng, 2500) / 2, pmod3d.framer(1000, 1e3, 3.5e3, "sparse")
    run, bursts = Run(framer, *x, chunk=chunk), bursts_of(x, 1000, "sparse", sps=3.5)
    assert np.array_equal(run.data, np.hstack(bursts))
    ends = np.cumsum([burst.shape[1] for burst in bursts])
    tags = [(0, "tx_sob"), *((end, "tx_sob") for end in ends[:-1])]
    assert run.tags == [sorted(tags + [(end - 1, "tx_eob") for end in ends])] * 2
    assert list(framer.counts().items())[:2] == [("frames", 3), ("symbols", 2500)]


def test_a_continuous_framer_fills_a_pause_with_silence_and_has_no_tags():
    top, framer = gr.top_block(), pmod3d.framer(64, continuous=True)
    sink, synchronizer = blocks.vector_sink_c(), pmod3d.synchronizer()
    slow = [blocks.null_source(8), blocks.throttle(8, 5000)]
    slow[0].set_max_output_buffer(512)
    top.connect(*slow, framer, blocks.head(8, 300_000), sink)
    top.connect(slow[1], (framer, 1))
    connect_dual(top, framer, synchronizer, blocks.null_sink(8))
    top.run()
    assert not sink.tags() and np.mean(np.array(sink.data()) == 0) > 0.1


@pytest.mark.parametrize("chunk", [None, 333])
def test_the_synchronizer_gives_the_symbols_and_tags_each_frame(rng, chunk):
    x = gaussian(rng, 3 * 1024 + 5)
    bursts, air = bursts_of(x, 1024), radios(25, pdl_db=3)
    bursts[1] *= 0
    synchronizer = pmod3d.synchronizer()
    run = Run(synchronizer, *air(np.hstack(bursts), rng), chunk=chunk)
    x[:, 1024:2048] = 0
    assert np.abs(run.data - x).max() < 0.35 and not np.any(np.array(run.data)[:, 1024:2048])
    assert run.tags == [[(n * 1024, "frame") for n in range(4)]] * 2
    for offset, frame in frame_tags(run.whole_tags[1]).items():
        assert set(frame) == {"index", "missed", "snr_db", "channel", "noise_covariance"}
        assert (frame["index"], frame["missed"]) == (offset, offset == 1024)
        if not frame["missed"]:
            assert frame["snr_db"] == pytest.approx(25 - 1.25, abs=0.7)
            sizes = np.abs(MIXING @ air.polarization()).ravel()
            assert np.abs(frame["channel"]) == pytest.approx(sizes, abs=0.05)
    counts = synchronizer.counts()
    assert counts == dict.fromkeys(counts, 0) | {"frames_ok": 3, "frames_missed": 1}


def test_a_frame_comes_out_though_no_sample_follows_it(rng):
    y = framed(gaussian(rng, 512))
    top, sink, synchronizer = gr.top_block(), blocks.vector_sink_c(), pmod3d.synchronizer()
    feed = pmod3d._native.scheduler.sample_feed(2, 8)
    connect_dual(top, feed, synchronizer)
    top.connect(synchronizer, sink)
    top.connect((synchronizer, 1), blocks.null_sink(8))
    with started(top):
        wait_until(lambda: feed.offer(list(y)))
        wait_until(lambda: len(sink.data()) == 512)
        feed.close()


def test_bad_symbols_are_counted_warned_of_once_and_harm_no_other(rng, capfd):
    x = np.exp(2j * np.pi * rng.random((2, 5000))).astype(np.complex64) / 2**0.5
    bad = x.copy()
    bad[0, [1100, 1200]], bad[1, 3500] = np.nan, complex(0, np.inf)
    bad[1, [1300, 3100, 3200, 3300]] = 1e30, -5j, 3, 1e4
    framer = pmod3d.framer(1000)
    y = np.array(Run(framer, *bad).data)
    assert np.abs(y.view(np.float32)).max() <= 1
    assert (framer.counts()["symbols_not_finite"], framer.counts()["symbols_clipped"]) == (3, 4)
    log = "".join(capfd.readouterr())
    assert (log.count("NaN or infinite"), log.count("are clipped")) == (1, 1)
    errors = np.abs(np.array(Run(pmod3d.synchronizer(), *y).data) - x).max(axis=0)
    assert errors.reshape(5, -1)[[0, 2, 4]].max() < 0.02
    assert np.sum(errors > 0.3) == 7


def test_symbols_that_clip_only_together_are_counted_too(rng):
    framer = pmod3d.framer()
    y = np.array(Run(framer, *rng.choice([-2, 2], (2, 4096)).astype(np.complex64)).data)
    assert np.abs(y.view(np.float32)).max() == 1 and framer.counts()["symbols_clipped"] > 100


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: pmod3d.framer(100), "frame_symbols must be a multiple of 8 .* not 100"),
        (lambda: pmod3d.framer(0), "frame_symbols"),
        (lambda: pmod3d.framer(-8), "frame_symbols"),
        (lambda: pmod3d.framer(65544), "frame_symbols"),
        (lambda: pmod3d.framer(4096.5), "frame_symbols: "),
        (lambda: pmod3d.framer(pilots="auto"), "pilots must be 'dense' or 'sparse'"),
        (lambda: pmod3d.framer(symbol_rate=0), "symbol_rate"),
        (lambda: pmod3d.framer(sample_rate=6e5), "sample_rate"),
        (lambda: pmod3d.synchronizer(sample_rate=np.nan), "sample_rate"),
        (lambda: pmod3d.synchronizer(offset_hz=1e6), "offset_hz"),
        (lambda: pmod3d.synchronizer(threads=-1), "threads"),
        (lambda: pmod3d.synchronizer(live="yes"), "live='yes'"),
    ],
)
def test_a_bad_argument_is_named(make, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        make()


def test_each_end_says_once_that_it_meets_the_others_frames(rng, capfd):
    receiver, synchronizer = pmod3d.receiver(), pmod3d.synchronizer()
    Run(receiver, *framed(gaussian(rng, 300), 104))
    assert len(Run(synchronizer, *transmit([b"a packet"] * 3)).data[0]) == 0
    assert [each.counts()["frames_unknown"] for each in (receiver, synchronizer)] == [3, 3]
    log = "".join(capfd.readouterr())
    assert (log.count("synchronizer block reads"), log.count("receiver block reads")) == (1, 1)


@pytest.mark.parametrize("name", ["rx", "measure"])
def test_the_commands_say_so_too(rng, tmp_path, name):
    samples = framed(gaussian(rng, 300), 104).T.tobytes()
    done = command(name, "-", "--output", tmp_path / "out", input=samples, status=1)
    assert "3 frames carry a framer's symbols" in done.stderr and "later" not in done.stderr


def tagged_symbols(rng):
    """A frame, a missed one and another, each with its own noise, and their whitening matrices."""
    channels = [MIXING @ np.diag([4, 1.5]), np.eye(2), np.diag([2, 9]) @ MIXING]
    parts = [
        np.linalg.solve(h, reference.received(rng, C.points(), h, 0, 500)[1]) for h in channels
    ]
    tags = [
        tag(500 * n, "frame", {"index": 500 * n, "missed": n == 1, "noise_covariance": noise})
        for n, noise in enumerate(np.linalg.inv(h.conj().T @ h).ravel() for h in channels)
    ]
    return np.hstack(parts).astype(np.complex64), [tags] * 2, channels


@pytest.mark.parametrize("chunk", [None, 130])
def test_the_joint_demodulator_is_maximum_likelihood_for_each_tags_noise(rng, chunk):
    y, tags, channels = tagged_symbols(rng)
    run = Run(pmod3d.joint_demodulator(C, [[0, 1], [1, 0]]), *y, tags=tags, chunk=chunk)
    got = (run.data[0] * 8 + run.data[1]).reshape(3, -1)
    for n in (0, 2):
        h = channels[n]
        wanted = reference.distances(C.points(), h, h @ y[:, 500 * n :][:, :500]).argmin(1)
        assert np.array_equal(got[n], wanted)
    assert not got[1].any() and run.tags == [[(0, "frame"), (500, "frame"), (1000, "frame")]] * 2


@pytest.mark.parametrize("exact", [False, True])
def test_the_llrs_are_true_for_each_tags_noise_and_0_in_a_missed_frame(rng, exact):
    y, tags, channels = tagged_symbols(rng)
    got = Run(pmod3d.soft_demodulator(C, 40, exact=exact), *y, tags=tags).data[0].reshape(3, -1, 5)
    for n in (0, 2):
        h = channels[n]
        wanted = reference.llrs(C.points(), h, h @ y[:, 500 * n :][:, :500], 0, exact)
        assert got[n] == pytest.approx(wanted, abs=0.02, rel=1e-3)
    assert not got[1].any()


def test_the_cascade_weighs_the_phase_by_each_tags_noise(rng):
    y, tags, channels = tagged_symbols(rng)
    sphere, phase = Run(pmod3d.cascade_demodulator(C), *y, tags=tags).data
    h, last = channels[2], slice(1000, None)
    assert np.array_equal(sphere[last], (reference.stokes(*y[:, last]) @ C.stokes().T).argmax(1))
    distances = reference.distances(C.points(), h, h @ y[:, last]).reshape(500, 4, 8)
    assert np.array_equal(phase[last], distances[np.arange(500), sphere[last]].argmin(1))


@pytest.mark.parametrize("value", [7, "text", {"number": 1}, {"index": 0, "noise_covariance": 3}])
def test_another_blocks_tag_of_that_name_changes_nothing(rng, value):
    y = reference.received(rng, C.points(), MIXING, 15, 100)[1]
    plain = Run(pmod3d.joint_demodulator(C, MIXING), *y).data
    run = Run(pmod3d.joint_demodulator(C, MIXING), *y, tags=[[tag(10, "frame", value)]])
    assert np.array_equal(run.data, plain)


def test_bytes_come_back_whole_behind_a_late_start_and_a_restart(rng):
    data = rng.integers(256, size=1003, dtype=np.uint8)
    x = sent_by_blocks(C, data, frame_symbols=400)
    y = radios(30)(np.hstack([x[:, 1000:], x]), rng)
    (got,) = receive_by_blocks(y, pmod3d.joint_demodulator(C), pmod3d.bit_merger(C))
    assert bytes(got) == bytes(data[250:]) + bytes(data)


def test_a_convolutional_code_of_gr_fec_works_behind_the_soft_demodulator(rng):
    code = (2000, 7, 2, [109, 79], 0)
    bits, top = rng.integers(2, size=100_000, dtype=np.uint8), gr.top_block()
    encoder = fec.extended_encoder(fec.cc_encoder_make(*code, fec.CC_TAILBITING), None, "11")
    coded, decoded = blocks.vector_sink_b(), blocks.vector_sink_b()
    top.connect(source(bits), encoder, coded)
    top.run()
    x = sent_by_blocks(C, np.array(coded.data(), np.uint8), packed=False)

    top, synchronizer, soft = gr.top_block(), pmod3d.synchronizer(), pmod3d.soft_demodulator(C, 0)
    decoder = fec.extended_decoder(
        fec.cc_decoder_make(*code, -1, fec.CC_TAILBITING), None, None, "11"
    )
    llrs = blocks.vector_sink_f()
    play(top, radios(14, pdl_db=6)(x, rng), synchronizer)
    connect_dual(top, synchronizer, soft)
    top.connect(soft, blocks.multiply_const_ff(0.15), decoder, decoded)
    top.connect(soft, llrs)
    top.run()
    uncoded_ber = np.mean((np.array(llrs.data()) > 0) != coded.data())
    assert len(decoded.data()) == len(bits)
    assert uncoded_ber > 0.02 and np.mean(bits != decoded.data()) < uncoded_ber / 30
