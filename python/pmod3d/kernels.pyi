"""The blocks' kernels as functions on NumPy arrays. They release the GIL."""

from math import inf

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import constellation

_Labels = tuple[NDArray[np.uint8], NDArray[np.uint8]]
_Fields = tuple[NDArray[np.complex64], NDArray[np.complex64]]

def split_bits(c: constellation, data: bytes | ArrayLike, packed: bool = True) -> _Labels:
    """Bytes to (sphere labels, phase labels). Zeros complete the last symbol.

    >>> c = pmod3d.constellation(2, 4)
    >>> [labels.tolist() for labels in pmod3d.kernels.split_bits(c, [0b101_001_11])]
    [[1, 0, 1], [1, 1, 2]]
    """

def merge_bits(
    c: constellation, sphere: ArrayLike, phase: ArrayLike, packed: bool = True
) -> NDArray[np.uint8]:
    """Labels to bytes. Bits that do not fill a last byte are dropped.

    >>> c = pmod3d.constellation(2, 4)
    >>> bytes(pmod3d.kernels.merge_bits(c, *pmod3d.kernels.split_bits(c, b"hi")))
    b'hi'
    """

def modulate(c: constellation, sphere: ArrayLike, phase: ArrayLike) -> _Fields:
    """Labels to (h, v), at one sample per symbol and an energy of 1.

    >>> c = pmod3d.constellation(2, 4)
    >>> h, v = pmod3d.kernels.modulate(c, [0, 1], [0, 0])
    >>> abs(h).round().tolist()
    [1.0, 0.0]
    """

def stokes_to_jones(stokes: ArrayLike, phasors: ArrayLike | None = None) -> _Fields:
    """Stokes vectors, (n, 4), to (h, v).

    >>> h, v = pmod3d.kernels.stokes_to_jones([[1, -1, 0, 0]])
    >>> abs(v).round().tolist()
    [1.0]
    """

def jones_to_stokes(h: ArrayLike, v: ArrayLike) -> NDArray[np.float32]:
    """Fields to Stokes vectors, (n, 4).

    >>> pmod3d.kernels.jones_to_stokes([1], [1])[0, :3].tolist()
    [2.0, 0.0, 2.0]
    """

def apply_channel(
    h: ArrayLike,
    v: ArrayLike,
    snr_db: float = inf,
    xpd_db: float = inf,
    pdl_db: float = 0.0,
    seed: int | None = None,
    channel: ArrayLike | None = None,
    rotation: float = 0.0,
    rotation_rate: float = 0.0,
    first: int = 0,
    signal_power: float | None = None,
) -> _Fields:
    """What `dual_pol_channel` gives for these symbols, had they begun at index `first`.

    Without a `seed`, each call draws its own noise. `snr_db` refers to symbols of unit mean energy,
    unless `signal_power` gives another. Symbols that are over 6 dB above that are refused.
    `channel` is (2, 2), or (n, 2, 2) for a matrix per symbol. It acts after the rotation, and
    before the XPD and the PDL.

    >>> noise = [pmod3d.kernels.apply_channel([0], [0], 10, seed=s)[0][0] for s in (0, 0, 1)]
    >>> bool(noise[0] == noise[1] != noise[2])
    True
    """

def joint_demodulate(
    c: constellation,
    h: ArrayLike,
    v: ArrayLike,
    channel: ArrayLike | None = None,
    noise_covariance: ArrayLike | None = None,
) -> _Labels:
    """(sphere labels, phase labels) of the likeliest x in y = Hx + w.

    `channel` is H: (2, 2), or (n, 2, 2) for a matrix per symbol. `noise_covariance` is the (2, 2)
    matrix E[w wᴴ]. By default H is the identity, and the noise is white.

    >>> c = pmod3d.constellation(2, 4)
    >>> pmod3d.kernels.joint_demodulate(c, [1, 0.1], [0.1, 1])[0].tolist()
    [0, 1]
    """

def cascade_demodulate(
    c: constellation,
    h: ArrayLike,
    v: ArrayLike,
    channel: ArrayLike | None = None,
    equalize: bool = True,
    filter: str = "mmse",
    noise_covariance: ArrayLike | None = None,
) -> _Labels:
    """(sphere labels, phase labels), as `cascade_demodulator` decides them.

    `channel` is (2, 2), or (n, 2, 2) for a matrix per symbol.

    >>> c = pmod3d.constellation(2, 4)
    >>> pmod3d.kernels.cascade_demodulate(c, [1, 0.1], [0.1, 1])[0].tolist()
    [0, 1]
    """

def soft_demodulate(
    c: constellation,
    h: ArrayLike,
    v: ArrayLike,
    snr_db: float | None = None,
    channel: ArrayLike | None = None,
    exact: bool = False,
    prior: ArrayLike | None = None,
    noise_covariance: ArrayLike | None = None,
) -> NDArray[np.float32]:
    """LLRs, (n, bits), positive for 1. They are max-log unless `exact`.

    Give the noise either as `snr_db`, the Es/N0 in dB, or as `noise_covariance`, the (2, 2) matrix
    E[w wᴴ]. `channel` is (2, 2), or (n, 2, 2) for a matrix per symbol. A symbol whose samples or
    matrix are not finite gets LLRs of 0.

    `prior` holds a priori LLRs, (n, bits). The output is then extrinsic: each bit's LLR uses the
    priors of the symbol's other bits, but not its own. Add `prior` for the a posteriori LLRs.
    Priors are limited to ±1000, and NaN counts as 0.

    >>> c = pmod3d.constellation(2, 4)
    >>> pmod3d.kernels.soft_demodulate(c, [1], [0], 10).round().tolist()
    [[-20.0, -20.0, -20.0]]
    """

def simd_targets() -> list[str]:
    """The instruction sets that run here, best first.

    >>> len(pmod3d.kernels.simd_targets()) > 0
    True
    """

def simd_target() -> str:
    """The instruction set in use.

    >>> pmod3d.kernels.simd_target() in pmod3d.kernels.simd_targets()
    True
    """

def set_simd_target(name: str) -> None:
    """Chooses an instruction set, for the whole process.

    >>> pmod3d.kernels.set_simd_target(pmod3d.kernels.simd_targets()[0])
    """
