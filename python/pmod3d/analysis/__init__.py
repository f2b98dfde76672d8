"""Distances, bounds and information rates of 3D PMod and the schemes it is compared with.

`c` is a constellation, or an (M, 2) array of H and V whose row number is the label. An array is
scaled to unit mean energy, as in `ber`. M is a power of two up to 256. The functions
`min_distance`, `papr_db` and `mutual_information` need no labels, so they take any M from 2 to
4096. `snr_db` is Es/N0 in dB, as a number or an array, and `channel` is the 2×2 matrix H.
"""

from .adaptation import rate_adaptation, throughput
from .bounds import required_snr, union_bound, union_bound_terms
from .geometry import min_distance, papr_db
from .information import gmi, gmi_threshold, mutual_information
from .schemes import SCHEMES, scheme_points

__all__ = [
    "SCHEMES",
    "gmi",
    "gmi_threshold",
    "min_distance",
    "mutual_information",
    "papr_db",
    "rate_adaptation",
    "required_snr",
    "scheme_points",
    "throughput",
    "union_bound",
    "union_bound_terms",
]
