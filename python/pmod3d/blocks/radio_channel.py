"""The channel model as a block: every impairment between two radios."""

import inspect
import threading
from collections.abc import Callable
from typing import Any

from .._native import link
from ..channel_model import radio_settings, refuse_idle_settings
from .companion import set_or_log

_SIGNATURE = inspect.signature(radio_settings).replace(return_annotation=None)


def _settled(checked: Any) -> dict[str, Any]:
    """Returns the drawn seed and the parsed trace, which the block stores with its settings.

    A setter then neither draws a new random channel nor reads the trace's file again.
    """
    return {"seed": checked.seed, "trace": checked.trace}


class radio_channel(link.channel_block):
    """Simulates the channel between two radios, from the amplifiers to the converter.

    The block takes pulse-shaped samples, as `transmitter` and `framer` make them. For symbols at
    one sample per symbol, use `dual_pol_channel`. The impairments act in the order of the
    arguments, from `amplifier` to `adc_bits`, except that PDL acts before XPD. [The channel
    model](channel.md) gives their equations. The constructor refuses a setting that has no effect
    without another, such as `doppler_hz` without `rician_k_db`.

    `snr_db`, `dc_db` and `backoff_db` refer to the sender's level, `signal_power`. If one of them
    is in use and the input is over 6 dB above that level, the block logs an error and ends its
    stream. It does the same if its rates differ from the sender's.

    Every argument has a setter, such as `set_cfo_hz`, which is safe to call while the flowgraph
    runs. A bad value raises ValueError and changes nothing. A new frequency, rotation rate or clock
    error takes effect without a discontinuity, but a new delay makes the signal jump.

    Args:
        symbol_rate: The symbol rate in Hz.
        sample_rate: The sample rate in Hz, from 2 to 1024 times the symbol rate.
        amplifier: The power amplifier on each of H and V: "rapp" for solid state, or "saleh" for a
            travelling-wave tube. None is linear.
        backoff_db: The amplifier's input back-off in dB, from -30 to 100: the input power that
            saturates it over the mean power of one branch. Needs `amplifier`.
        smoothness: The smoothness factor p of the Rapp amplifier, from 0.5 to 20. A higher value
            makes the knee sharper. Needs `amplifier="rapp"`.
        rotation: A fixed polarization rotation in radians, from H towards V.
        rotation_rate: A continuing polarization rotation in radians per symbol.
        faraday_rad_per_s: A continuing polarization rotation in radians per second, such as Faraday
            rotation. It adds to `rotation_rate`, and is at most one radian per symbol.
        xpd_db: The antennas' cross-polarization discrimination in dB. Infinity means no coupling
            between H and V.
        pdl_db: The polarization-dependent loss in dB, which weakens V.
        rician_k_db: The K factor of Rician fading in dB: the power of the direct path over the
            scattered power. 100 or more means no fading, and minus infinity is Rayleigh fading.
        doppler_hz: The maximum Doppler shift of the fading in Hz, up to a tenth of the symbol rate.
            Needs `rician_k_db`.
        scatter_xpd_db: The cross-polarization ratio of the scattered paths in dB. With it, all four
            entries of the channel matrix fade. With None, H and V share one fading gain. Needs
            `rician_k_db`.
        scatter_correlation: The correlation between the fading of H and of V at each end of the
            link, from 0 to 1. Needs `scatter_xpd_db`.
        shadowing_db: The standard deviation of the direct path's log-normal shadowing in dB, from 0
            to 20.
        shadowing_seconds: The time in seconds in which the shadowing's correlation falls to 1/e.
            Needs `shadowing_db` or `blocked_share`.
        blocked_share: The fraction of the time for which the direct path is blocked, from 0 to 1.
        blocked_seconds: The mean duration of a blockage in seconds. Needs `blocked_share`.
        blocked_loss_db: The mean loss of the direct path during a blockage, in dB. Needs
            `blocked_share`.
        blocked_shadowing_db: The standard deviation of that loss in dB, from 0 to 20. Needs
            `blocked_share`.
        trace: A measured channel to replay. It is the name of a measurement's frames.csv or of a
            `figure_log` file, or `(times, matrices)` with the times in seconds and the matrices of
            the shape (n, 2, 2). None replays nothing.
        mixing: A fixed mixing of H and V at the receiver: "none", "swap", "random" for a random
            unitary matrix, or any 2×2 matrix. None is the same as "none".
        delay: The delay of both channels in symbols, from 0 to 100,000, and at most 3.2 million
            samples.
        skew: The inter-channel delay in symbols, from -100 to 100. A positive value delays V, and a
            negative value delays H.
        echo_db: The level of one echo relative to the direct signal in dB, up to 20. Its phase is
            random. Minus infinity means no echo.
        echo_delay: The echo's delay in symbols, from 0 to 1000. Needs `echo_db`.
        clock_ppm: How much faster the receiver's sample clock runs than the sender's, from -5000 to
            5000 ppm.
        cfo_hz: The carrier frequency offset in Hz, within half the sample rate on either side.
        drift_hz_per_s: The linear drift of the carrier frequency in Hz/s.
        pass_carrier_hz: The carrier frequency in Hz of a satellite on a circular orbit. The model
            adds the Doppler shift of its pass. 0 means no satellite.
        pass_height_km: The height of the orbit, from 100 to 100,000 km. Needs `pass_carrier_hz`.
        pass_elevation_deg: The satellite's highest elevation during the pass, from 0 to 90 degrees.
            Needs `pass_carrier_hz`.
        pass_start_s: The time at which the stream begins, in seconds after the highest elevation. A
            negative time is before it. None begins as the satellite rises. Needs `pass_carrier_hz`.
        linewidth_hz: The linewidth in Hz of the phase noise that is common to H and V, up to the
            symbol rate. The phase makes a random walk.
        branch_cfo_hz: The carrier frequency of V minus that of H, in Hz, as with two separate
            tuners.
        branch_linewidth_hz: The linewidth in Hz of further phase noise that is independent on H and
            on V, up to the symbol rate.
        snr_db: Es/N0 in dB, from -100 up. Infinity adds no noise.
        dc_db: The level of a DC offset relative to the signal in dB, up to 100. Its phase is random
            on each branch. Minus infinity means no DC.
        gain_db: The receiver's gain in dB, from -150 to 150. It scales the signal, the noise and
            the DC.
        iq_gain_db: The IQ gain imbalance: the gain of Q over that of I, from -20 to 20 dB.
        iq_phase: The IQ phase imbalance: Q's deviation from quadrature, from -1 to 1 radian.
        full_scale: The amplitude at which the converter clips I and Q. None means 1 if `adc_bits`
            is set, and no clipping otherwise.
        adc_bits: The converter's resolution for each of I and Q, up to 24 bits. 0 means no
            quantization.
        signal_power: The sender's mean power per sample, on H and V together. None is the
            transmitter's level, 0.185. "measured" takes the level from the first 4096 symbols that
            are not silent.
        seed: The seed of the noise, the fading and the other random choices. With None, each block
            draws its own seed.

    Inputs:
        0, 1 (complex): The sent samples of H and V.

    Outputs:
        0, 1 (complex): The received samples of H and V.

    >>> air = pmod3d.radio_channel(snr_db=15, cfo_hz=10e3, mixing="random")
    >>> air.set(amplifier="rapp", backoff_db=4)
    """

    __signature__ = _SIGNATURE
    _set_or_log = set_or_log

    def __init__(
        self, symbol_rate: float = 500e3, sample_rate: float = 1e6, **impairments: Any
    ) -> None:
        settings = {"symbol_rate": symbol_rate, "sample_rate": sample_rate, **impairments}
        checked = radio_settings(**settings)
        refuse_idle_settings(impairments)
        super().__init__(link.channel_model(checked))
        self._settings = settings | _settled(checked)
        self._lock = threading.Lock()

    def set(self, **changes: Any) -> None:
        """Changes several of the constructor's arguments, given as keywords, at one instant.

        If a value raises ValueError, no setting changes.
        """
        with self._lock:
            changed = self._settings | changes
            checked = radio_settings(**changed)
            self._configure(checked)
            self._settings = changed | _settled(checked)

    def _set_rates(self, symbol_rate: float, sample_rate: float) -> None:
        self.set(symbol_rate=symbol_rate, sample_rate=sample_rate)


def _setter(name: str) -> Callable[..., None]:
    parameter = _SIGNATURE.parameters[name].replace(
        kind=inspect.Parameter.POSITIONAL_OR_KEYWORD, default=inspect.Parameter.empty
    )
    # Binding to this signature lets the caller pass the value by position or by keyword.
    signature = inspect.Signature([parameter])

    def setter(self: radio_channel, *args: Any, **kwargs: Any) -> None:
        self.set(**signature.bind(*args, **kwargs).arguments)

    setter.__name__ = f"set_{name}"
    return setter


for _name in _SIGNATURE.parameters:
    setattr(radio_channel, f"set_{_name}", _setter(_name))
