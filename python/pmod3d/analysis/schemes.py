"""3D PMod and the schemes that it is compared with, all at unit mean energy."""

import functools

from .._native import constellation, link
from ..constellation_file.file_names import with_file_name
from .geometry import Points, Symbols, points_of

MODES = [(1 << s, 1 << p) for s in range(1, 9) for p in range(9 - s)]
# Every mode has these, which are made for use without a code.
UNCODED_PACKINGS = ("paper", "optimized")
PACKINGS = tuple(link.packings)
CODED_MODES = [(states, 4) for states in (4, 8, 16, 32, 64)]
SCHEMES = tuple(link.schemes)
TITLES = {
    "3d-pmod": "3D PMod",
    "dual-qam": "Dual QAM",
    "dual-qam-spaced": "Dual QAM, equal spacing",
    "dual-psk": "Dual PSK",
    "single-qam": "Single QAM",
    "single-psk": "Single PSK",
    "lam": "LAM",
    "2d-pmod-psk": "2D PMod, PSK",
    "2d-pmod-qam": "2D PMod, QAM",
    "rings": "Rings after Wei et al.",
}
# What results call the scheme of a user's own points. Their packing is then their name.
CUSTOM = "custom"


@functools.cache
def scheme_constellation(name: str, mode: str, packing: str = "paper") -> constellation:
    """Only "3d-pmod" has packings."""
    packing = packing if name == "3d-pmod" else "paper"
    c: constellation = link.format(mode, packing, scheme=name).constellation()
    return c


def build(name: str, L: int, N: int, packing: str = "paper") -> Symbols:
    """A constellation where the scheme has states and phases, and otherwise its points."""
    c = scheme_constellation(name, f"{L}x{N}", packing)
    return c if c.has_states() else c.points()


def scheme_points(name: str, L: int, N: int, packing: str = "paper") -> Points:
    """The (L*N, 2) symbols of one of these `SCHEMES`, in label order. Only "3d-pmod" has packings.

    - `3d-pmod`: L states times N phases
    - `dual-qam`, `dual-qam-spaced`: L-QAM on H and N-QAM on V, with equal power or equal spacing.
      8-QAM is rectangular, and 32 and 128 are crosses with nearly Gray labels.
    - `dual-psk`: L-PSK on H and N-PSK on V
    - `single-qam`, `single-psk`: All on H
    - `lam`: The points of the D4 lattice nearest a deep hole, labelled by tabu search
    - `2d-pmod-psk`, `2d-pmod-qam`: One bit chooses H or V
    - `rings`: Equal rings of states along S1, times N phases: an approximation of Wei et al.

    >>> pmod3d.analysis.scheme_points("dual-qam", 4, 4).shape
    (16, 2)
    """
    return points_of(build(name, L, N, packing))


def title(name: str, packing: str) -> str:
    if name == CUSTOM:
        return with_file_name(packing)
    return TITLES[name] + {"optimized": ", optimized", "coded": ", coded packing"}.get(packing, "")
