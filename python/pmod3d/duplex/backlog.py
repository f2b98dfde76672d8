"""The queue of PDUs that a station has accepted, but has not begun to send."""

import collections
import math
from typing import NamedTuple, Protocol

from ..errors import InputError
from .packets import MAX_PDU_BYTES, SEGMENT_BYTES

# A backlog holds at least the longest PDU.
LEAST_QUEUE_BYTES = MAX_PDU_BYTES + SEGMENT_BYTES
DEFAULT_QUEUE_BYTES = 1 << 17
MOST_QUEUE_BYTES = 1 << 22
_MOST_PDUS = 1 << 14
# Under overload, the backlog holds one frame and this many seconds of data besides.
_LEAST_SPARE_SECONDS, _MOST_SPARE_SECONDS = 0.025, 2
# An overflow this soon after the link went idle shows that the reduced backlog was too short for
# its sender. The spare time is then doubled.
_RELAPSE_SECONDS = 1


class Pace(NamedTuple):
    """The link's current frame capacity, frame duration and round-trip time."""

    frame_bytes: int
    frame_seconds: float
    round_trip_seconds: float


class Backlog(Protocol):
    # The queued bytes, including one segment header for each PDU.
    held_bytes: int
    # The number of PDUs that were accepted and later dropped, to keep the delay short.
    expired: int

    def __len__(self) -> int: ...

    def offer(self, pdu: bytes, now: float) -> bool:
        """Offers a PDU to the queue, and returns whether it was accepted."""

    def pop(self, now: float, pace: Pace) -> bytes | None:
        """Removes and returns the next PDU to send, or returns None if there is none."""

    def note_idle(self, now: float) -> None:
        """Tells the backlog that the transmitter is free and has nothing to send."""


def checked_capacity(capacity: int) -> int:
    if not LEAST_QUEUE_BYTES <= capacity <= MOST_QUEUE_BYTES:
        limits = f"{LEAST_QUEUE_BYTES} to {MOST_QUEUE_BYTES}"
        raise InputError(f"the queue must hold {limits} bytes, not {capacity}")
    return capacity


class OrderedBacklog:
    """A first-in, first-out queue that never drops a PDU once it has accepted it.

    It accepts a burst up to its capacity. An overflow shows that the sender is faster than the
    link, and a full queue would then only add delay. So after an overflow it accepts just enough to
    keep the frames full, until the link goes idle.
    """

    expired = 0

    def __init__(self, capacity: int) -> None:
        self._capacity = checked_capacity(capacity)
        self._pdus: collections.deque[bytes] = collections.deque()
        self.held_bytes = 0
        self._is_overloaded = False
        self._overload_bytes = 0.0
        self._spare_seconds = _LEAST_SPARE_SECONDS
        self._ran_dry_at = -math.inf

    def __len__(self) -> int:
        return len(self._pdus)

    def offer(self, pdu: bytes, now: float) -> bool:
        size = len(pdu) + SEGMENT_BYTES
        is_full = self.held_bytes + size > self._capacity or len(self) == _MOST_PDUS
        if is_full and not self._is_overloaded:
            self._is_overloaded = True
            is_relapse = now < self._ran_dry_at + _RELAPSE_SECONDS
            longer = min(2 * self._spare_seconds, _MOST_SPARE_SECONDS)
            self._spare_seconds = longer if is_relapse else _LEAST_SPARE_SECONDS
        if is_full or (self._is_overloaded and self.held_bytes > self._overload_bytes):
            return False
        self._pdus.append(pdu)
        self.held_bytes += size
        return True

    def pop(self, now: float, pace: Pace) -> bytes | None:
        self._overload_bytes = pace.frame_bytes * (1 + self._spare_seconds / pace.frame_seconds)
        if not self._pdus:
            return None
        self.held_bytes -= len(self._pdus[0]) + SEGMENT_BYTES
        return self._pdus.popleft()

    def note_idle(self, now: float) -> None:
        if self._is_overloaded:
            self._is_overloaded, self._ran_dry_at = False, now
