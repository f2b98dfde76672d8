"""Reads and writes pipes with timeouts, for programs that must not block indefinitely."""

import errno
import fcntl
import os
import select
import stat
import sys
import time
from collections.abc import Sequence
from contextlib import suppress

from ..errors import InputError

# The pipe size to ask for, in bytes. Linux's default of 64 kB holds only 4 ms at a million samples
# per second.
_CAPACITY = 1 << 20
# When H and V come on two pipes, one may be this many bytes ahead of the other. Beyond that, the
# other may be silent for _PATIENCE_SECONDS before it is an error.
_LONGEST_LEAD = 64 << 20
_PATIENCE_SECONDS = 10


def is_pipe(path: str) -> bool:
    """Whether the path is a pipe or a socket. The path "-" is standard input."""
    try:
        mode = (os.fstat(sys.stdin.fileno()) if path == "-" else os.stat(path)).st_mode
    except (OSError, ValueError):
        return False
    return stat.S_ISFIFO(mode) or stat.S_ISSOCK(mode)


def _widen(descriptor: int) -> None:
    with suppress(OSError, AttributeError):
        fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, _CAPACITY)


def _ready(
    descriptors: Sequence[int], seconds: float | None, event: int = select.POLLIN
) -> set[int]:
    watched = select.poll()
    for descriptor in descriptors:
        watched.register(descriptor, event)
    return {each for each, _ in watched.poll(None if seconds is None else max(seconds, 0) * 1000)}


class PipeReader:
    """Reads a pipe or a plain file, and opens it without waiting for a writer.

    The path "-" is standard input.
    """

    def __init__(self, path: str) -> None:
        self.path = path
        is_own = path != "-"
        self._descriptor = (
            os.open(path, os.O_RDONLY | os.O_NONBLOCK) if is_own else os.dup(sys.stdin.fileno())
        )
        _widen(self._descriptor)
        self._waiting = bytearray()
        self.has_ended = False
        # The other pipe of an H and V pair. It is drained while this one waits, because one program
        # may write both in turn and would otherwise block.
        self.partner: PipeReader | None = None

    def close(self) -> None:
        os.close(self._descriptor)

    def gather(self, size: int, seconds: float | None = None) -> int:
        """Waits until `size` bytes are buffered, the pipe ends or `seconds` have passed.

        Returns the number of buffered bytes.
        """
        deadline = None if seconds is None else time.monotonic() + seconds
        while len(self._waiting) < size and not self.has_ended:
            if not self._take_in(None if deadline is None else deadline - time.monotonic()):
                break
        return len(self._waiting)

    def read(self, size: int) -> bytes:
        """Reads `size` bytes. It returns fewer only at the end of the input."""
        self.gather(size)
        data = bytes(memoryview(self._waiting)[:size])
        del self._waiting[:size]
        return data

    def _take_in(self, seconds: float | None) -> bool:
        """Waits up to `seconds` for data on this pipe or its partner. Returns whether any came."""
        other = self.partner
        pipes = [self]
        if other is not None and not other.has_ended:
            if len(other._waiting) < _LONGEST_LEAD:
                pipes.append(other)
            elif seconds is None and not _ready([self._descriptor], _PATIENCE_SECONDS):
                raise InputError(
                    f"{other.path} is {_LONGEST_LEAD >> 20} MB ahead of {self.path}, which is "
                    "silent: the two pipes must be written in turn"
                )
        ready = _ready([pipe._descriptor for pipe in pipes], seconds)
        for pipe in pipes:
            if pipe._descriptor in ready:
                pipe._read_once()
        return bool(ready)

    def _read_once(self) -> None:
        with suppress(BlockingIOError):
            data = os.read(self._descriptor, _CAPACITY)
            self.has_ended = not data
            self._waiting += data


class PipeWriter:
    """Writes to standard output, which is "-", or to a named pipe whose reader may come and go."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._descriptor = sys.stdout.fileno() if path == "-" else None

    def write(self, data: memoryview, seconds: float) -> int | None:
        """Writes data until the pipe has been full for `seconds`.

        Returns the number of bytes written, or None if the pipe has no reader.
        """
        # Standard output must stay blocking, as other programs share that setting. A pipe that is
        # ready takes PIPE_BUF bytes without blocking.
        most = select.PIPE_BUF if self._path == "-" else len(data)
        written = 0
        try:
            if self._descriptor is None:
                self._descriptor = os.open(self._path, os.O_WRONLY | os.O_NONBLOCK)
                _widen(self._descriptor)
            while written < len(data) and _ready([self._descriptor], seconds, select.POLLOUT):
                written += os.write(self._descriptor, data[written : written + most])
        except OSError as error:
            if self._path == "-" or error.errno not in (errno.ENXIO, errno.EPIPE):
                raise
            if self._descriptor is not None:
                os.close(self._descriptor)
            self._descriptor = None
            return None
        return written
