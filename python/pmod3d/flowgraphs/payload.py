"""The data that a loopback sends."""

import contextlib
import io
from collections.abc import Iterator
from typing import Any, BinaryIO

import numpy as np

from ..io.files import open_input


class _RandomBytes(io.RawIOBase):
    def __init__(self, size: int, seed: int) -> None:
        self._left = size
        self._rng = np.random.default_rng(seed)
        self._drawn = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if not self._drawn:
            # Every draw has the same size, so the data does not depend on the sizes of the reads.
            self._drawn = memoryview(self._rng.bytes(1 << 16))
        size = min(len(buffer), self._left, len(self._drawn))
        buffer[:size], self._drawn = self._drawn[:size], self._drawn[size:]
        self._left -= size
        return size


@contextlib.contextmanager
def open_payload(path: str | None, size: int, seed: int) -> Iterator[BinaryIO]:
    """Opens the file at `path`, or a stream of `size` random bytes if `path` is None."""
    if path is None:
        yield io.BufferedReader(_RandomBytes(size, seed))
    else:
        with open_input(path) as file:
            yield file
