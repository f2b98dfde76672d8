"""The benchmark's seeded inputs."""

from typing import Any

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import NDArray

from .. import kernels
from .._native import constellation, link
from ..channel_model import channel_model, random_unitary
from ..recordings.formats import Samples

SYMBOLS = 1 << 15


def looped(*arrays: NDArray[Any], tags: tuple[object, ...] = ()) -> list[gr.basic_block]:
    """A source for each array, which repeats it for ever."""
    makers = {"c": blocks.vector_source_c, "u": blocks.vector_source_b, "f": blocks.vector_source_f}
    return [
        makers[array.dtype.kind](array.ravel().tolist(), True, array[0].size, list(tags))
        for array in arrays
    ]


def labels(c: constellation) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    drawn = np.random.default_rng(0).integers(c.L() * c.N(), size=SYMBOLS, dtype=np.uint8)
    return drawn // c.N(), drawn % c.N()


def noisy_symbols(c: constellation) -> tuple[Samples, Samples]:
    h, v = kernels.apply_channel(*kernels.modulate(c, *labels(c)), 14)
    return h, v


def noisy_frames(snr_db: float, amplitude: float = 1) -> tuple[Samples, Samples]:
    """1000-byte packets at 4x8, rate 3/4, mixed, 4% off in frequency and 80 ppm off in time."""
    rng, modulator = np.random.default_rng(0), link.modulator()
    sent = np.hstack([modulator.modulate(link.format(), rng.bytes(1000)) for _ in range(40)])
    mixing = amplitude * random_unitary(rng)
    channel = channel_model(cfo_hz=20e3, clock_ppm=80, delay=0.15, mixing=mixing, snr_db=snr_db)
    h, v = channel.apply(*sent)
    return h, v
