"""All that lies between two radios. `radio_channel`, `ber --link` and `bench` all use this model.

Only the fading comes from gr-channels. Its resampler is accurate to just a quarter of the sample
rate, which the signal exceeds, and its phase noise is not a random walk.
"""

import cmath
import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import link

LOWEST_SNR_DB = -100
# From this K factor on, the fading is too weak to show in 32-bit samples.
_NO_FADING_DB = 100


def random_unitary(rng: np.random.Generator) -> NDArray[np.complex128]:
    """Uniform over all the lossless ways to mix H and V, apart from a common phase."""
    a, b = rng.normal(size=4).view(complex)
    return np.array([[a, b], [-b.conjugate(), a.conjugate()]]) / np.hypot(abs(a), abs(b))


def _mixing_matrix(mixing: ArrayLike | str | None, seed: int) -> NDArray[np.complex128]:
    if mixing is None:
        return np.eye(2, dtype=complex)
    if not isinstance(mixing, str):
        if np.shape(mixing) == (2, 2) and np.isfinite(mixing).all():
            return np.asarray(mixing, complex)
    elif mixing == "swap":
        return np.eye(2, dtype=complex)[::-1]
    elif mixing == "random":
        return random_unitary(np.random.default_rng([seed, 1]))
    raise ValueError(f"mixing must be 'swap', 'random' or a finite 2x2 matrix, not {mixing!r}")


def _within(name: str, value: float, low: float, high: float) -> float:
    if not low <= value <= high:
        raise ValueError(f"{name} must be from {low:g} to {high:g}, not {value:g}")
    return value


def channel_model(
    symbol_rate: float = 500e3,
    sample_rate: float = 1e6,
    *,
    xpd_db: float = math.inf,
    pdl_db: float = 0,
    rotation: float = 0,
    rotation_rate: float = 0,
    mixing: ArrayLike | str | None = None,
    rician_k_db: float = math.inf,
    doppler_hz: float = 0,
    delay: float = 0,
    skew: float = 0,
    echo_db: float = -math.inf,
    echo_delay: float = 1,
    clock_ppm: float = 0,
    cfo_hz: float = 0,
    drift_hz_per_s: float = 0,
    linewidth_hz: float = 0,
    snr_db: float = math.inf,
    dc_db: float = -math.inf,
    gain_db: float = 0,
    seed: int = 0,
) -> Any:
    """The impairments act in the order of the arguments. `apply(h, v)` passes a whole recording."""
    link.samples_per_symbol(symbol_rate, sample_rate)
    settings = link.radio_settings()
    settings.symbol_rate = symbol_rate
    settings.sample_rate = sample_rate
    settings.seed = seed
    rng = np.random.default_rng(seed)
    echo_turn, *dc_turns = (cmath.exp(2j * math.pi * turn) for turn in rng.random(3))

    settings.xpd_db = xpd_db
    settings.pdl_db = pdl_db
    settings.rotation = rotation
    settings.rotation_rate = rotation_rate
    settings.mixing = _mixing_matrix(mixing, seed).ravel().tolist()

    _within("doppler_hz", doppler_hz, 0, symbol_rate / 10)
    fading = None
    if _within("rician_k_db", rician_k_db, -math.inf, math.inf) < _NO_FADING_DB:
        fading_seed = int(rng.integers(1 << 30))
        fading = link.fading_settings(rician_k_db, doppler_hz / sample_rate, fading_seed)

    settings.delay = _within("delay", delay, 0, 1e5)
    settings.skew = _within("skew", skew, -100, 100)
    settings.echo = echo_turn * 10 ** (_within("echo_db", echo_db, -math.inf, 20) / 20)
    settings.echo_delay = _within("echo_delay", echo_delay, 0, 1000)
    settings.clock_ppm = _within("clock_ppm", clock_ppm, -5000, 5000)

    most_drift = symbol_rate**2
    settings.cfo_hz = _within("cfo_hz", cfo_hz, -sample_rate / 2, sample_rate / 2)
    settings.drift_hz_per_s = _within("drift_hz_per_s", drift_hz_per_s, -most_drift, most_drift)
    settings.linewidth_hz = _within("linewidth_hz", linewidth_hz, 0, symbol_rate)

    settings.snr_db = _within("snr_db", snr_db, LOWEST_SNR_DB, math.inf)
    dc_size = 10 ** (_within("dc_db", dc_db, -math.inf, 100) / 20)
    settings.dc = [dc_size * turn for turn in dc_turns]
    settings.gain_db = _within("gain_db", gain_db, -150, 150)
    return link.channel_model(settings, fading)
