"""Checks the settings of the channel model, and creates the model, which is written in C++.

The model covers everything between two radios: amplifiers, propagation, oscillators, noise and the
converter. `radio_channel`, `ber --link` and `bench` all use it.

It does not use gr-channels, for three reasons. The resampler there is accurate only up to a quarter
of the sample rate, which the signal exceeds. Its phase noise is not a random walk. Its fading
freezes at a low Doppler frequency.
"""

import cmath
import contextlib
import inspect
import math
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import link
from .channel_trace import read_trace
from .errors import InputError
from .io.cells import read_number

AMPLIFIERS = ("rapp", "saleh")
LOWEST_SNR_DB = -100
# From this K factor on, the fading is too weak to show in 32-bit samples.
_NO_FADING_DB = 100
# The longest delay in samples. The delay line keeps all of them in memory.
_LONGEST_DELAY = 3.2e6
_FADED, _BLOCKED, _PASSING = ("rician_k_db",), ("blocked_share",), ("pass_carrier_hz",)
# Each key is a setting that has no effect unless one of the settings in its value is given too.
_NEEDS = {
    **dict.fromkeys(("backoff_db", "smoothness"), ("amplifier",)),
    **dict.fromkeys(("doppler_hz", "scatter_xpd_db"), _FADED),
    "scatter_correlation": ("scatter_xpd_db",),
    "shadowing_seconds": ("shadowing_db", *_BLOCKED),
    **dict.fromkeys(("blocked_seconds", "blocked_loss_db", "blocked_shadowing_db"), _BLOCKED),
    "echo_delay": ("echo_db",),
    **dict.fromkeys(("pass_height_km", "pass_elevation_deg", "pass_start_s"), _PASSING),
}


def random_unitary(rng: np.random.Generator) -> NDArray[np.complex128]:
    """Draws a lossless mixing of H and V: a 2x2 unitary matrix, uniform up to a common phase."""
    a, b = rng.normal(size=4).view(complex)
    return np.array([[a, b], [-b.conjugate(), a.conjugate()]]) / np.hypot(abs(a), abs(b))


def mixing_matrix(mixing: ArrayLike | str | None, seed: int = 0) -> NDArray[np.complex128]:
    if not isinstance(mixing, str | None):
        with contextlib.suppress(TypeError, ValueError):
            matrix = np.asarray(mixing, complex)
            if matrix.shape == (2, 2) and np.isfinite(matrix).all():
                return matrix
    elif mixing in (None, "none"):
        return np.eye(2, dtype=complex)
    elif mixing == "swap":
        return np.eye(2, dtype=complex)[::-1]
    elif mixing == "random":
        return random_unitary(np.random.default_rng([seed, 1]))
    raise InputError(
        f"mixing must be 'none', 'swap', 'random' or a finite 2x2 matrix, not {mixing!r}"
    )


def read_mixing(text: str) -> str | NDArray[np.complex128]:
    """Parses a mixing given as text: a name, or HH, HV, VH and VV separated by commas."""
    entries = [read_number(entry) for entry in text.split(",")]
    if len(entries) == 4 and None not in entries:
        return mixing_matrix(np.array(entries).reshape(2, 2))
    mixing_matrix(text)  # This refuses any other text.
    return text


def _within(name: str, value: float, low: float, high: float) -> float:
    if not low <= value <= high:
        raise InputError(f"{name} must be from {low:g} to {high:g}, not {value:g}")
    return value


def _amplifier_kind(name: str | None) -> Any:
    if name not in (None, *AMPLIFIERS):
        raise InputError(f"amplifier must be 'rapp', 'saleh' or None, not {name!r}")
    return getattr(link.amplifier_kind, name or "linear")


def _full_scale(full_scale: float | None, adc_bits: float) -> float:
    if full_scale is None:
        return 1 if adc_bits else math.inf
    return _within("full_scale", full_scale, 1e-9, 1e9)


def radio_settings(
    symbol_rate: float = 500e3,
    sample_rate: float = 1e6,
    *,
    amplifier: str | None = None,
    backoff_db: float = 6,
    smoothness: float = 2,
    rotation: float = 0,
    rotation_rate: float = 0,
    faraday_rad_per_s: float = 0,
    xpd_db: float = math.inf,
    pdl_db: float = 0,
    rician_k_db: float = math.inf,
    doppler_hz: float = 0,
    scatter_xpd_db: float | None = None,
    scatter_correlation: float = 0,
    shadowing_db: float = 0,
    shadowing_seconds: float = 0.1,
    blocked_share: float = 0,
    blocked_seconds: float = 0.5,
    blocked_loss_db: float = 10,
    blocked_shadowing_db: float = 3,
    trace: Any = None,
    mixing: ArrayLike | str | None = None,
    delay: float = 0,
    skew: float = 0,
    echo_db: float = -math.inf,
    echo_delay: float = 1,
    clock_ppm: float = 0,
    cfo_hz: float = 0,
    drift_hz_per_s: float = 0,
    pass_carrier_hz: float = 0,
    pass_height_km: float = 550,
    pass_elevation_deg: float = 90,
    pass_start_s: float | None = None,
    linewidth_hz: float = 0,
    branch_cfo_hz: float = 0,
    branch_linewidth_hz: float = 0,
    snr_db: float = math.inf,
    dc_db: float = -math.inf,
    gain_db: float = 0,
    iq_gain_db: float = 0,
    iq_phase: float = 0,
    full_scale: float | None = None,
    adc_bits: int = 0,
    signal_power: float | str | None = None,
    seed: int | None = None,
) -> Any:
    """Checks the impairments, and returns them as the settings of the C++ model.

    The impairments act in the order of the arguments. `radio_channel` documents each of them.
    """
    link.samples_per_symbol(symbol_rate, sample_rate)
    settings = link.radio_settings()
    settings.symbol_rate = symbol_rate
    settings.sample_rate = sample_rate
    settings.seed = seed
    if isinstance(signal_power, str) and signal_power != "measured":
        raise InputError(f"`signal_power` must be a number or 'measured', not {signal_power!r}")
    settings.measures_power = signal_power == "measured"
    if not isinstance(signal_power, str | None):
        settings.signal_power = signal_power
    rng = np.random.default_rng(settings.seed)
    echo_phasor, *dc_phasors = (cmath.exp(2j * math.pi * phasor) for phasor in rng.random(3))

    settings.amplifier = _amplifier_kind(amplifier)
    settings.backoff_db = _within("backoff_db", backoff_db, -30, 100)
    settings.smoothness = _within("smoothness", smoothness, 0.5, 20)

    settings.rotation = rotation
    settings.rotation_rate = rotation_rate
    settings.faraday_rad_per_s = _within(
        "faraday_rad_per_s", faraday_rad_per_s, -symbol_rate, symbol_rate
    )
    settings.xpd_db = xpd_db
    settings.pdl_db = pdl_db

    settings.fading_seed = int(rng.integers(1 << 30))
    if _within("rician_k_db", rician_k_db, -math.inf, math.inf) < _NO_FADING_DB:
        settings.rician_k_db = rician_k_db
    settings.doppler_hz = _within("doppler_hz", doppler_hz, 0, symbol_rate / 10)
    if scatter_xpd_db is not None:
        settings.scatter_xpd_db = _within("scatter_xpd_db", scatter_xpd_db, -math.inf, math.inf)
    settings.scatter_correlation = _within("scatter_correlation", scatter_correlation, 0, 1)
    settings.shadowing_db = _within("shadowing_db", shadowing_db, 0, 20)
    settings.shadowing_seconds = _within("shadowing_seconds", shadowing_seconds, 1e-9, 1e9)
    settings.blocked_share = _within("blocked_share", blocked_share, 0, 1)
    settings.blocked_seconds = _within("blocked_seconds", blocked_seconds, 1e-9, 1e9)
    settings.blocked_loss_db = _within("blocked_loss_db", blocked_loss_db, 0, math.inf)
    settings.blocked_shadowing_db = _within("blocked_shadowing_db", blocked_shadowing_db, 0, 20)
    if trace is not None:
        settings.trace = read_trace(trace)

    settings.mixing = mixing_matrix(mixing, settings.seed).ravel().tolist()
    settings.delay = _within(
        "delay", delay, 0, min(1e5, _LONGEST_DELAY * symbol_rate / sample_rate)
    )
    settings.skew = _within("skew", skew, -100, 100)
    settings.echo = echo_phasor * 10 ** (_within("echo_db", echo_db, -math.inf, 20) / 20)
    settings.echo_delay = _within("echo_delay", echo_delay, 0, 1000)
    settings.clock_ppm = _within("clock_ppm", clock_ppm, -5000, 5000)

    nyquist = sample_rate / 2
    most_drift = symbol_rate**2
    settings.cfo_hz = _within("cfo_hz", cfo_hz, -nyquist, nyquist)
    settings.drift_hz_per_s = _within("drift_hz_per_s", drift_hz_per_s, -most_drift, most_drift)
    settings.pass_carrier_hz = _within("pass_carrier_hz", pass_carrier_hz, 0, 1e11)
    settings.pass_height_km = _within("pass_height_km", pass_height_km, 100, 1e5)
    settings.pass_elevation = math.radians(_within("pass_elevation_deg", pass_elevation_deg, 0, 90))
    if pass_start_s is not None:
        settings.pass_start = _within("pass_start_s", pass_start_s, -1e5, 1e5)
    settings.linewidth_hz = _within("linewidth_hz", linewidth_hz, 0, symbol_rate)
    settings.branch_cfo_hz = _within("branch_cfo_hz", branch_cfo_hz, -nyquist, nyquist)
    settings.branch_linewidth_hz = _within(
        "branch_linewidth_hz", branch_linewidth_hz, 0, symbol_rate
    )

    settings.snr_db = _within("snr_db", snr_db, LOWEST_SNR_DB, math.inf)
    dc_size = 10 ** (_within("dc_db", dc_db, -math.inf, 100) / 20)
    settings.dc = [dc_size * phasor for phasor in dc_phasors]
    settings.gain_db = _within("gain_db", gain_db, -150, 150)

    settings.iq_gain_db = _within("iq_gain_db", iq_gain_db, -20, 20)
    settings.iq_phase = _within("iq_phase", iq_phase, -1, 1)
    if adc_bits not in range(25):
        raise InputError(f"adc_bits must be a whole number from 0 to 24, not {adc_bits}")
    settings.adc_bits = int(adc_bits)
    settings.full_scale = _full_scale(full_scale, adc_bits)
    return settings


_DEFAULTS = {name: p.default for name, p in inspect.signature(radio_settings).parameters.items()}


def idle_settings(given: Collection[str]) -> list[str]:
    """Returns the names in `given` that have no effect, because a setting they need is absent."""
    return [name for name in _NEEDS if name in given and set(given).isdisjoint(_NEEDS[name])]


def refuse_idle_settings(given: Mapping[str, Any]) -> None:
    """Refuses a setting that has no effect without another, as the user has forgotten the other."""
    changed = [name for name in _NEEDS if given.get(name, _DEFAULTS[name]) != _DEFAULTS[name]]
    for name in idle_settings(given):
        if name in changed:
            raise InputError(f"`{name}` needs `{_NEEDS[name][0]}`, and does nothing without it")
    if "smoothness" in changed and given["amplifier"] == "saleh":
        raise InputError("`smoothness` is for `amplifier` rapp")


def channel_model(*rates: float, **impairments: Any) -> Any:
    """Creates the channel model from the arguments of `radio_settings`.

    The model's `apply(h, v)` impairs a whole recording. For a stream, call `process(h, v)` for each
    chunk, and `finish()` at the end.
    """
    settings = radio_settings(*rates, **impairments)
    refuse_idle_settings(impairments)
    return link.channel_model(settings)
