"""The blocks' kernels as functions on NumPy arrays. They release the GIL."""

from collections.abc import Callable as _Callable
from typing import Any as _Any

from ._native import kernels as _kernels
from .docstrings import document as _document
from .type_errors import with_plain_errors as _with_plain_errors


def _kernel(name: str) -> _Callable[..., _Any]:
    return _with_plain_errors(getattr(_kernels, name), name)


apply_channel = _kernel("apply_channel")
cascade_demodulate = _kernel("cascade_demodulate")
joint_demodulate = _kernel("joint_demodulate")
jones_to_stokes = _kernel("jones_to_stokes")
merge_bits = _kernel("merge_bits")
modulate = _kernel("modulate")
set_simd_target = _kernel("set_simd_target")
simd_target = _kernel("simd_target")
simd_targets = _kernel("simd_targets")
soft_demodulate = _kernel("soft_demodulate")
split_bits = _kernel("split_bits")
stokes_to_jones = _kernel("stokes_to_jones")

_document(globals(), "kernels.pyi")
