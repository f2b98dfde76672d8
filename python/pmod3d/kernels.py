"""The signal processing of the blocks, as functions on NumPy arrays. They release the GIL."""

from ._native import kernels as _kernels
from .docstrings import document as _document

apply_channel = _kernels.apply_channel
cascade_demodulate = _kernels.cascade_demodulate
joint_demodulate = _kernels.joint_demodulate
jones_to_stokes = _kernels.jones_to_stokes
merge_bits = _kernels.merge_bits
modulate = _kernels.modulate
set_simd_target = _kernels.set_simd_target
simd_target = _kernels.simd_target
simd_targets = _kernels.simd_targets
soft_demodulate = _kernels.soft_demodulate
split_bits = _kernels.split_bits
stokes_to_jones = _kernels.stokes_to_jones

_document(globals(), "kernels.pyi")
