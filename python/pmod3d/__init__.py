"""3D Polarized Modulation: bits choose a polarization state and a phase, on two antenna ports."""

import importlib
from typing import TYPE_CHECKING

from . import _native, arrays, kernels
from ._native import (
    __version__,
    bit_merger,
    bit_splitter,
    cascade_demodulator,
    channel_matrix,
    constellation,
    dual_pol_channel,
    error_meter,
    framer,
    joint_demodulator,
    jones_to_stokes,
    modulator,
    poincare_mapper,
    psk_mapper,
    receiver,
    soft_demodulator,
    stokes_to_jones,
    synchronizer,
    transmitter,
)
from .blocks.companion import change_or_log as _change_or_log  # noqa: F401
from .blocks.companion import constellation_from_file as _constellation_from_file  # noqa: F401
from .blocks.companion import offer_constellation as _offer_constellation  # noqa: F401
from .blocks.companion import set_or_log
from .blocks.dropped_flowgraphs import watch_flowgraphs
from .blocks.figure_log import figure_log
from .blocks.file_blocks import file_packet_sink, file_packet_source
from .blocks.radio_channel import radio_channel
from .blocks.sigmf_blocks import sigmf_sink, sigmf_source
from .blocks.transceiver import transceiver
from .constellation_file.reader import read_constellation
from .constellation_file.writer import write_constellation
from .docstrings import document, is_read_by_companion
from .ldpc_code import ldpc

__all__ = [
    "__version__",
    "arrays",
    "bit_merger",
    "bit_splitter",
    "cascade_demodulator",
    "channel_matrix",
    "constellation",
    "dual_pol_channel",
    "error_meter",
    "figure_log",
    "file_packet_sink",
    "file_packet_source",
    "framer",
    "joint_demodulator",
    "jones_to_stokes",
    "kernels",
    "ldpc",
    "modulator",
    "poincare_mapper",
    "psk_mapper",
    "radio_channel",
    "read_constellation",
    "receiver",
    "sigmf_sink",
    "sigmf_source",
    "soft_demodulator",
    "stokes_to_jones",
    "synchronizer",
    "transceiver",
    "transmitter",
    "write_constellation",
]

watch_flowgraphs()
document(globals(), "_native.pyi")
for _name in set(__all__) & set(vars(_native)):
    if hasattr(globals()[_name], "to_basic_block"):
        globals()[_name]._set_or_log = set_or_log

if TYPE_CHECKING:
    from . import analysis as analysis
    from .design.function import optimize as optimize
    from .display.link_monitor import link_monitor as link_monitor
    from .display.sphere_sink import sphere_sink as sphere_sink
    from .measurement.pattern import pattern_source as pattern_source
    from .measurement.reading import read_results as read_results
    from .measurement.sink import measurement_sink as measurement_sink
    from .radio.usrp import usrp_sink as usrp_sink
    from .radio.usrp import usrp_source as usrp_source
    from .simulation.function import ber as ber

# These names are imported on first use, because their modules import SciPy, Qt or UHD.
_LAZY = {
    "analysis": ".analysis",
    "ber": ".simulation.function",
    "link_monitor": ".display.link_monitor",
    "measurement_sink": ".measurement.sink",
    "optimize": ".design.function",
    "pattern_source": ".measurement.pattern",
    "read_results": ".measurement.reading",
    "sphere_sink": ".display.sphere_sink",
    "usrp_sink": ".radio.usrp",
    "usrp_source": ".radio.usrp",
}


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = importlib.import_module(_LAZY[name], __name__)
    return module if name == "analysis" else getattr(module, name)


def __dir__() -> list[str]:
    return sorted([*__all__, *_LAZY])


# GNU Radio Companion would append each docstring to the block's own help text, which already
# describes the block's fields. So its docstring collector is shown undocumented placeholders.
if is_read_by_companion():
    globals().update(dict.fromkeys(__dir__(), type("undocumented", (), {})))
