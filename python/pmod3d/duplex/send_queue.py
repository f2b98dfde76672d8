"""Keeps the PDUs that a station has begun to send, until the peer has acknowledged them.

Such a PDU is called open. A span is a range of its bytes, which is sent as one segment.
"""

import collections
import heapq
from dataclasses import dataclass
from typing import NamedTuple

from .backlog import Backlog, Pace
from .packets import ACK_SPAN, SEGMENT_BYTES, Segment

# The most data that a peer buffers while it waits for a retransmission: 2 s at 33 Mbit/s.
MOST_OPEN_BYTES = 1 << 23
# This limit keeps the 16-bit PDU numbers unambiguous on either side of the oldest open PDU.
_MOST_OPEN_PDUS = 1 << 15
_LONGEST_PDU = (1 << 16) + SEGMENT_BYTES


class _Span(NamedTuple):
    number: int
    start: int
    end: int
    is_repeat: bool = False


class _Flight(NamedTuple):
    packet_number: int
    sent_at: float
    spans: list[_Span]


@dataclass
class _Pdu:
    data: bytes
    # The number of this PDU's spans that are waiting to be sent or are in flight.
    open_spans: int = 1
    # Whether a span was lost or never acknowledged. It is set only on an unreliable link.
    has_failed: bool = False


@dataclass
class Tally:
    pdus: int = 0
    bytes: int = 0

    def add(self, size: int, change: int = 1) -> None:
        self.pdus += change
        self.bytes += change * size


class SendQueue:
    """The sender of selective-repeat ARQ.

    Lost data is segmented again, because the next frame may be shorter. There is no window of a
    fixed size. The queue sends for as long as acknowledgements arrive, so the data in flight is the
    rate times the round-trip time.
    """

    def __init__(self, backlog: Backlog, is_reliable: bool, first_number: int = 0) -> None:
        self.backlog = backlog
        self._is_reliable = is_reliable
        self._oldest_open = first_number
        self.open, self.confirmed, self.failed = Tally(), Tally(), Tally()
        self.repeats = 0
        self._pdus: dict[int, _Pdu] = {}
        # The spans that wait to be sent. They form a heap, so that the oldest goes first.
        self._waiting: list[_Span] = []
        self._in_flight: collections.deque[_Flight] = collections.deque()

    def oldest(self) -> int:
        """Returns the number of the oldest PDU that may still be sent."""
        if self._is_reliable:
            return self._oldest_open
        return self._waiting[0].number if self._waiting else self._next_number()

    def open_bytes(self) -> int:
        return self.open.bytes + SEGMENT_BYTES * self.open.pdus

    def has_in_flight(self) -> bool:
        return bool(self._in_flight)

    def give_up_before(self, time: float) -> None:
        """On an unreliable link, counts unacknowledged packets sent before `time` as lost."""
        while not self._is_reliable and self._is_overdue(time):
            self._note_lost(self._in_flight.popleft().spans)

    def can_send(self, overdue_before: float) -> bool:
        """Whether data is ready, and no packet sent before `overdue_before` is still unanswered."""
        has_data = bool(self._waiting) or (len(self.backlog) > 0 and self._has_room())
        return has_data and not self._is_overdue(overdue_before)

    def take(self, packet_number: int, now: float, pace: Pace) -> list[Segment]:
        """Returns the segments that fill one frame, and records them as in flight."""
        spans, segments, room = [], [], pace.frame_bytes
        while room > SEGMENT_BYTES and (self._waiting or self._open_next(now, pace)):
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
        if spans:
            self._in_flight.append(_Flight(packet_number, now, spans))
        return segments

    def acknowledge(self, newest_heard: int, heard: int) -> None:
        """Applies an acknowledgement, whose fields `Packet` describes.

        The link never reorders packets. So a packet before `newest_heard` that was not heard is
        lost.
        """
        while self._in_flight and self._in_flight[0].packet_number <= newest_heard:
            number, _, spans = self._in_flight.popleft()
            if heard >> min(newest_heard - number, ACK_SPAN) & 1:
                self._settle(spans)
            else:
                self._note_lost(spans)

    def begin_again(self) -> None:
        """Queues all open PDUs again, for a peer that has restarted and lost its partial PDUs."""
        if not self._is_reliable:
            return
        self._in_flight.clear()
        self._waiting = [_Span(number, 0, len(pdu.data)) for number, pdu in self._pdus.items()]
        for pdu in self._pdus.values():
            pdu.open_spans = 1

    def _next_number(self) -> int:
        return self._oldest_open + len(self._pdus)

    def _is_overdue(self, time: float) -> bool:
        return bool(self._in_flight) and self._in_flight[0].sent_at < time

    def _has_room(self) -> bool:
        """Whether the peer can buffer one more PDU. On an unreliable link it keeps none."""
        fits = self.open_bytes() + _LONGEST_PDU <= MOST_OPEN_BYTES
        return not self._is_reliable or (fits and len(self._pdus) < _MOST_OPEN_PDUS)

    def _open_next(self, now: float, pace: Pace) -> bool:
        if not self._has_room() or (data := self.backlog.pop(now, pace)) is None:
            return False
        heapq.heappush(self._waiting, _Span(self._next_number(), 0, len(data)))
        self._pdus[self._next_number()] = _Pdu(data)
        self.open.add(len(data))
        return True

    def _note_lost(self, spans: list[_Span]) -> None:
        if self._is_reliable:
            for span in spans:
                heapq.heappush(self._waiting, span._replace(is_repeat=True))
            return
        for span in spans:
            self._pdus[span.number].has_failed = True
        self._settle(spans)

    def _settle(self, spans: list[_Span]) -> None:
        for span in spans:
            self._pdus[span.number].open_spans -= 1
        while self._pdus and self._pdus[self._oldest_open].open_spans == 0:
            pdu = self._pdus.pop(self._oldest_open)
            self.open.add(len(pdu.data), -1)
            (self.failed if pdu.has_failed else self.confirmed).add(len(pdu.data))
            self._oldest_open += 1
