"""Keeps a Python block alive while a flowgraph holds it.

GNU Radio keeps no reference to the Python object. Without this module, `top.connect(some_block(),
...)` would crash once the block is garbage-collected.
"""

from typing import Any

from .._native import scheduler


class KeptAlive:
    """A mixin for Python blocks. List it before GNU Radio's class among the base classes."""

    gateway: Any
    _connected: set["KeptAlive"] = set()

    def __new__(cls, *args: object, **kwargs: object) -> Any:
        # GNU Radio does not signal that a flowgraph is gone, so each new block triggers a clean-up.
        KeptAlive.release_unused()
        return super().__new__(cls)

    @staticmethod
    def release_unused() -> None:
        for block in list(KeptAlive._connected):
            if not scheduler.has_other_owners(block.gateway):
                KeptAlive._connected.discard(block)

    def to_basic_block(self) -> Any:
        """Keeps a reference to the block. Every way of connecting a block calls this method."""
        KeptAlive._connected.add(self)
        return self.gateway.to_basic_block()
