"""Frames of symbols on arrays, and the symbols of packets and patterns."""

import numpy as np
import pytest
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d import arrays, kernels

from tools.trials import reference
from tools.trials.symbols import gaussian, sent_by_blocks

C = pmod3d.constellation(4, 8)
AIR = {"cfo_hz": 9e3, "clock_ppm": 30, "mixing": "random", "seed": 3}


@pytest.mark.parametrize(
    "framing", [{}, {"frame_symbols": 200, "pilots": "sparse", "roll_off": 0.1}]
)
def test_frame_gives_the_samples_of_the_framer(rng, framing):
    data = rng.integers(256, size=3005, dtype=np.uint8)
    symbols = np.column_stack(kernels.modulate(C, *kernels.split_bits(C, data)))
    wanted = sent_by_blocks(C, data, sample_rate=1.7e6, **framing).T
    assert np.allclose(arrays.frame(symbols, sample_rate=1.7e6, **framing), wanted, atol=1e-5)


def test_a_frames_own_fields_give_maximum_likelihood(rng):
    sent = rng.integers(32, size=200_000)
    got = arrays.channel(arrays.frame(C.points()[sent]), snr_db=19, pdl_db=10, **AIR)
    labels = [
        kernels.joint_demodulate(C, *f.symbols.T, noise_covariance=f.noise_covariance)
        for f in arrays.synchronize(got)
    ]
    sphere, phase = np.hstack(labels)
    channel = pmod3d.channel_matrix(pdl_db=10)
    ideal, y = reference.received(rng, C.points(), channel, 19, 100_000)
    wanted = reference.bit_error_rate(
        ideal, reference.distances(C.points(), channel, y).argmin(1), 5
    )
    assert reference.bit_error_rate(sent, sphere * 8 + phase, 5) == pytest.approx(wanted, rel=0.15)


def test_the_measured_channel_is_not_taken_for_that_of_the_symbols(rng):
    (frame,) = arrays.synchronize(arrays.frame(gaussian(rng, 100).T))
    with pytest.raises(ValueError, match="already equalised"):
        kernels.joint_demodulate(C, *frame.symbols.T, frame.channel)


def test_a_missed_frame_keeps_its_place_as_zeros(rng):
    sent = gaussian(rng, 3000).T
    samples = arrays.frame(sent, 1000)
    samples[len(samples) // 3 : len(samples) // 2] = 0
    frames = arrays.synchronize(arrays.channel(samples, snr_db=30, **AIR))
    assert [(f.index, f.missed) for f in frames] == [(0, False), (1000, True), (2000, False)]
    sent[1000:2000] = 0
    assert np.abs(np.vstack([f.symbols for f in frames]) - sent).max() < 0.2


def pattern_samples():
    top, sinks = gr.top_block(), [blocks.vector_sink_c() for _ in "HV"]
    source = pmod3d.pattern_source("4x8", code_rates="none", frames=3, packet_size=4000)
    for port, sink in enumerate(sinks):
        top.connect((source, port), sink)
    top.run()
    return np.column_stack([sink.data() for sink in sinks])


@pytest.mark.parametrize("kind", ["packets", "pattern"])
def test_kept_symbols_have_the_covariance_that_is_stated(rng, kind):
    packets = [rng.bytes(4000) for _ in range(3)]
    sent = arrays.transmit(packets, "4x8") if kind == "packets" else pattern_samples()
    clean = arrays.receive(sent, keep_symbols=True)
    got = arrays.channel(sent, snr_db=16, pdl_db=7, xpd_db=12, **AIR)
    frames = arrays.receive(got, keep_symbols=True)
    assert len(frames) == 3 and not hasattr(arrays.receive(got)[0], "symbols")
    for frame, ideal in zip(frames, clean, strict=True):
        distances = reference.distances(C.points(), np.eye(2), ideal.symbols.T)
        assert len(distances) >= 8 * 4004 / 5 and distances.min(1).max() < 0.01
        errors = frame.symbols - C.points()[distances.argmin(1)]
        found = errors.T @ errors.conj() / len(errors)
        ratios = np.linalg.eigvals(np.linalg.solve(frame.noise_covariance, found))
        assert np.allclose(ratios, 1, atol=0.15)


@pytest.mark.parametrize(
    ("scale", "warning"),
    [(0.1, "mean energy of 0.01"), (5, "clipped"), (np.nan, "32 symbols are NaN")],
)
def test_frame_warns_as_the_framer_does(scale, warning):
    with pytest.warns(UserWarning, match=warning):
        arrays.frame(scale * C.points())


def test_bad_input_names_its_cause():
    with pytest.raises(ValueError, match=r"symbols must be complex, with the shape \(n, 2\)"):
        arrays.frame(np.ones(8, complex))
    with pytest.raises(ValueError, match="multiple of 8"):
        arrays.frame(C.points(), 100)
    with pytest.warns(UserWarning, match="receiver"):
        assert arrays.synchronize(arrays.transmit([bytes(100)] * 3)) == []
