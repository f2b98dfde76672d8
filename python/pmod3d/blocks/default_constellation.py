"""Lets a Constellation block in Companion have any ID.

The other blocks look for `constellation` unless they are told otherwise. So a flowgraph that has
one Constellation block, and nothing of that name, gives it that name too.
"""

import copy
from dataclasses import dataclass, field
from typing import Any

from .._native import constellation

_NAME = "constellation"
_RECORD = "_pmod3d_offers"


@dataclass
class _Offers:
    block_ids: set[str] = field(default_factory=set)
    # What the name was last bound to here.
    default: constellation | None = None


def offer_constellation(namespace: dict[str, Any], block_id: str, c: constellation) -> Any:
    """Returns `c`. Both Companion, as it checks a flowgraph, and the compiled program call it."""
    offers = namespace.setdefault(_RECORD, _Offers())
    offers.block_ids.add(block_id)
    if namespace.get(_NAME) is offers.default:
        # A copy, so that a block that really has that name is never taken for the default.
        offers.default = copy.copy(c) if len(offers.block_ids) == 1 else None
        namespace[_NAME] = offers.default
    return c
