"""The paper's seven tables of minimum distance, beside the computed values."""

import math
from typing import NamedTuple

from ..analysis.geometry import min_distance
from ..analysis.schemes import build

TOLERANCE = 1e-4
COLUMNS = ("3d-pmod", "dual-qam", "dual-psk", "single-qam", "single-psk", "lam")
# For each mode (L, N), the distances that the paper prints, in the order of COLUMNS.
PRINTED: dict[tuple[int, int], tuple[float, ...]] = {
    (2, 2): (1.4142, 1.4142, 1.4142, 1.4142, 1.4142, 1.4142),
    (2, 4): (1.4142, 1, 1, 0.8165, 0.7654, 1.4142),
    (4, 2): (1, 1, 1, 0.8165, 0.7654, 1.4142),
    (2, 8): (0.7654, 0.5774, 0.5412, 0.6325, 0.3902, 1),
    (8, 2): (0.6323, 0.5774, 0.5412, 0.6325, 0.3902, 1),
    (4, 4): (0.9194, 1, 1, 0.6325, 0.3902, 1),
    (2, 16): (0.3902, 0.4472, 0.2759, 0.4472, 0.1960, 0.8165),
    (16, 2): (0.5039, 0.4472, 0.2759, 0.4472, 0.1960, 0.8165),
    (4, 8): (0.7654, 0.5774, 0.5412, 0.4472, 0.1960, 0.8165),
    (8, 4): (0.6323, 0.5774, 0.5412, 0.4472, 0.1960, 0.8165),
    (2, 32): (0.1960, 0.3162, 0.1386, 0.3086, 0.0981, 0.7559),
    (32, 2): (0.3318, 0.3162, 0.1386, 0.3086, 0.0981, 0.7559),
    (4, 16): (0.3902, 0.4472, 0.2759, 0.3086, 0.0981, 0.7559),
    (16, 4): (0.5039, 0.4472, 0.2759, 0.3086, 0.0981, 0.7559),
    (8, 8): (0.6323, 0.5774, 0.5412, 0.3086, 0.0981, 0.7559),
    (2, 64): (0.0981, 0.2182, 0.0694, 0.2209, 0.0491, 0.6324),
    (64, 2): (0.2615, 0.2182, 0.0694, 0.2209, 0.0491, 0.6324),
    (4, 32): (0.1960, 0.3162, 0.1386, 0.2209, 0.0491, 0.6324),
    (32, 4): (0.3318, 0.3162, 0.1386, 0.2209, 0.0491, 0.6324),
    (8, 16): (0.3902, 0.4472, 0.2759, 0.2209, 0.0491, 0.6324),
    (16, 8): (0.4627, 0.4472, 0.2759, 0.2209, 0.0491, 0.6324),
    (2, 128): (0.0491, 0.1562, 0.0347, 0.1534, 0.0245, 0.5443),
    (128, 2): (0.1627, 0.1562, 0.0347, 0.1534, 0.0245, 0.5443),
    (4, 64): (0.0981, 0.2182, 0.0694, 0.1534, 0.0245, 0.5443),
    (64, 4): (0.2615, 0.2182, 0.0694, 0.1534, 0.0245, 0.5443),
    (8, 32): (0.1960, 0.3162, 0.1386, 0.1534, 0.0245, 0.5443),
    (32, 8): (0.3318, 0.3162, 0.1386, 0.1534, 0.0245, 0.5443),
    (16, 16): (0.3902, 0.4472, 0.2759, 0.1534, 0.0245, 0.5443),
}

_ALIGNED = (
    "The printed value is 2 sin(α/4) for the tetrahedron's angle α: two neighbours in phase with "
    "each other. The printed angles put no two in phase, so they do better."
)
_TURNED = (
    "The distance depends on how the packing is turned on the sphere, which sets the phases "
    "between neighbours. The printed angles give the computed value, so the printed value "
    "belongs to a packing that the paper does not give."
)
_UNPRINTED = (
    "The paper gives no packing above L = 16. Ours is a Tammes packing too, but the distance "
    "depends on how it is turned on the sphere."
)
_DENSER = (
    "The points of the D4 lattice nearest a deep hole have less energy than the paper's cut, "
    "which it does not describe, so they lie further apart at unit energy."
)
UNEXPLAINED = "No cause is known."


class Cell(NamedTuple):
    mode: tuple[int, int]
    scheme: str
    printed: float
    computed: float

    @property
    def bits(self) -> int:
        return round(math.log2(math.prod(self.mode)))

    @property
    def reason(self) -> str:
        """Why the two values differ, or '' if they agree."""
        if abs(self.printed - self.computed) <= TOLERANCE:
            return ""
        if self.scheme == "lam" and self.computed > self.printed:
            return _DENSER
        if self.scheme != "3d-pmod":
            return UNEXPLAINED
        if self.mode == (4, 4):
            return _ALIGNED
        if self.mode[0] > 16:
            return _UNPRINTED
        return _TURNED if self.mode[0] in (4, 16) else UNEXPLAINED


def cells() -> list[Cell]:
    return [
        Cell(mode, scheme, printed, min_distance(build(scheme, *mode)))
        for mode, row in PRINTED.items()
        for scheme, printed in zip(COLUMNS, row, strict=True)
    ]


def table_modes(bits: int) -> list[tuple[int, int]]:
    return [mode for mode in PRINTED if math.prod(mode) == 1 << bits]


def best_distance(scheme: str, bits: int, packing: str = "paper") -> float:
    """Returns the greatest minimum distance among the paper's modes with `bits` bits per symbol."""
    return max(min_distance(build(scheme, *mode, packing)) for mode in table_modes(bits))
