"""Pulse-shapes symbols as the link does, to analyse the waveform that an amplifier sees."""

from typing import Any, NamedTuple

import numpy as np
from scipy import fft

from .._native import link
from ..channel_model import channel_model
from .geometry import Points, Reals, Symbols, points_of

# With fewer samples per symbol, an amplifier's distortion would fold back into the band.
OVERSAMPLING = 4
# The number of symbols in a PAPR measurement. The peak grows slowly with this number.
_PEAK_SYMBOLS = 1 << 15


def _filtered(samples: Points, roll_off: float = link.default_roll_off) -> Points:
    """Filters with the pulse by circular convolution, so that there are no edge effects."""
    pulse = link.pulse_shape(roll_off)
    reach = pulse.reach() * OVERSAMPLING
    places = np.arange(-reach, reach + 1)
    taps = np.zeros(samples.shape[-1], np.float32)
    taps[places] = pulse.at(places / OVERSAMPLING)
    return fft.ifft(fft.fft(samples) * fft.fft(taps))


def shape(symbols: Points, roll_off: float = link.default_roll_off) -> Points:
    """Pulse-shapes symbols of the shape (2, n) into samples of the same mean power."""
    impulses: Any = np.zeros((2, symbols.shape[1] * OVERSAMPLING), np.complex64)
    impulses[:, ::OVERSAMPLING] = symbols
    return _filtered(impulses, roll_off)


def shaped_papr_db(c: Symbols, roll_off: float = link.default_roll_off) -> tuple[float, float]:
    """Returns the PAPR in dB of shaped random symbols on H and on V, or NaN for a silent one."""
    points = points_of(c)
    sent = points[np.random.default_rng(0).integers(len(points), size=_PEAK_SYMBOLS)]
    h, v = (
        float(10 * np.log10(power.max() / power.mean())) if power.any() else np.nan
        for power in np.abs(shape(sent.T, roll_off)) ** 2
    )
    return h, v


class Amplified(NamedTuple):
    # The symbols after the matched filter, with the shape (2, n).
    symbols: Points
    # The mean complex gain of each amplifier, as a receiver would estimate it.
    gains: Points
    # The mean output power of each amplifier, on a scale where the input power is 1/2.
    powers: Reals


def amplify(symbols: Points, **amplifier: Any) -> Amplified:
    """Passes symbols through the pulse, the channel model's amplifiers and the matched filter."""
    model = channel_model(1, OVERSAMPLING, **amplifier)
    samples = np.array(model.apply(*link.transmit_gain * shape(symbols))) / link.transmit_gain
    got = _filtered(samples)[:, ::OVERSAMPLING] / OVERSAMPLING
    energies = (np.abs(symbols) ** 2).sum(1)
    sums = (got * symbols.conj()).sum(1)
    gains = np.divide(sums, energies, out=np.ones(2, complex), where=energies > 0)
    return Amplified(got, gains, (np.abs(samples) ** 2).mean(1))
