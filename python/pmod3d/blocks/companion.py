"""What the programs that Companion writes call, and what it calls as it checks a flowgraph."""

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
    # What the name was last bound to here.
    default: constellation | None = None


def offer_constellation(namespace: dict[str, Any], block_id: str, c: constellation) -> Any:
    """Lets the block have any ID, and returns `c`.

    The other blocks look for `constellation` unless they are told otherwise. So a flowgraph that
    has one Constellation block, and nothing of that name, gives it that name too. Both Companion,
    as it checks a flowgraph, and the compiled program call this.
    """
    offers = namespace.setdefault(_RECORD, _Offers())
    offers.block_ids.add(block_id)
    if namespace.get(_NAME) is offers.default:
        # A copy, so that a block that really has that name is never taken for the default.
        offers.default = copy.copy(c) if len(offers.block_ids) == 1 else None
        namespace[_NAME] = offers.default
        if offers.default is not None:
            # Companion ties a callback to the variables that it names, so it must name this one.
            offers.default.block_id = block_id
    return c


def constellation_from_file(path: str, phases: int, labels: str) -> constellation:
    """The block always has a field for N, which only a file of states uses."""
    return constellation_table(path, labels or None).with_phases(phases)


def change_or_log(name: str, change: Callable[[], object]) -> None:
    """For Companion's callbacks. An exception from a slider or a chooser aborts the program."""
    try:
        change()
    except Exception as error:
        gr.logger(name).error(f"{str(error).rstrip('.')}. The setting stays as it was.")


def set_or_log(block: Any, setter: str, *values: object) -> None:
    """Each block that has callbacks has this as its method `_set_or_log`."""
    change_or_log(type(block).__name__, lambda: getattr(block, setter)(*values))
