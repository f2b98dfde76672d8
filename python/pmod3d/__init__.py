"""3D Polarized Modulation: bits choose a polarization state and a phase, on two antenna ports."""

from . import kernels
from ._native import (
    __version__,
    bit_merger,
    bit_splitter,
    cascade_demodulator,
    channel_matrix,
    constellation,
    dual_pol_channel,
    joint_demodulator,
    jones_to_stokes,
    modulator,
    poincare_mapper,
    psk_mapper,
    soft_demodulator,
    stokes_to_jones,
)
from .blocks.error_meter import error_meter

__all__ = [
    "__version__",
    "bit_merger",
    "bit_splitter",
    "cascade_demodulator",
    "channel_matrix",
    "constellation",
    "dual_pol_channel",
    "error_meter",
    "joint_demodulator",
    "jones_to_stokes",
    "kernels",
    "modulator",
    "poincare_mapper",
    "psk_mapper",
    "soft_demodulator",
    "stokes_to_jones",
]
