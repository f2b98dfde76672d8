"""Tracks which blocks share a USRP. UHD gives them one device, with one clock and one time."""

import gc
import weakref
from typing import Protocol

from ..blocks.lifetime import KeptAlive


class User(Protocol):
    sample_rate: float
    # Whether the block's flowgraph is running, and whether it has ever been started.
    is_streaming: bool
    has_streamed: bool

    def follow_new_clock(self) -> None: ...


_users: weakref.WeakKeyDictionary[User, str] = weakref.WeakKeyDictionary()


def users_of(radio: str) -> list[User]:
    if radio in _users.values():
        # Blocks of discarded flowgraphs are collected first, so that their settings no longer
        # constrain the radio.
        gc.collect()
        KeptAlive.release_unused()
        gc.collect()
    return [user for user, its_radio in _users.items() if its_radio == radio]


def register(user: User, radio: str) -> None:
    _users[user] = radio
