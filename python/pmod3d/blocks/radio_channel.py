"""All that lies between two radios, as one block.

Only the fading comes from gr-channels. Its resampler is accurate to just a quarter of the sample
rate, which the signal exceeds, and its phase noise is not a random walk.
"""

import cmath
import math

import numpy as np
from gnuradio import blocks, gr
from numpy.typing import ArrayLike

from .._native import dual_pol_channel, link
from ..mixing import random_unitary


def _require(name: str, value: float, low: float, high: float) -> None:
    if not low <= value <= high:
        raise ValueError(f"{name} must be from {low:g} to {high:g}, not {value:g}")


class radio_channel(gr.hier_block2):
    """Impairs the transmitter's H and V, in the order of the arguments from `xpd_db` on.

    Times are in symbols, and angles in radians. `snr_db` and `dc_db` refer to the level at
    which the transmitter sends. docs/link.md has the table of arguments.
    """

    def __init__(
        self,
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
    ) -> None:
        sps = link.samples_per_symbol(symbol_rate, sample_rate)
        for name, value, low, high in [
            ("rician_k_db", rician_k_db, -math.inf, math.inf),
            ("doppler_hz", doppler_hz, 0, symbol_rate / 10),
            ("delay", delay, 0, 1e5),
            ("skew", skew, -100, 100),
            ("echo_db", echo_db, -math.inf, 20),
            ("echo_delay", echo_delay, 0, 1000),
            ("clock_ppm", clock_ppm, -5000, 5000),
            ("cfo_hz", cfo_hz, -sample_rate / 2, sample_rate / 2),
            ("drift_hz_per_s", drift_hz_per_s, -(symbol_rate**2), symbol_rate**2),
            ("linewidth_hz", linewidth_hz, 0, symbol_rate),
            ("snr_db", snr_db, -100, math.inf),
            ("dc_db", dc_db, -math.inf, 100),
            ("gain_db", gain_db, -150, 150),
        ]:
            _require(name, value, low, high)
        ports = gr.io_signature(2, 2, gr.sizeof_gr_complex)
        super().__init__("radio_channel", ports, ports)

        gain = 10 ** (gain_db / 20)
        self._antennas = dual_pol_channel(xpd_db=xpd_db, pdl_db=pdl_db)
        self._front_end = dual_pol_channel(seed=seed, channel=gain * np.eye(2))
        self._noise_offset_db = 10 * math.log10(link.symbol_amplitude**2 * sps) + gain_db
        self.set_snr_db(snr_db)
        rng = np.random.default_rng(seed)
        echo_turn, *dc_turns = (cmath.exp(2j * math.pi * turn) for turn in rng.random(3))
        offsets = (
            cfo_hz / sample_rate,
            drift_hz_per_s / sample_rate**2,
            linewidth_hz / sample_rate,
        )
        timing = (clock_ppm * 1e-6, delay * sps, skew * sps)
        echo = echo_turn * 10 ** (echo_db / 20)

        # A stage is one block for both branches, or a pair. Those with no effect are left out.
        stages: list[gr.basic_block | list[gr.basic_block]] = [self._antennas]
        if mixing is not None or rotation or rotation_rate:
            turning = {"rotation": rotation, "rotation_rate": rotation_rate / sps}
            stages.append(dual_pol_channel(channel=_mixing_matrix(mixing, seed), **turning))
        if rician_k_db < 100:
            stages.append(
                _faders(rician_k_db, doppler_hz / sample_rate, int(rng.integers(1 << 30)))
            )
        if any((*offsets, *timing, echo)):
            settings = link.impairment_settings(*offsets, *timing, echo, echo_delay * sps, seed)
            stages.append(link.impairments_block(settings))
        stages.append(self._front_end)
        if dc_db > -math.inf:
            size = gain * link.symbol_amplitude / math.sqrt(2) * 10 ** (dc_db / 20)
            stages.append([blocks.add_const_cc(size * turn) for turn in dc_turns])
        for port in (0, 1):
            chain = [(s[port], 0) if isinstance(s, list) else (s, port) for s in stages]
            self.connect((self, port), *chain, (self, port))

    def set_snr_db(self, snr_db: float) -> None:
        self._front_end.set_snr_db(snr_db - self._noise_offset_db)

    def set_xpd_db(self, xpd_db: float) -> None:
        self._antennas.set_xpd_db(xpd_db)

    def set_pdl_db(self, pdl_db: float) -> None:
        self._antennas.set_pdl_db(pdl_db)


def _mixing_matrix(mixing: ArrayLike | str | None, seed: int) -> ArrayLike | None:
    if isinstance(mixing, str):
        named = {
            "swap": np.eye(2)[::-1],
            "random": random_unitary(np.random.default_rng([seed, 1])),
        }
        if mixing in named:
            return named[mixing]
    elif mixing is None or (np.shape(mixing) == (2, 2) and np.isfinite(mixing).all()):
        return mixing
    raise ValueError(f"mixing must be 'swap', 'random' or a finite 2x2 matrix, not {mixing!r}")


def _faders(k_db: float, doppler: float, seed: int) -> list[gr.basic_block]:
    """With one seed, the two fade as one, so the polarization is kept."""
    from gnuradio import channels

    return [channels.fading_model(8, doppler, True, 10 ** (k_db / 10), seed) for _ in "HV"]
