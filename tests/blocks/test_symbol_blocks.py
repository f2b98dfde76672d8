import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d import kernels
from hypothesis import given
from hypothesis import strategies as st

from tools.trials import reference
from tools.trials.flowgraphs import Run, post, source, tag, wait_until

C = pmod3d.constellation(4, 8)


def as_bytes(*values):
    return np.array(values, np.uint8)


@pytest.mark.parametrize("packing", ["paper", "optimized"])
@pytest.mark.parametrize("mode", reference.ALL_MODES)
def test_separate_blocks_and_modulator_give_the_points(mode, packing):
    c = pmod3d.constellation(*mode, packing)
    labels = np.array(divmod(np.arange(c.L() * c.N()), c.N()), np.uint8)
    (stokes,) = Run(pmod3d.poincare_mapper(c), labels[0]).data
    (phasors,) = Run(pmod3d.psk_mapper(c), *labels).data
    for got in (Run(pmod3d.stokes_to_jones(), stokes, phasors), Run(pmod3d.modulator(c), *labels)):
        assert np.abs(got.data - c.points().T).max() < 1e-6


def test_stokes_conversions_invert_each_other(simd_target, rng):
    fields = reference.complex_normal(rng, 2, 203).astype(np.complex64)
    fields[:, :4] = [[1, 0, 1, 0], [0, 1, 1e-4, 0]]
    (stokes,) = Run(pmod3d.jones_to_stokes(), *fields).data
    assert np.allclose(stokes, reference.stokes(*fields), atol=2e-6)
    back = Run(pmod3d.stokes_to_jones(), stokes).data
    assert np.allclose(reference.stokes(*back), stokes, atol=5e-6)
    assert np.allclose(np.abs(back), np.abs(fields), rtol=1e-5)


@given(
    st.sampled_from(reference.ALL_MODES),
    st.binary(max_size=70),
    st.booleans(),
    st.sampled_from([1, 3, 64, None]),
)
def test_splitter_and_merger(mode, data, packed, chunk):
    c, sent = pmod3d.constellation(*mode), np.frombuffer(data, np.uint8)
    sent, width = (sent if packed else sent & 1), c.bits_per_symbol()
    bits = np.unpackbits(sent) if packed else sent
    padded = np.append(bits, np.zeros(-len(bits) % width, np.uint8))
    wanted = divmod(padded.reshape(-1, width) @ (1 << np.arange(width))[::-1], c.N())
    labels = Run(pmod3d.bit_splitter(c, packed), sent, chunk=chunk).data
    assert np.array_equal(labels, wanted)
    assert np.array_equal(kernels.split_bits(c, sent, packed), wanted)
    (merged,) = Run(pmod3d.bit_merger(c, packed), *labels, chunk=chunk).data
    assert np.array_equal(merged, sent if packed else padded)
    assert np.array_equal(kernels.merge_bits(c, *labels, packed), merged)


@pytest.mark.parametrize("chunk", [5, 7, 1000])
def test_tags_cross_the_chain_once_at_the_right_offsets(chunk):
    offsets = [0, 1, 2, 5, 333, 999]
    top, splitter = gr.top_block(), pmod3d.bit_splitter(C)
    stages = [pmod3d.modulator(C), pmod3d.dual_pol_channel(), pmod3d.joint_demodulator(C)]
    merger, soft = pmod3d.bit_merger(C), pmod3d.soft_demodulator(C, 10)
    sinks = [blocks.vector_sink_b(), blocks.vector_sink_c(), blocks.vector_sink_f()]
    top.connect(source(np.zeros(1000, np.uint8), [tag(n, "mark") for n in offsets]), splitter)
    for port in (0, 1):
        top.connect(*((block, port) for block in [splitter, *stages, merger]))
        top.connect((stages[1], port), (soft, port))
    for end, sink in zip([merger, (stages[1], 1), soft], sinks, strict=True):
        top.connect(end, sink)
    top.run(chunk)
    symbols = [n * 8 // 5 for n in offsets]
    got = [[t.offset for t in sink.tags()] for sink in sinks]
    assert got == [offsets, symbols, [5 * n for n in symbols]]


def test_a_tag_on_one_input_reaches_both_outputs():
    labels = np.zeros(9, np.uint8)
    got = Run(pmod3d.modulator(C), labels, labels, tags=[[tag(6, "a")], [tag(2, "b"), tag(6, "c")]])
    assert got.tags == [[(2, "b"), (6, "a"), (6, "c")]] * 2


def test_demodulator_blocks_agree_with_the_kernels(rng):
    channel = reference.complex_normal(rng, 2, 2)
    _, y = reference.received(rng, C.points(), channel, 10, 999)
    joint = Run(pmod3d.joint_demodulator(C, channel), *y, chunk=37).data
    assert np.array_equal(joint, kernels.joint_demodulate(C, *y, channel))
    cascade = Run(pmod3d.cascade_demodulator(C, channel, equalize=False), *y).data
    assert np.array_equal(cascade, kernels.cascade_demodulate(C, *y, channel, equalize=False))
    (llrs,) = Run(pmod3d.soft_demodulator(C, 10, channel, exact=True), *y).data
    assert np.array_equal(llrs, kernels.soft_demodulate(C, *y, 10, channel, exact=True).ravel())


def test_settings_change_while_running():
    top, channel, probe = gr.top_block(), pmod3d.dual_pol_channel(), blocks.probe_signal_c()
    for port, sink in enumerate([blocks.null_sink(8), probe]):
        top.connect(source(np.ones(8, np.complex64), repeat=True), (channel, port), sink)
    top.start()
    try:
        channel.set_pdl_db(20)
        wait_until(lambda: np.isclose(probe.level(), 0.1))
        post(channel, "set", pmt.to_pmt({"xpd_db": 20, "pdl_db": 0.0}))
        wait_until(lambda: np.isclose(probe.level(), 1.1))
        for bad in ({"xpd_db": 6, "pdl_db": float("nan")}, {"channel": [1, 2]}, "text", (1, 2)):
            post(channel, "set", pmt.to_pmt(bad))
        post(channel, "set", pmt.cons(pmt.intern("channel"), pmt.to_pmt([[0, 0], [0, 2j]])))
        wait_until(lambda: np.isclose(probe.level(), 2j))
        assert np.allclose(channel.channel_matrix(), [[0, 0.2j], [0, 2j]])
    finally:
        top.stop()
        top.wait()


def test_a_refused_setting_changes_nothing():
    cascade = pmod3d.cascade_demodulator(C, pmod3d.channel_matrix(9, 3))
    with pytest.raises(ValueError, match="channel is singular"):
        cascade.set_channel([[1, 2], [2, 4]])
    assert np.array_equal(cascade.channel_matrix(), pmod3d.channel_matrix(9, 3))


@pytest.mark.parametrize("make", [pmod3d.modulator, pmod3d.psk_mapper, pmod3d.bit_merger])
def test_a_bad_label_ends_the_stream_with_an_error(make, capfd):
    got = Run(make(pmod3d.constellation(16, 16)), as_bytes(1, 2, 3, 0), as_bytes(0, 15, 16, 0))
    assert len(got.data[0]) == 2
    assert "phase label 16 at index 2 is out of range" in "".join(capfd.readouterr())


@pytest.mark.parametrize(
    ("attempt", "cause"),
    [
        (lambda: pmod3d.constellation(4, 8, "best"), "packing"),
        (lambda: pmod3d.modulator(None), "constellation"),
        (lambda: pmod3d.dual_pol_channel(snr_db=np.nan, seed=0), "snr_db"),
        (lambda: pmod3d.dual_pol_channel(xpd_db=np.nan), "xpd_db"),
        (lambda: pmod3d.dual_pol_channel(pdl_db=-1), "pdl_db"),
        (lambda: pmod3d.dual_pol_channel(seed=-1), "seed"),
        (lambda: pmod3d.dual_pol_channel().set_rotation(np.inf), "rotation"),
        (lambda: pmod3d.joint_demodulator(C, np.eye(3)), r"channel.*\(3, 3\)"),
        (lambda: pmod3d.joint_demodulator(C, [[1, np.nan], [0, 1]]), "channel must be finite"),
        (lambda: pmod3d.joint_demodulator(C, "identity"), "channel must be a 2x2"),
        (lambda: pmod3d.cascade_demodulator(C, np.ones((2, 2))), "channel is singular"),
        (lambda: pmod3d.cascade_demodulator(C, filter="best"), "filter"),
        (lambda: pmod3d.cascade_demodulator(C, noise_covariance=np.ones((2, 2))), "singular"),
        (lambda: pmod3d.cascade_demodulator(C, noise_covariance=-np.eye(2)), "positive"),
        (lambda: pmod3d.soft_demodulator(C, np.inf), "snr_db"),
        (lambda: kernels.modulate(C, [4], [0]), "sphere label 4"),
        (lambda: kernels.modulate(C, [0], [256]), "phase label 256"),
        (lambda: kernels.modulate(C, [0.5], [0]), "integers"),
        (lambda: kernels.joint_demodulate(C, [1, 2], [1]), "same length"),
    ],
)
def test_bad_arguments_are_named(attempt, cause):
    with pytest.raises(ValueError, match=cause):
        attempt()
