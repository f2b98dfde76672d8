"""The benchmark's seeded inputs."""

from typing import Any

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from .. import kernels
from .._native import constellation, link
from ..channel_model import channel_model, random_unitary
from ..recordings.formats import Samples
from ..transfer.packets import Chunk, encode_chunk

SYMBOLS = 1 << 15
DEFAULT_FRAMES = 40
EFFICIENT_FRAMES = 8
# An Es/N0 half a decibel under the GMI threshold of the default MODCOD.
WEAK_DEFAULT_DB = 8.6
# Values of --for-snr.
OPERATING_POINTS_DB = (4.0, 9.6, 13.2)
FOREIGN_SIGNALS = ("noise", "DC", "DC and leakage", "GFSK", "chirps")
_FRAME_SYMBOLS = 4096
_FILE_BYTES = 1 << 20
_FOREIGN_SAMPLES = 204_800


def looped(*arrays: NDArray[Any], tags: tuple[object, ...] = ()) -> list[gr.basic_block]:
    """A source for each array, which repeats it for ever."""
    makers = {"c": blocks.vector_source_c, "u": blocks.vector_source_b, "f": blocks.vector_source_f}
    return [
        makers[array.dtype.kind](array.ravel().tolist(), True, array[0].size, list(tags))
        for array in arrays
    ]


def labels(c: constellation) -> tuple[NDArray[np.uint8], NDArray[np.uint8]]:
    drawn = np.random.default_rng(0).integers(c.L() * c.N(), size=SYMBOLS, dtype=np.uint8)
    return np.divmod(drawn, np.uint8(c.N()))


def noisy_symbols(c: constellation) -> tuple[Samples, Samples]:
    h, v = kernels.apply_channel(*kernels.modulate(c, *labels(c)), 14, seed=0)
    return h, v


def _frames(
    format: Any, length: int, count: int, snr_db: float, gap: int = 0
) -> tuple[Samples, Samples]:
    """Returns `count` received frames, `gap` samples apart, each with `length` bytes of a file."""
    rng, modulator = np.random.default_rng(0), link.modulator()
    offsets = range(_FILE_BYTES // 2, _FILE_BYTES, length)[:count]
    chunks = (Chunk(0, _FILE_BYTES, offset, rng.bytes(length)) for offset in offsets)
    bursts = (modulator.modulate(format, encode_chunk(chunk)) for chunk in chunks)
    sent = np.hstack([np.pad(burst, ((0, 0), (0, gap))) for burst in bursts])
    return _through_radios(rng, sent, snr_db)


def symbol_frames(c: constellation, snr_db: float) -> tuple[Samples, Samples]:
    """Returns received frames as a framer sends them, at its default frame length.

    There are about as many samples as in `default_frames`.
    """
    sent, modulator = np.tile(kernels.modulate(c, *labels(c)), 3), link.modulator()
    framed = np.array(link.frame_symbols(modulator, *sent, _FRAME_SYMBOLS))
    return _through_radios(np.random.default_rng(0), framed, snr_db)


def _through_radios(
    rng: np.random.Generator, sent: Samples, snr_db: float
) -> tuple[Samples, Samples]:
    """Passes the samples through a typical channel between two radios.

    It has noise, a random mixing, a short delay, a clock error of 80 ppm, and a carrier offset of
    4% of the symbol rate.
    """
    mixing = random_unitary(rng)
    channel = channel_model(
        cfo_hz=20e3, clock_ppm=80, delay=0.15, mixing=mixing, snr_db=snr_db, seed=0
    )
    h, v = channel.apply(*sent)
    return h, v


def default_frames(snr_db: float, gap: int = 0) -> tuple[Samples, Samples]:
    """Returns received frames of 1000 bytes each, at 4x8 and code rate 3/4."""
    return _frames(link.format(), 1000, DEFAULT_FRAMES, snr_db, gap)


def efficient_frames(for_snr_db: float, snr_db: float) -> tuple[Samples, Samples]:
    """Returns frames of 8000 bytes each, in the MODCOD for `for_snr_db`, received at `snr_db`."""
    length = len(encode_chunk(Chunk(0, _FILE_BYTES, _FILE_BYTES // 2, bytes(8000))))
    return _frames(link.fastest_modcod(for_snr_db, length), 8000, EFFICIENT_FRAMES, snr_db)


def foreign_signals() -> dict[str, tuple[Samples, Samples]]:
    """Returns signals that contain no frames, by name, at two samples per symbol.

    Each is added to noise. The DC alone lies 20 dB over the noise, and the other signals 10 dB.
    """
    rng, n = np.random.default_rng(0), np.arange(_FOREIGN_SAMPLES)
    polarized = np.array([[1], [np.exp(2j)]])
    # The leakage is a spur at 0.5% of the symbol rate. It has a whole number of cycles, so it loops
    # without a jump.
    leakage = np.exp(2j * np.pi * n / 400)
    bits = np.repeat(rng.choice([-1.0, 1.0], len(n) // 10), 10)
    frequency = gaussian_filter1d(bits, 2.65)
    shifts = np.repeat(rng.integers(1024, size=len(n) // 1024), 1024)
    level = 10**0.5
    dc_and_leakage = level * (np.array([[1], [1j]]) + polarized * leakage)
    gfsk = level * polarized * np.exp(1j * np.pi / 20 * np.cumsum(frequency))
    chirps = level * polarized * np.exp(1j * np.pi * ((n + shifts) % 1024 - 512) ** 2 / 8192)
    signals = zip(FOREIGN_SIGNALS, (0, 10, dc_and_leakage, gfsk, chirps), strict=True)
    noise = rng.standard_normal((2, 2 * len(n))).view(complex) / 2**0.5
    both = {name: (noise + signal).astype(np.complex64) for name, signal in signals}
    return {name: (h, v) for name, (h, v) in both.items()}
