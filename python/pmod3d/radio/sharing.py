"""The blocks that share one USRP. UHD gives them all the same device, with one clock and time."""

import gc
import weakref
from typing import Protocol

from ..blocks.lifetime import KeptAlive


class User(Protocol):
    sample_rate: float
    # Between a start and a stop of the flowgraph, and since the first start.
    is_streaming: bool
    has_streamed: bool

    def follow_new_clock(self) -> None: ...


_users: weakref.WeakKeyDictionary[User, str] = weakref.WeakKeyDictionary()


def users_of(radio: str) -> list[User]:
    if radio in _users.values():
        # A block of a flowgraph that is gone must not hold the radio to its settings.
        gc.collect()
        KeptAlive.release_unused()
        gc.collect()
    return [user for user, its_radio in _users.items() if its_radio == radio]


def register(user: User, radio: str) -> None:
    _users[user] = radio
