"""`pmod3d.optimize`, which runs the packing designers for a user's own channel and SNR."""

import math
import numbers

import numpy as np
from numpy.typing import ArrayLike

from .._native import constellation
from ..analysis import gmi_threshold, union_bound
from ..analysis.geometry import points_of
from ..analysis.schemes import CODED_MODES
from ..errors import InputError
from . import coded, optimized, rings
from .rings import NO_CHANNEL, States

_LOWEST_SNR_DB, _HIGHEST_SNR_DB = -20, 60
# Above this value, the union bound is too loose to predict the BER.
_HIGHEST_BOUND = 0.3


def _for_gmi(mode: constellation, snr_db: float | None, channel: States, seed: int) -> States:
    size = mode.L(), mode.N()
    if snr_db is None:
        shipped = constellation(*size, "coded" if size in CODED_MODES else "optimized")
        rate = 2 / 3 if mode.bits_per_symbol() <= 6 else 3 / 4
        snr_db = min(gmi_threshold(shipped, rate, channel), _HIGHEST_SNR_DB)
    return coded.design_for(*size, coded.Goal(snr_db, channel), seed).points()


def _for_ber(
    mode: constellation, snr_db: float | None, channel: States | None, seed: int
) -> constellation:
    """Designs a packing with the lowest union bound at `snr_db`.

    The designer takes a target BER and not an SNR. So a first design finds the BER that this SNR
    allows, and a second design aims at that BER.
    """
    first = optimized.design(mode.L(), mode.N(), seed, channel)
    if snr_db is None:
        return first
    bound = union_bound(first, snr_db, channel)
    if bound > _HIGHEST_BOUND:
        raise InputError(
            f"at this snr_db the union bound of {mode.mode()} is {bound:.2g}, which says little of "
            "its BER. Give a higher SNR, or for use with a code the goal 'gmi'"
        )
    second = optimized.design(mode.L(), mode.N(), seed, channel, max(bound, 1e-100))
    return second if union_bound(second, snr_db, channel) < bound else first


def optimize(
    mode: str,
    goal: str = "gmi",
    snr_db: float | None = None,
    channel: ArrayLike | None = None,
    seed: int = 0,
) -> constellation:
    """Designs a packing for your own channel and SNR.

    - `goal="gmi"` is for use with a binary code, and maximises the GMI at `snr_db`. In the modes
      from 4x4 to 64x4 with four phases, the bits then do not split into a sphere label and a phase
      label. The result for those modes is a table of points, with the mode Mx1.
    - `goal="ber"` is for use without a code, and minimises the union bound at `snr_db`.

    The search takes under a minute for up to 64 points, and up to several minutes for more. The
    packing suits only the given channel. For example, a packing for a channel with PDL favours the
    strong polarization. If the transmit antenna is then rotated, another polarization is the strong
    one, and the gain is lost.

    Args:
        mode: The mode "LxN", with L polarization states and N phases, such as "16x4".
        goal: "gmi" or "ber", as described above.
        snr_db: The Es/N0 in dB to design for. With the channel's mean gain added, it must be from
            -20 to 60 dB. For "gmi", None is the Es/N0 at which the shipped mode supports a
            typical code rate on this channel. That rate is 2/3 up to 64 points, and 3/4 above. The
            shipped mode has the `coded` packing if there is one, and otherwise the `optimized` one.
            For "ber", None minimises the Es/N0 that a union bound of 1e-5 needs.
        channel: The 2×2 channel matrix H. None is the identity.
        seed: The seed of the random starting points, a whole number from 0 up. Another seed may
            give a slightly better packing.

    Returns:
        A `constellation` in which every symbol has an energy of 1.

    >>> H = pmod3d.channel_matrix(pdl_db=10)
    >>> both = pmod3d.constellation(2, 4), pmod3d.optimize("2x4", "ber", channel=H)
    >>> [round(pmod3d.analysis.required_snr(c, channel=H)) for c in both]
    [22, 18]
    """
    if not isinstance(mode, str):
        raise TypeError(f'mode must be a text such as "16x4", not {mode!r}')
    if goal not in ("gmi", "ber"):
        raise InputError(f"goal must be 'gmi' or 'ber', not {goal!r}")
    if not isinstance(seed, numbers.Integral) or seed < 0:
        raise InputError(f"seed must be a whole number from 0 on, not {seed!r}")
    if not (snr_db is None or isinstance(snr_db, numbers.Real)):
        raise TypeError(f"snr_db must be one number, not {snr_db!r}")
    paper = constellation(mode)

    # The designers need a channel with a mean gain of 1, so the gain is moved into the SNR.
    matrix, gain = NO_CHANNEL, 1.0
    if channel is not None:
        points_of(paper, channel)  # This refuses anything but a 2x2 matrix.
        gain = float(np.linalg.norm(channel)) / math.sqrt(2)
        if not 0 < gain < math.inf:
            raise InputError("channel must not be all zeros")
        matrix = np.asarray(channel, complex) / gain
    if snr_db is not None:
        snr_db += 20 * math.log10(gain)
        if not _LOWEST_SNR_DB <= snr_db <= _HIGHEST_SNR_DB:
            raise InputError(
                f"snr_db with the channel's gain must be {_LOWEST_SNR_DB} to {_HIGHEST_SNR_DB} dB, "
                f"not {snr_db:g}"
            )

    if goal == "ber":
        return _for_ber(paper, snr_db, None if channel is None else matrix, seed)
    points = _for_gmi(paper, snr_db, matrix, seed)
    if (paper.L(), paper.N()) in CODED_MODES:
        return constellation.from_points(points)
    return rings.as_constellation(points[:: paper.N()], paper.N())
