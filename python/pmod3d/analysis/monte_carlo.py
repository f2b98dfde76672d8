"""Sets up the C++ library's seeded simulation of uncoded symbols, for any set of points."""

from typing import Any

from numpy.typing import ArrayLike

from .._native import constellation, simulation
from .geometry import Symbols, points_of


def joint_simulation(
    c: Symbols, channel: ArrayLike | None, assumed: ArrayLike | None, snr_db: float, seed: int
) -> Any:
    """Simulates a joint receiver that believes the channel to be `assumed`.

    The result's `run(first, count)` counts the errors in a range of symbols.
    """
    symbols = simulation.symbol_set(c if isinstance(c, constellation) else points_of(c).tolist())
    return simulation.joint(symbols, channel, assumed, snr_db, seed)
