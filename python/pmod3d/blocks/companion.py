"""Helpers for GNU Radio Companion, called by its flowgraph check and by generated programs."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from gnuradio import gr

from .._native import constellation
from ..constellation_file.reader import constellation_table

_NAME = "constellation"
_RECORD = "_pmod3d_offers"


@dataclass
class _Offers:
    block_ids: set[str] = field(default_factory=set)
    # The object that this module last bound to the name `constellation`.
    default: constellation | None = None


def offer_constellation(namespace: dict[str, Any], block_id: str, c: constellation) -> Any:
    """Makes a flowgraph's only Constellation block the default, whatever its ID. Returns `c`.

    The other blocks use the variable `constellation` unless the user names another. If a flowgraph
    has exactly one Constellation block and no variable of that name, this function defines the name
    in `namespace`. Companion calls it while checking a flowgraph, and so does the generated
    program.
    """
    offers = namespace.setdefault(_RECORD, _Offers())
    offers.block_ids.add(block_id)
    if namespace.get(_NAME) is offers.default:
        # The default is a copy, so that the identity test above never mistakes a block that is
        # really named `constellation` for it.
        offers.default = copy.copy(c) if len(offers.block_ids) == 1 else None
        namespace[_NAME] = offers.default
        if offers.default is not None:
            # Companion runs a callback only when a variable that it names changes. The callbacks
            # must therefore name the block by its real ID.
            offers.default.block_id = block_id
    return c


def constellation_from_file(path: str, phases: int, labels: str) -> constellation:
    """Reads the Constellation block's file. The block always gives N, but only states use it."""
    return constellation_table(path, labels or None).with_phases(phases)


def change_or_log(name: str, change: Callable[[], object]) -> None:
    """Applies a change from one of Companion's callbacks, and logs an error instead of raising.

    An exception in the callback of a slider or a chooser would abort the program.
    """
    try:
        change()
    except Exception as error:
        gr.logger(name).error(f"{str(error).rstrip('.')}. The setting stays as it was.")


def set_or_log(block: Any, setter: str, *values: object) -> None:
    """Calls a block's setter, and logs any error. Blocks have this as the method `_set_or_log`."""
    change_or_log(type(block).__name__, lambda: getattr(block, setter)(*values))
