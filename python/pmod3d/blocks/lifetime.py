"""Keeps a Python block alive while a flowgraph holds it.

GNU Radio does not, so `top.connect(some_block(), ...)` would crash once the block is collected.
"""

from typing import Any

from .._native import scheduler


class KeptAlive:
    """Goes before GNU Radio's class among a Python block's bases."""

    gateway: Any
    _connected: set["KeptAlive"] = set()

    def __new__(cls, *args: object, **kwargs: object) -> Any:
        # Nothing announces that a flowgraph is gone, so each new block clears up.
        KeptAlive.release_unused()
        return super().__new__(cls)

    @staticmethod
    def release_unused() -> None:
        for block in list(KeptAlive._connected):
            if not scheduler.has_other_owners(block.gateway):
                KeptAlive._connected.discard(block)

    def to_basic_block(self) -> Any:
        """Every way of connecting a block calls this."""
        KeptAlive._connected.add(self)
        return self.gateway.to_basic_block()
