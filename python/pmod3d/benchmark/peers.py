"""The benchmark's peers: the same work as ours, or less, done with stock blocks and with NumPy."""

from typing import Any

import numpy as np
from gnuradio import analog, blocks, digital, gr
from gnuradio.filter import firdes

from .._native import constellation
from .signals import looped, noisy_symbols
from .timing import Job, call_job, flowgraph_job


def stock_decoder(c: constellation) -> Job:
    points = digital.constellation_calcdist(
        c.points().ravel(), [], 1, 2, digital.constellation.NO_NORMALIZATION
    )
    samples = looped(np.stack(noisy_symbols(c), axis=1).ravel())
    return flowgraph_job(
        samples, digital.constellation_decoder_cb(points.base()), units_per_item=0.5
    )


def copying(c: constellation) -> Job:
    return flowgraph_job(looped(*noisy_symbols(c)), blocks.copy(gr.sizeof_gr_complex))


def noise_sources() -> Job:
    sources = [analog.noise_source_c(analog.GR_GAUSSIAN, 1, seed) for seed in (1, 2)]
    return flowgraph_job(sources)


def qpsk_receiver() -> Job:
    """Times a stock QPSK receiver: uncoded, one polarization, two samples per symbol, at 14 dB."""
    rng, points = np.random.default_rng(0), digital.constellation_qpsk()
    stuffed = np.kron(1j ** (rng.integers(4, size=1 << 15) + 0.5), [1, 0])
    shaped = np.convolve(stuffed, firdes.root_raised_cosine(2, 2, 1, 0.35, 23), "same")
    noise = rng.normal(0, 10 ** (-14 / 20), 2 * len(shaped)).view(complex)
    bank = firdes.root_raised_cosine(32, 32, 0.5, 0.35, 11 * 2 * 32)
    return flowgraph_job(
        looped((shaped + noise).astype(np.complex64)),
        analog.agc_cc(1e-4, 1, 1),
        digital.pfb_clock_sync_ccf(2, 0.0628, bank, 32, 16, 1.5, 1),
        digital.costas_loop_cc(0.0628, 4),
        digital.constellation_decoder_cb(points.base()),
        units_per_item=0.5,
    )


def numpy_errors(c: constellation, snr_db: float, count: int, rng: np.random.Generator) -> int:
    """Simulates `count` symbols with ML detection, and returns the number of wrong bits.

    All the distances come from one float32 matrix product, which is the fastest form in NumPy.
    """
    points = c.points().astype(np.complex64).view(np.float32)
    sent = rng.integers(len(points), size=count, dtype=np.uint8)
    deviation = np.float32(10 ** (-snr_db / 20) / 2**0.5)
    received = points[sent] + deviation * rng.standard_normal((count, 4), np.float32)
    scores = received @ points.T
    scores -= (points**2).sum(1) / 2
    return int(np.unpackbits(scores.argmax(1).astype(np.uint8) ^ sent).sum())


def numpy_joint(c: constellation, h: Any, v: Any, channels: Any) -> Any:
    """Returns the index of the likeliest point for each symbol, with a channel matrix per symbol.

    With u = Hᴴy and G = HᴴH, the metric of a point x is Re(xᴴu) − xᴴGx / 2. That is linear in u and
    G, so all the metrics come from one float32 matrix product, which is the fastest form here.
    """
    x = c.points().astype(np.complex64)
    cross = x[:, 0].conj() * x[:, 1]
    weights = np.vstack([x.view(np.float32).T, -(abs(x.T) ** 2) / 2, -cross.real, cross.imag])
    (hh, hv), (vh, vv) = channels.transpose(1, 2, 0)
    parts = [hh.conj() * h + vh.conj() * v, hv.conj() * h + vv.conj() * v]
    parts += [abs(hh) ** 2 + abs(vh) ** 2 + 1j * (abs(hv) ** 2 + abs(vv) ** 2)]
    parts += [hh.conj() * hv + vh.conj() * vv]
    return (np.column_stack(parts).view(np.float32) @ weights).argmax(1)


def numpy_simulation(c: constellation) -> Job:
    # Batches this small stay in the cache.
    rng = np.random.default_rng(0)
    return call_job(lambda: numpy_errors(c, 17, 2000, rng), 2000)
