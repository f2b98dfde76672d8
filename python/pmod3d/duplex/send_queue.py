"""The PDUs that a station has accepted, until its peer has them."""

import collections
import heapq
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import InputError
from .packets import ACK_SPAN, MAX_PDU_BYTES, SEGMENT_BYTES, Segment

# A queue holds at least the longest PDU, and no more than a peer will keep for it.
LEAST_QUEUE_BYTES = MAX_PDU_BYTES + SEGMENT_BYTES
MOST_QUEUE_BYTES = 1 << 22
# So that 16 bits tell them apart, on either side of the oldest.
_MOST_PDUS = 1 << 14


class _Span(NamedTuple):
    number: int
    start: int
    end: int
    is_repeat: bool = False


@dataclass
class _Pdu:
    data: bytes
    # Each of its spans either waits or is in flight, until it is confirmed.
    open_spans: int = 1


class SendQueue:
    """Selective repeat. What is lost is cut anew, as the next frame may be shorter."""

    def __init__(self, capacity: int, is_reliable: bool, first_number: int = 0) -> None:
        if not LEAST_QUEUE_BYTES <= capacity <= MOST_QUEUE_BYTES:
            limits = f"{LEAST_QUEUE_BYTES} to {MOST_QUEUE_BYTES}"
            raise InputError(f"the queue must hold {limits} bytes, not {capacity}")
        self._capacity = capacity
        self._is_reliable = is_reliable
        self.oldest = first_number
        self.held_bytes = 0
        self.confirmed_bytes = 0
        self.repeats = 0
        self._pdus: dict[int, _Pdu] = {}
        # A heap, so that the oldest go first.
        self._waiting: list[_Span] = []
        self._in_flight: collections.deque[tuple[int, list[_Span]]] = collections.deque()

    def has_waiting(self) -> bool:
        return bool(self._waiting)

    def has_in_flight(self) -> bool:
        return bool(self._in_flight)

    def offer(self, pdu: bytes) -> bool:
        size = len(pdu) + SEGMENT_BYTES
        if self.held_bytes + size > self._capacity or len(self._pdus) == _MOST_PDUS:
            return False
        number = self.oldest + len(self._pdus)
        self._pdus[number] = _Pdu(pdu)
        self.held_bytes += size
        heapq.heappush(self._waiting, _Span(number, 0, len(pdu)))
        return True

    def take(self, packet_number: int, room: int) -> list[Segment]:
        """As much as fits into `room` bytes, for that packet."""
        spans, segments = [], []
        while self._waiting and room > SEGMENT_BYTES:
            span = heapq.heappop(self._waiting)
            pdu = self._pdus[span.number]
            end = min(span.end, span.start + room - SEGMENT_BYTES)
            if end < span.end:
                heapq.heappush(self._waiting, span._replace(start=end))
                pdu.open_spans += 1
            spans.append(span._replace(end=end))
            segments.append(
                Segment(span.number, len(pdu.data), span.start, pdu.data[span.start : end])
            )
            room -= SEGMENT_BYTES + end - span.start
        self.repeats += any(span.is_repeat for span in spans)
        if not self._is_reliable:
            self._confirm(spans)
        elif spans:
            self._in_flight.append((packet_number, spans))
        return segments

    def acknowledge(self, newest_heard: int, heard: int) -> None:
        """A link keeps the order, so an earlier packet that was not heard is lost."""
        while self._in_flight and self._in_flight[0][0] <= newest_heard:
            number, spans = self._in_flight.popleft()
            if heard >> min(newest_heard - number, ACK_SPAN) & 1:
                self._confirm(spans)
                continue
            for span in spans:
                heapq.heappush(self._waiting, span._replace(is_repeat=True))

    def begin_again(self) -> None:
        """For a peer that has restarted, and lost the parts that it held."""
        if not self._is_reliable:
            return
        self._in_flight.clear()
        self._waiting = [_Span(number, 0, len(pdu.data)) for number, pdu in self._pdus.items()]
        for pdu in self._pdus.values():
            pdu.open_spans = 1

    def _confirm(self, spans: list[_Span]) -> None:
        for span in spans:
            self._pdus[span.number].open_spans -= 1
        while self._pdus and self._pdus[self.oldest].open_spans == 0:
            size = len(self._pdus.pop(self.oldest).data)
            self.held_bytes -= size + SEGMENT_BYTES
            self.confirmed_bytes += size
            self.oldest += 1
