"""The uncoded metrics of every mode, and the choice of the best mode for an SNR."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from .._native import constellation, simulation
from .bounds import required_snr
from .geometry import Points, min_distance, papr_db
from .schemes import CODED_MODES, MODES
from .shaping import shaped_papr_db


@dataclass(frozen=True)
class ModeMetrics:
    mode: str
    packing: str
    bits: int
    min_distance: float
    required_snr_db: float
    papr_h_db: float
    papr_v_db: float
    shaped_papr_h_db: float
    shaped_papr_v_db: float
    suits_cascade: bool


def _metrics(c: constellation, ber: float, channel: Points) -> ModeMetrics:
    papr_h_db, papr_v_db = papr_db(c)
    shaped_papr_h_db, shaped_papr_v_db = shaped_papr_db(c)
    return ModeMetrics(
        mode=c.mode(),
        packing=c.packing(),
        bits=c.bits_per_symbol(),
        min_distance=min_distance(c, channel),
        required_snr_db=required_snr(c, ber, channel),
        papr_h_db=papr_h_db,
        papr_v_db=papr_v_db,
        shaped_papr_h_db=shaped_papr_h_db,
        shaped_papr_v_db=shaped_papr_v_db,
        suits_cascade=not simulation.cascade_warning(c),
    )


def rank_modes(packings: Iterable[str], ber: float, channel: Points) -> list[ModeMetrics]:
    """Lists all modes by bits per symbol, then by the SNR needed for a union bound of `ber`."""
    modes = [
        _metrics(constellation(L, N, packing), ber, channel)
        for packing in packings
        for L, N in (CODED_MODES if packing == "coded" else MODES)
    ]
    # Where two packings are the same, rounding keeps them in the order given.
    return sorted(modes, key=lambda mode: (mode.bits, round(mode.required_snr_db, 4)))


def best_mode(ranked: Sequence[ModeMetrics], snr_db: float) -> ModeMetrics | None:
    reachable = (mode for mode in ranked if mode.required_snr_db < math.inf)
    fitting = (mode for mode in reachable if mode.required_snr_db <= snr_db)
    return max(fitting, key=lambda mode: mode.bits, default=None)
