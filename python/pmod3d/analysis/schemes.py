"""3D PMod and the schemes that it is compared with, all at unit mean energy."""

import functools

from .._native import constellation, link
from ..constellation_file.file_names import with_file_name
from .geometry import Points, Symbols, points_of

MODES = [(1 << s, 1 << p) for s in range(1, 9) for p in range(9 - s)]
# Every mode has these packings, which are designed for use without a code.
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
# The scheme that results give for a user's own points. The packing then identifies the points.
CUSTOM = "custom"


@functools.cache
def scheme_constellation(name: str, mode: str, packing: str = "paper") -> constellation:
    """Returns a scheme's constellation. `packing` is ignored unless the scheme is "3d-pmod"."""
    packing = packing if name == "3d-pmod" else "paper"
    c: constellation = link.format(mode, packing, scheme=name).constellation()
    return c


def build(name: str, L: int, N: int, packing: str = "paper") -> Symbols:
    """A constellation where the scheme has states and phases, and otherwise its points."""
    c = scheme_constellation(name, f"{L}x{N}", packing)
    return c if c.has_states() else c.points()


def scheme_points(name: str, L: int, N: int, packing: str = "paper") -> Points:
    """Returns the symbols of 3D PMod, or of a scheme that it is compared with.

    `analysis.SCHEMES` lists the names. Each scheme has L·N symbols with unit mean energy.

    - `3d-pmod`: L polarization states, each with N phases.
    - `dual-qam`, `dual-qam-spaced`: L-QAM on H and N-QAM on V. The first gives H and V equal power,
      and the second gives them equal spacing between points. 8-QAM is rectangular. 32-QAM and
      128-QAM are cross constellations with nearly Gray labels.
    - `dual-psk`: L-PSK on H and N-PSK on V.
    - `single-qam`, `single-psk`: QAM or PSK on H alone.
    - `lam`: Lattice amplitude modulation. It uses the points of the D4 lattice that are nearest to
      a deep hole, with labels found by tabu search.
    - `2d-pmod-psk`, `2d-pmod-qam`: One bit chooses H or V, and the other bits choose a PSK or QAM
      symbol on that polarization.
    - `rings`: The L states lie on about √L circles around the S1 axis, with as many states on each,
      and every state has N phases. This approximates the earlier scheme of Wei et al. that the
      paper compares with.

    Args:
        name: The name of the scheme, from the list above.
        L: The first number of the mode LxN: a power of two, at least 2.
        N: The second number of the mode: a power of two. L·N is at most 256.
        packing: "paper", "optimized" or "coded". Schemes other than "3d-pmod" ignore it.

    Returns:
        A complex array of H and V with the shape (L·N, 2). The row number is the label.

    >>> pmod3d.analysis.scheme_points("dual-qam", 4, 4).shape
    (16, 2)
    """
    return points_of(build(name, L, N, packing))


def title(name: str, packing: str) -> str:
    if name == CUSTOM:
        return with_file_name(packing)
    return TITLES[name] + {"optimized": ", optimized", "coded": ", coded packing"}.get(packing, "")
