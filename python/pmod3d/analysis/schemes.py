"""3D PMod and the schemes that it is compared with, all at unit mean energy."""

import functools
from collections.abc import Callable

import numpy as np

from .._native import constellation, link, simulation
from .geometry import Points, Symbols, points_of
from .labels import gray

MODES = [(1 << s, 1 << p) for s in range(1, 9) for p in range(9 - s)]
# Every mode has these, which are made for use without a code.
UNCODED_PACKINGS = ("paper", "optimized")
PACKINGS = tuple(link.packings)
CODED_MODES = [(states, 4) for states in (4, 8, 16, 32, 64)]


def _lam(count: int) -> Points:
    rows = np.array(simulation.shipped_rows("lam", [count]))
    return rows[:, 1::2] + 1j * rows[:, 2::2]


def _psk(count: int) -> Points:
    return (
        np.exp(2j * np.pi * np.argsort(gray(count)) / count) if count > 1 else np.zeros(1, complex)
    )


def _fold_to_cross(rectangle: Points, rows: int) -> Points:
    """Moves the outer columns above and below the rest, where their labels stay nearly Gray."""
    x, y = np.abs(rectangle.real), np.abs(rectangle.imag)
    moved = np.where(2 * y > rows, x - rows + 1j * (2 * rows - y), 2 * rows - x + 1j * (y + rows))
    signed = np.copysign(moved.real, rectangle.real) + 1j * np.copysign(moved.imag, rectangle.imag)
    return np.where(2 * x > 3 * rows, signed, rectangle)


def _qam(count: int) -> Points:
    """On odd coordinates: square or rectangular with Gray labels, or a cross for 32 and 128."""
    rows = 1 << (count.bit_length() - 1) // 2
    re, im = (2 * np.argsort(gray(size)) - size + 1 for size in (count // rows, rows))
    points = (re[:, None] + 1j * im).ravel()
    return _fold_to_cross(points, rows) if count in (32, 128) else points


def _unit_power(points: Points) -> Points:
    power = (np.abs(points) ** 2).sum() / len(points)
    return points / np.sqrt(power) if power else points


def _dual(h: Points, v: Points) -> Points:
    return np.stack([np.repeat(h, len(v)), np.tile(v, len(h))], 1)


def _switched(points: Points) -> Points:
    """The first bit chooses the polarization that is on."""
    return np.kron(np.eye(2), points[:, None])


def _rings(L: int, N: int) -> constellation:
    """Equal rings, one in the middle of each equal slice of the S1 axis."""
    count = 1 << (L.bit_length() - 1) // 2
    ring, place = np.argsort(gray(count)), np.argsort(gray(L // count))
    theta, phi = np.arccos(1 - (2 * ring + 1) / count), 2 * np.pi * place / len(place)
    return constellation.from_angles(np.repeat(theta, len(phi)), np.tile(phi, count), N)


_BASELINES: dict[str, tuple[str, Callable[[int, int], Symbols]]] = {
    "dual-qam": ("Dual QAM", lambda L, N: _dual(_unit_power(_qam(L)), _unit_power(_qam(N)))),
    "dual-qam-spaced": ("Dual QAM, equal spacing", lambda L, N: _dual(_qam(L), _qam(N))),
    "dual-psk": ("Dual PSK", lambda L, N: _dual(_psk(L), _psk(N))),
    "single-qam": ("Single QAM", lambda L, N: _dual(_qam(L * N), _qam(1))),
    "single-psk": ("Single PSK", lambda L, N: _dual(_psk(L * N), _psk(1))),
    "lam": ("LAM", lambda L, N: _lam(L * N)),
    "2d-pmod-psk": ("2D PMod, PSK", lambda L, N: constellation(2, L * N // 2)),
    "2d-pmod-qam": (
        "2D PMod, QAM",
        lambda L, N: _switched(_qam(L * N // 2) if L * N > 2 else np.ones(1, complex)),
    ),
    "rings": ("Rings after Wei et al.", _rings),
}
TITLES = {"3d-pmod": "3D PMod"} | {name: title for name, (title, _) in _BASELINES.items()}
SCHEMES = tuple(TITLES)


@functools.cache
def build(name: str, L: int, N: int, packing: str = "paper") -> Symbols:
    """A constellation where the scheme has states and phases, and otherwise its points."""
    if name not in SCHEMES:
        raise ValueError(f"there is no scheme {name!r}: choose from {', '.join(SCHEMES)}")
    if name == "3d-pmod":
        return constellation(L, N, packing)
    constellation(L, N)  # says what is wrong with an impossible mode
    made = _BASELINES[name][1](L, N)
    return made if isinstance(made, constellation) else _unit_power(made.astype(complex))


def scheme_points(name: str, L: int, N: int, packing: str = "paper") -> Points:
    """The (L*N, 2) symbols of one of SCHEMES, in label order. Only "3d-pmod" has packings."""
    return points_of(build(name, L, N, packing))


def title(name: str, packing: str) -> str:
    return TITLES[name] + {"optimized": ", optimized", "coded": ", coded packing"}.get(packing, "")
