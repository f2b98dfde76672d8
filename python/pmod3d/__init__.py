"""3D Polarized Modulation: bits choose a polarization state and a phase, on two antenna ports."""

import importlib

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

# Loaded on first use, since they bring in SciPy, Qt or UHD.
_LAZY_BLOCKS = {
    "sphere_sink": ".display.sphere_sink",
    "usrp_sink": ".radio.usrp",
    "usrp_source": ".radio.usrp",
}


def __getattr__(name: str) -> object:
    if name == "analysis":
        return importlib.import_module(".analysis", __name__)
    if name in _LAZY_BLOCKS:
        return getattr(importlib.import_module(_LAZY_BLOCKS[name], __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
