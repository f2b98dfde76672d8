"""Computes the mean Es/N0 at the receiver, which is the SNR that a measurement reports."""

import math
from typing import Any

import numpy as np

from ..channel_model import radio_settings
from .impairments import channel_settings
from .point import Point

# These impairments distort, so the power that they pass depends on the signal itself.
_DISTORTING = {"amplifier", "echo_db", "iq_gain_db", "iq_phase", "full_scale", "adc_bits"}


def _log_normal_power(mean_db: float, spread_db: float) -> float:
    return float(10 ** (mean_db / 10) * math.exp((spread_db * math.log(10) / 10) ** 2 / 2))


def _scatter_covariance(s: Any) -> np.ndarray:
    """Returns E[S[i, j] conj(S[k, l])] at index [i, j, k, l], where S is the scatter matrix."""
    if s.scatter_xpd_db is None:
        return np.einsum("ij,kl->ijkl", np.eye(2), np.eye(2))
    crossed = 1 / (1 + 10 ** min(s.scatter_xpd_db / 10, 300))
    sizes = np.sqrt([[1 - crossed, crossed], [crossed, 1 - crossed]])
    correlation = np.array([[1, s.scatter_correlation], [s.scatter_correlation, 1]])
    return np.einsum("ij,kl,ik,jl->ijkl", sizes, sizes, correlation, correlation)


def _mean_gram(point: Point, mixing: np.ndarray) -> np.ndarray:
    """Returns the time average of Mᴴ M, where M is what follows the fading: trace and mixing."""
    if point.trace is None:
        return mixing.conj().T @ mixing
    times, matrices = point.trace.arrays()
    ends = mixing @ matrices
    # The trace is interpolated linearly, so Mᴴ M is quadratic in time and Simpson's rule is exact.
    gram = sum(
        share * np.einsum("n,nki,nkj->ij", np.diff(times), each.conj(), each)
        for share, each in [(1, ends[:-1]), (4, (ends[:-1] + ends[1:]) / 2), (1, ends[1:])]
    )
    return np.asarray(gram / (6 * times[-1]))


def received_snr_db(point: Point) -> float | None:
    """Returns 10 log10(Es/N0 × E[‖H‖²] / 2), where H is the product of all the channel's matrices.

    Returns None if an impairment distorts, if the point is outdated, or if no power arrives.
    """
    given = point.impairment_settings()
    if _DISTORTING & given.keys() or point.outdated == "yes":
        return None
    s = radio_settings(**channel_settings(given), seed=0)
    mixing, antennas = np.reshape(s.mixing, (2, 2)), point.matrix()
    shadow = (1 - s.blocked_share) * _log_normal_power(0, s.shadowing_db)
    shadow += s.blocked_share * _log_normal_power(-s.blocked_loss_db, s.blocked_shadowing_db)
    ends = _mean_gram(point, mixing), antennas @ antennas.conj().T
    direct = shadow * np.trace(ends[0] @ ends[1]).real
    scattered = np.einsum("ki,jl,ijkl->", *ends, _scatter_covariance(s)).real
    scattered_share = 1 / (1 + 10 ** (s.rician_k_db / 10))
    gain = ((1 - scattered_share) * direct + scattered_share * scattered) / 2
    return point.snr_db + 10 * math.log10(gain) if gain > 0 else None
