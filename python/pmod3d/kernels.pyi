"""The blocks' signal processing as functions on NumPy arrays. They release the GIL."""

from math import inf

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import constellation

_Labels = tuple[NDArray[np.uint8], NDArray[np.uint8]]
_Fields = tuple[NDArray[np.complex64], NDArray[np.complex64]]

def split_bits(c: constellation, data: bytes | ArrayLike, packed: bool = True) -> _Labels:
    """Splits bytes into the sphere label and the phase label of each symbol.

    Bits are taken most significant first. Zeros complete the last symbol.

    Args:
        c: The constellation, which determines the number of bits in each label.
        data: The data, as bytes or as a flat array of integers.
        packed: True if each item of `data` holds eight bits, and False if it holds one bit.

    Returns:
        (sphere labels, phase labels), two uint8 arrays with one item per symbol.

    >>> c = pmod3d.constellation(2, 4)
    >>> [labels.tolist() for labels in pmod3d.kernels.split_bits(c, [0b101_001_11])]
    [[1, 0, 1], [1, 1, 2]]
    """

def merge_bits(
    c: constellation, sphere: ArrayLike, phase: ArrayLike, packed: bool = True
) -> NDArray[np.uint8]:
    """Joins sphere labels and phase labels into bytes, as the inverse of `split_bits`.

    Args:
        c: The constellation, which determines the number of bits in each label.
        sphere: The sphere labels, from 0 to L − 1, of shape (n,).
        phase: The phase labels, from 0 to N − 1, of shape (n,).
        packed: True for eight bits in each output byte, and False for one bit.

    Returns:
        A flat uint8 array. Bits that do not fill a last byte are dropped.

    >>> c = pmod3d.constellation(2, 4)
    >>> bytes(pmod3d.kernels.merge_bits(c, *pmod3d.kernels.split_bits(c, b"hi")))
    b'hi'
    """

def modulate(c: constellation, sphere: ArrayLike, phase: ArrayLike) -> _Fields:
    """Maps each symbol's labels to H and V.

    Args:
        c: The constellation.
        sphere: The sphere labels, from 0 to L − 1, of shape (n,).
        phase: The phase labels, from 0 to N − 1, of shape (n,).

    Returns:
        (h, v), two complex64 arrays of shape (n,). They have one sample per symbol, and a mean
            energy of 1 over both.

    >>> c = pmod3d.constellation(2, 4)
    >>> h, v = pmod3d.kernels.modulate(c, [0, 1], [0, 0])
    >>> abs(h).round().tolist()
    [1.0, 0.0]
    """

def stokes_to_jones(stokes: ArrayLike, phasors: ArrayLike | None = None) -> _Fields:
    """Converts Stokes vectors to Jones vectors, the complex amplitudes of H and V.

    Args:
        stokes: The Stokes vectors (S0, S1, S2, S3), of shape (n, 4). S0 gives the power, and the
            direction of (S1, S2, S3) gives the polarization state.
        phasors: Complex factors of shape (n,) that multiply both H and V, or None for no factor.

    Returns:
        (h, v), two complex64 arrays of shape (n,).

    >>> h, v = pmod3d.kernels.stokes_to_jones([[1, -1, 0, 0]])
    >>> abs(v).round().tolist()
    [1.0]
    """

def jones_to_stokes(h: ArrayLike, v: ArrayLike) -> NDArray[np.float32]:
    """Converts H and V to Stokes vectors.

    The definitions are `S0 = |H|² + |V|²`, `S1 = |H|² − |V|²` and `S2 + jS3 = 2 conj(H) V`.

    Args:
        h: The complex samples of H, of shape (n,).
        v: The complex samples of V, of shape (n,).

    Returns:
        The Stokes vectors (S0, S1, S2, S3), as a float32 array of shape (n, 4).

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
    """Passes symbols through the memoryless channel of `dual_pol_channel`.

    Symbol k becomes
    `y = H_XPD · H_PDL · channel · R(rotation + rotation_rate · (first + k)) · x + w`, where R(α)
    rotates the polarization by the angle α, and w is Gaussian noise. If noise is added, symbols
    that are over 6 dB above `signal_power` raise a ValueError.

    Args:
        h: The symbols on H, complex and of shape (n,).
        v: The symbols on V, complex and of shape (n,).
        snr_db: Es/N0 in dB, where Es is `signal_power` and N0 is the noise variance on each
            polarization. Infinity adds no noise.
        xpd_db: The cross-polarization discrimination (XPD) in dB, 0 or more. Infinity means no
            coupling between H and V.
        pdl_db: The polarization-dependent loss (PDL) in dB, 0 or more. It attenuates V.
        seed: The noise generator's seed. With None, each call draws its own.
        channel: A matrix of shape (2, 2), or (n, 2, 2) for one matrix per symbol. It acts after the
            rotation, and before the PDL and the XPD. None is the identity.
        rotation: The polarization rotation of the stream's symbol 0, in radians.
        rotation_rate: The increase of that angle, in radians per symbol.
        first: The index of the first symbol within a longer stream. With one seed, a stream that is
            passed in chunks gets the same noise and rotation as if it were passed whole.
        signal_power: The mean energy of an input symbol over H and V together, which `snr_db`
            refers to. None is 1.

    Returns:
        (h, v) after the channel, two complex64 arrays of shape (n,).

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
    """Finds the maximum-likelihood symbol x for each received y = Hx + w.

    With R as the noise covariance, that symbol minimises (y − Hx)ᴴ R⁻¹ (y − Hx).

    Args:
        c: The constellation.
        h: The received symbols on H, complex and of shape (n,).
        v: The received symbols on V, complex and of shape (n,).
        channel: The channel matrix, of shape (2, 2), or (n, 2, 2) for one matrix per symbol. None
            is the identity.
        noise_covariance: The (2, 2) covariance R = E[w wᴴ] of the noise. None is white noise.

    Returns:
        (sphere labels, phase labels), two uint8 arrays with one item per symbol.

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
    """Decides each symbol's state from its Stokes vector, and then its phase.

    This is the detector of `cascade_demodulator`. It refuses a constellation that was made by
    `from_points`, or whose states coincide, and it warns if the states are crowded.

    Args:
        c: The constellation.
        h: The received symbols on H, complex and of shape (n,).
        v: The received symbols on V, complex and of shape (n,).
        channel: The channel matrix, of shape (2, 2), or (n, 2, 2) for one matrix per symbol. None
            is the identity.
        equalize: If True, the state is decided after multiplying by the inverse of the channel
            matrix, which must exist. If False, it is decided from the samples as received, as in
            the paper.
        filter: The filter that combines H and V for the phase decision: "mmse" or "zf". They differ
            only if `noise_covariance` is not a multiple of the identity.
        noise_covariance: The (2, 2) covariance E[w wᴴ] of the noise w, for the "mmse" filter. None
            is white noise.

    Returns:
        (sphere labels, phase labels), two uint8 arrays with one item per symbol.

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
    """Computes a log-likelihood ratio (LLR) for each bit of each received y = Hx + w.

    Give exactly one of `snr_db` and `noise_covariance`.

    With `prior`, the output is extrinsic: each bit's LLR uses the priors of the symbol's other
    bits, but not its own. Add `prior` to the output for the a posteriori LLRs.

    Args:
        c: The constellation.
        h: The received symbols on H, complex and of shape (n,).
        v: The received symbols on V, complex and of shape (n,).
        snr_db: The Es/N0 in dB, for white noise.
        channel: The channel matrix, of shape (2, 2), or (n, 2, 2) for one matrix per symbol. None
            is the identity.
        exact: True for exact LLRs, and False for the much faster max-log approximation.
        prior: A priori LLRs of shape (n, bits per symbol), or None. They are limited to ±1000, and
            NaN counts as 0.
        noise_covariance: The (2, 2) covariance E[w wᴴ] of the noise.

    Returns:
        The LLRs, as a float32 array of shape (n, bits per symbol). An LLR is positive if the bit is
            more likely 1. A symbol whose samples or matrix are NaN or infinite gets LLRs of 0.

    >>> c = pmod3d.constellation(2, 4)
    >>> pmod3d.kernels.soft_demodulate(c, [1], [0], 10).round().tolist()
    [[-20.0, -20.0, -20.0]]
    """

def simd_targets() -> list[str]:
    """Lists the SIMD instruction sets that the kernels can use on this processor.

    Returns:
        Their names, such as "AVX2", best first.

    >>> len(pmod3d.kernels.simd_targets()) > 0
    True
    """

def simd_target() -> str:
    """Names the SIMD instruction set that the kernels use.

    Returns:
        One of the names from `simd_targets()`.

    >>> pmod3d.kernels.simd_target() in pmod3d.kernels.simd_targets()
    True
    """

def set_simd_target(name: str) -> None:
    """Chooses the SIMD instruction set that the kernels use, for the whole process.

    Args:
        name: One of the names from `simd_targets()`.

    >>> pmod3d.kernels.set_simd_target(pmod3d.kernels.simd_targets()[0])
    """
