"""A queue of IP packets that keeps the delay short, by the scheme of FQ-CoDel (RFC 8290).

Each flow has its own queue, and the flows take turns. A flow that has just become active goes
first, so a ping or a keystroke overtakes a download. If a flow's packets have waited longer than a
target for a whole interval, the flow loses packets at an increasing rate. That makes TCP slow down.
"""

import collections
import math
from dataclasses import dataclass, field

from .backlog import Pace, checked_capacity
from .packets import SEGMENT_BYTES

# The number of bytes that a flow may send in one turn.
_QUANTUM = 1500
_MOST_PACKETS = 10_240
# The target delay. Packets leave one frame at a time, so a target below this many frames would
# leave frames partly empty. On a long path, TCP also needs a queue of this fraction of the round
# trip to keep the link busy.
_TARGET_FRAMES, _TARGET_ROUND_TRIPS = 2, 0.25
_SHORTEST_TARGET_SECONDS, _SHORTEST_INTERVAL_SECONDS = 0.02, 0.1
# A packet that has waited this many intervals, as after an outage or in a flood, is of no more use.
_STALE_INTERVALS = 10
# TCP, UDP, DCCP, SCTP and UDP-Lite begin with their two ports.
_WITH_PORTS = (6, 17, 33, 132, 136)


def flow_of(packet: bytes) -> bytes:
    """Returns the flow's key: the protocol, addresses and any ports. Non-IP data shares one key."""
    version = packet[0] >> 4 if packet else 0
    if version == 4 and len(packet) >= 20:
        protocol, addresses, payload = packet[9], packet[12:20], 4 * (packet[0] & 15)
        # Fragments are keyed without ports. Only the first has them, and all must stay in order.
        is_whole = not int.from_bytes(packet[6:8], "big") & 0x3FFF
    elif version == 6 and len(packet) >= 40:
        protocol, addresses, payload, is_whole = packet[6], packet[8:40], 40, True
    else:
        return b""
    ports = packet[payload : payload + 4] if is_whole and protocol in _WITH_PORTS else b""
    return bytes([protocol]) + addresses + ports


@dataclass(eq=False)
class _Flow:
    key: bytes
    # Each entry is a packet's arrival time and the packet.
    packets: collections.deque[tuple[float, bytes]] = field(default_factory=collections.deque)
    held_bytes: int = 0
    credit: int = _QUANTUM
    # The time of the next drop, unless the flow's delay falls below the target first.
    next_drop: float = math.inf
    drops: int = 0

    def should_drop(self, wait: float, now: float, target: float, interval: float) -> bool:
        """CoDel's rule (RFC 8289), for the packet that has just left its queue."""
        if wait < target or self.held_bytes <= _QUANTUM:
            self.next_drop, self.drops = math.inf, 0
            return False
        self.next_drop = min(self.next_drop, now + interval)
        if now < self.next_drop:
            return False
        self.drops += 1
        self.next_drop += interval / math.sqrt(self.drops)
        return True


class IpBacklog:
    """Accepts every packet. Above the capacity, the largest flow loses its oldest packets."""

    def __init__(self, capacity: int) -> None:
        self._capacity = checked_capacity(capacity)
        self._flows: dict[bytes, _Flow] = {}
        # Every flow in `_flows` is in exactly one of these two round-robin lists.
        self._new: collections.deque[_Flow] = collections.deque()
        self._old: collections.deque[_Flow] = collections.deque()
        self._count = self.held_bytes = self.expired = 0

    def __len__(self) -> int:
        return self._count

    def offer(self, pdu: bytes, now: float) -> bool:
        key = flow_of(pdu)
        if key not in self._flows:
            self._flows[key] = _Flow(key)
            self._new.append(self._flows[key])
        self._flows[key].packets.append((now, pdu))
        self._resize(self._flows[key], pdu, 1)
        while self.held_bytes > self._capacity or self._count > _MOST_PACKETS:
            self._make_room()
        return True

    def pop(self, now: float, pace: Pace) -> bytes | None:
        while turns := self._new or self._old:
            flow = turns[0]
            if flow.credit <= 0:
                flow.credit += _QUANTUM
                self._old.append(turns.popleft())
            elif (packet := self._next_of(flow, now, pace)) is not None:
                flow.credit -= len(packet) + SEGMENT_BYTES
                return packet
            elif turns is self._new:
                # Otherwise a flow that sends in bursts could always go first.
                self._old.append(turns.popleft())
            else:
                del self._flows[turns.popleft().key]
        return None

    def note_idle(self, now: float) -> None:
        """Does nothing, because CoDel depends only on each packet's own delay."""

    def _resize(self, flow: _Flow, packet: bytes, change: int) -> None:
        self._count += change
        flow.held_bytes += change * (len(packet) + SEGMENT_BYTES)
        self.held_bytes += change * (len(packet) + SEGMENT_BYTES)

    def _next_of(self, flow: _Flow, now: float, pace: Pace) -> bytes | None:
        target = max(
            _TARGET_FRAMES * pace.frame_seconds,
            _TARGET_ROUND_TRIPS * pace.round_trip_seconds,
            _SHORTEST_TARGET_SECONDS,
        )
        interval = max(pace.round_trip_seconds + target, _SHORTEST_INTERVAL_SECONDS)
        while flow.packets:
            came_at, packet = flow.packets.popleft()
            self._resize(flow, packet, -1)
            wait = now - came_at
            if wait < _STALE_INTERVALS * interval and not flow.should_drop(
                wait, now, target, interval
            ):
                return packet
            self.expired += 1
        return None

    def _make_room(self) -> None:
        """Drops half of the largest flow at once, since finding it means scanning every flow."""
        flow = max(self._flows.values(), key=lambda each: each.held_bytes)
        for _ in range(max(len(flow.packets) // 2, 1)):
            self._resize(flow, flow.packets.popleft()[1], -1)
            self.expired += 1
        if not flow.packets:
            # While nothing is sent, a flood of flows would otherwise leave an entry for each.
            turns = self._new if flow in self._new else self._old
            turns.remove(self._flows.pop(flow.key))
