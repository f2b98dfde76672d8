"""Filters received stream packets, so that only one sender's stream is delivered at a time."""

from typing import Generic, TypeVar

_Packet = TypeVar("_Packet")


class OneSender(Generic[_Packet]):
    """Distinguishes a sender that has restarted from a second sender.

    Both appear as a new stream, and only later packets tell them apart. So a new stream is held
    back until the current one has ended, or has been silent for `patience` seconds. If the current
    stream is heard again before that, the new one is ignored permanently.
    """

    def __init__(self, patience: float) -> None:
        self._patience = patience
        self._stream: int | None = None
        self._heard_at = 0.0
        self._has_ended = True
        self._held: dict[int, list[_Packet]] = {}
        self._others: set[int] = set()
        # How many packets of each other sender were left out.
        self.ignored: dict[int, int] = {}

    def add(self, packet: _Packet, stream: int, is_end: bool, time: float) -> list[_Packet]:
        """Takes a packet that arrived at `time`, and returns the packets to deliver."""
        if stream in self._others:
            self._ignore(stream, 1)
            return []
        if stream != self._stream:
            self._held.setdefault(stream, []).append(packet)
            if not self._has_ended and time < self._heard_at + self._patience:
                return []
        due = [packet] if stream == self._stream else self._switch_to(stream)
        self._ignore_held()
        self._heard_at, self._has_ended = time, is_end
        return due

    def finish(self) -> list[_Packet]:
        """Returns the last packets to deliver. A stream that is still held counts as a restart."""
        due = self._switch_to(next(iter(self._held))) if self._held else []
        self._ignore_held()
        return due

    def _switch_to(self, stream: int) -> list[_Packet]:
        if self._stream is not None:
            self._others.add(self._stream)
        self._stream = stream
        return self._held.pop(stream)

    def _ignore_held(self) -> None:
        while self._held:
            stream, packets = self._held.popitem()
            self._others.add(stream)
            self._ignore(stream, len(packets))

    def _ignore(self, stream: int, count: int) -> None:
        self.ignored[stream] = self.ignored.get(stream, 0) + count
