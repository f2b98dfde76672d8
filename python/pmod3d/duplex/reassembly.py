"""Reassembles one peer's PDUs from their segments, and delivers each once and in order."""

from dataclasses import dataclass

from ..errors import InputError
from .packets import ACK_SPAN, SEGMENT_BYTES, Packet, Segment, unwrap
from .send_queue import MOST_OPEN_BYTES


@dataclass
class _Partial:
    data: bytearray
    # A bit mask in which bit k is set while byte k is still missing.
    lacking: int

    def add(self, segment: Segment) -> None:
        self.data[segment.offset : segment.offset + len(segment.data)] = segment.data
        self.lacking &= ~((1 << len(segment.data)) - 1 << segment.offset)


class Reassembly:
    """The receive state for one peer. Its counters start from `first`, the first packet heard."""

    def __init__(self, first: Packet) -> None:
        self.newest_heard = first.number - 1
        self.heard = 0
        self.missed_packets = 0
        self.lost_pdus = 0
        self._next = min([first.oldest_pdu, *(segment.number for segment in first.segments)])
        self._held: dict[int, _Partial] = {}
        self._held_bytes = 0

    def add(self, packet: Packet) -> list[bytes]:
        """Returns the PDUs that this packet makes deliverable. A ValueError changes nothing."""
        oldest = unwrap(packet.oldest_pdu, self._next)
        shift = oldest - packet.oldest_pdu
        renumbered = (each._replace(number=each.number + shift) for each in packet.segments)
        segments = [each for each in renumbered if each.number >= self._next]
        self._require_fit(segments)
        self._note_heard(unwrap(packet.number, self.newest_heard))
        for segment in segments:
            if segment.number not in self._held:
                empty = _Partial(bytearray(segment.total), (1 << segment.total) - 1)
                self._held[segment.number] = empty
                self._held_bytes += segment.total + SEGMENT_BYTES
            self._held[segment.number].add(segment)
        due = self._give_up_before(oldest) if oldest > self._next else []
        while self._next in self._held and not self._held[self._next].lacking:
            due.append(bytes(self._remove(self._next).data))
            self._next += 1
        return due

    def _require_fit(self, segments: list[Segment]) -> None:
        totals: dict[int, int] = {}
        for segment in segments:
            held = self._held.get(segment.number)
            known = len(held.data) if held else totals.setdefault(segment.number, segment.total)
            if segment.total != known:
                raise InputError("two segments of a PDU differ in its length")
        if self._held_bytes + sum(totals.values()) + SEGMENT_BYTES * len(totals) > MOST_OPEN_BYTES:
            raise InputError("it has more under way than any queue holds")

    def _note_heard(self, number: int) -> None:
        if number > self.newest_heard:
            self.missed_packets += number - self.newest_heard - 1
            self.heard <<= min(number - self.newest_heard, ACK_SPAN)
            self.newest_heard = number
        self.heard |= 1 << min(self.newest_heard - number, ACK_SPAN)
        self.heard &= (1 << ACK_SPAN) - 1

    def _remove(self, number: int) -> _Partial:
        pdu = self._held.pop(number)
        self._held_bytes -= len(pdu.data) + SEGMENT_BYTES
        return pdu

    def _give_up_before(self, oldest: int) -> list[bytes]:
        earlier = [self._remove(number) for number in sorted(self._held) if number < oldest]
        whole = [bytes(pdu.data) for pdu in earlier if not pdu.lacking]
        self.lost_pdus += oldest - self._next - len(whole)
        self._next = oldest
        return whole
