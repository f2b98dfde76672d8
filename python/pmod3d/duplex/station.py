"""One end of the two-way link: selective-repeat ARQ with ACM feedback.

Every packet has a number, and acknowledges the peer's latest 64 packets. There is no retransmission
timer. A station that is waiting for an acknowledgement sends small probe packets that request one,
and the answer shows which packets were lost.
"""

import collections
import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

from . import packets
from .backlog import DEFAULT_QUEUE_BYTES, OrderedBacklog, Pace
from .ip_backlog import IpBacklog
from .packets import HEADER_BYTES, MAX_PDU_BYTES, SEGMENT_BYTES, Feedback, Packet
from .reassembly import Reassembly
from .send_queue import SendQueue

# The timers' unit is the duration of a full frame, but at least this long, so that a computer can
# keep up.
_SHORTEST_TIMER_SECONDS = 0.02
# These five times are in that unit.
_ACK_DELAY = 0.25
_PROBE_INTERVAL = 1
_IDLE_INTERVAL = 5
_SILENCE = 20
_ANSWER_SLACK = 10
# The longest round trip that the link is designed for. It is assumed until one has been measured.
_LONGEST_ROUND_TRIP_SECONDS = 2
# An acknowledgement is overdue after this many round trips plus _ANSWER_SLACK.
_PATIENCE = 1.5
_TIMED_PACKETS = 4096
_ROUND_TRIP_GAIN = 1 / 8
_FORMER_PEERS = 8
# The measured SNR is smoothed exponentially. The filter's gain is the packet's length over
# _SIGNIFICANT_BYTES, limited to between _LEAST_GAIN and 1. A fall by more than _SUDDEN_FALL_DB is
# followed at once.
_SUDDEN_FALL_DB = 1
_SIGNIFICANT_BYTES = 1000
_LEAST_GAIN = 0.25


class Outgoing(NamedTuple):
    packet: bytes
    # The Es/N0 in dB for which to choose the MODCOD, or None for the most robust MODCOD.
    for_snr_db: float | None
    has_data: bool


@dataclass
class _Counts:
    pdus_accepted: int = 0
    pdus_dropped: int = 0
    pdus_too_long: int = 0
    pdus_delivered: int = 0
    pdus_lost: int = 0
    bytes_delivered: int = 0
    frames_heard: int = 0
    frames_missed: int = 0
    frames_malformed: int = 0
    echoes: int = 0
    peer_restarts: int = 0


class Station:
    """The protocol's state machine for one end of the link.

    `identity` must differ from 0, from the peer's identity, and from this station's identity in any
    earlier run. `frame_seconds` is the duration of a full frame. Each `now` is a time in seconds,
    and must never decrease. With `carries_ip`, PDUs are queued as in a router, so they may be
    reordered or dropped.
    """

    def __init__(
        self,
        identity: int,
        frame_seconds: float,
        reliable: bool = True,
        queue_bytes: int = DEFAULT_QUEUE_BYTES,
        first_number: int = 0,
        carries_ip: bool = False,
    ) -> None:
        self._identity = identity
        self._frame_seconds = frame_seconds
        self._timer_seconds = max(frame_seconds, _SHORTEST_TIMER_SECONDS)
        backlog = IpBacklog(queue_bytes) if carries_ip else OrderedBacklog(queue_bytes)
        self._queue = SendQueue(backlog, reliable, first_number)
        self._is_closed = False
        self._counts = _Counts()
        self._next_number = first_number
        self._peer = 0
        self._former_peers: collections.deque[int] = collections.deque(maxlen=_FORMER_PEERS)
        self._reassembly: Reassembly | None = None
        # The feedback that this station has measured for the peer, and that the peer has told it.
        self._measured: Feedback | None = None
        self._told: Feedback | None = None
        self._round_trip: float | None = None
        self._asked: collections.deque[tuple[int, float]] = collections.deque(maxlen=_TIMED_PACKETS)
        self._ack_due = math.inf
        self._asked_at = self._heard_at = self._measured_at = -math.inf
        self._told_at = self._echo_at = -math.inf

    def offer(self, pdu: bytes, now: float) -> bool:
        """Offers a PDU for sending, and returns whether it was accepted."""
        if len(pdu) > MAX_PDU_BYTES:
            self._counts.pdus_too_long += 1
            return False
        is_accepted = not self._is_closed and self._queue.backlog.offer(pdu, now)
        self._counts.pdus_accepted += is_accepted
        self._counts.pdus_dropped += not is_accepted
        return is_accepted

    def close(self) -> None:
        """Stops accepting PDUs. Those that were already accepted are still sent."""
        self._is_closed = True

    def patience(self) -> float:
        """Returns the seconds to wait for an acknowledgement before the sending of data pauses."""
        return _PATIENCE * self._expected_round_trip() + _ANSWER_SLACK * self._timer_seconds

    def next_packet(self, now: float, room: Callable[[float | None], int]) -> Outgoing | None:
        """Returns the next packet to send, or None. Call it whenever the transmitter is free.

        `room` returns the number of bytes that a full frame holds at a given SNR.
        """
        self._queue.give_up_before(now - self.patience())
        interval = _PROBE_INTERVAL if self._queue.has_in_flight() else _IDLE_INTERVAL
        has_data = self._queue.can_send(now - self.patience())
        if not has_data and not self._queue.backlog:
            self._queue.backlog.note_idle(now)
        wants_ack = has_data or now >= self._asked_at + interval * self._timer_seconds
        if not wants_ack and now < self._ack_due:
            return None
        # A packet without data uses the most robust MODCOD, because its feedback must get through
        # even when the SNR has just fallen.
        told = self._fresh(self._told, self._told_at, now) if has_data else None
        for_snr_db = told.usable_snr_db if told else None
        number = self._next_number
        segments = []
        if has_data:
            size = room(for_snr_db) - HEADER_BYTES
            pace = Pace(size, self._frame_seconds, self._expected_round_trip())
            segments = self._queue.take(number, now, pace)
        packet = Packet(
            wants_ack,
            self._identity,
            self._peer,
            number,
            self._queue.oldest(),
            self._reassembly.newest_heard if self._reassembly else 0,
            self._reassembly.heard if self._reassembly else 0,
            self._fresh(self._measured, self._measured_at, now),
            segments,
        )
        self._next_number += 1
        self._ack_due = math.inf
        if wants_ack:
            self._asked_at = now
            self._asked.append((number, now))
        return Outgoing(packets.encode(packet), for_snr_db, bool(segments))

    def receive(
        self, data: bytes, now: float, measured: Feedback | None = None, has_room: bool = True
    ) -> list[bytes] | None:
        """Handles a received packet, and returns the PDUs to deliver.

        It returns None if the packet is malformed or is not from the peer. If `has_room` is false,
        a packet with data is not acknowledged, so the peer treats that data as lost.
        """
        try:
            packet = packets.decode(data)
            if not self._is_from_peer(packet, now):
                return None
            due = self._reassemble(packet) if has_room or not packet.segments else []
        except ValueError:
            self._counts.frames_malformed += 1
            return None
        self._heard_at = now
        self._counts.frames_heard += 1
        if packet.peer == self._identity:
            self._follow(packet, now)
        if measured is not None:
            self._note_measured(measured, len(data), now)
        if packet.wants_ack:
            self._answer_soon(now)
        return due

    def note_failed_frame(self, length: int, now: float, measured: Feedback) -> None:
        """Takes the feedback that was measured on a frame that failed its CRC.

        The sender of such a frame is unknown. So the frame is ignored if this station has recently
        heard its own echo.
        """
        if self._has_passed(self._echo_at, now):
            self._note_measured(measured, length, now)
            self._answer_soon(now)

    def metrics(self, now: float) -> dict[str, Any]:
        told = self._fresh(self._told, self._told_at, now)
        measured = self._fresh(self._measured, self._measured_at, now)
        queue, backlog = self._queue, self._queue.backlog
        waiting_bytes = backlog.held_bytes - SEGMENT_BYTES * len(backlog)
        return {
            "connected": told is not None,
            "tx_snr_db": told.snr_db if told else None,
            "rx_snr_db": measured.snr_db if measured else None,
            "round_trip_s": self._round_trip,
            "bytes_queued": backlog.held_bytes + queue.open_bytes(),
            "bytes_sent": queue.confirmed.bytes + queue.failed.bytes,
            "pdus_confirmed": queue.confirmed.pdus,
            "bytes_confirmed": queue.confirmed.bytes,
            "pdus_unconfirmed": len(backlog) + queue.open.pdus + queue.failed.pdus,
            "bytes_unconfirmed": waiting_bytes + queue.open.bytes + queue.failed.bytes,
            "pdus_expired": backlog.expired,
            "frames_repeated": self._queue.repeats,
            **vars(self._counts),
        }

    def _expected_round_trip(self) -> float:
        """Returns the measured round trip in seconds, or the longest one until it is measured.

        The upper limit includes some frame durations, because at a very low symbol rate the frames
        alone may take longer than the longest path.
        """
        longest = _LONGEST_ROUND_TRIP_SECONDS + _ANSWER_SLACK * self._timer_seconds
        return min(self._round_trip or _LONGEST_ROUND_TRIP_SECONDS, longest)

    def _has_passed(self, since: float, now: float) -> bool:
        return now > since + _SILENCE * self._timer_seconds

    def _fresh(self, feedback: Feedback | None, since: float, now: float) -> Feedback | None:
        return None if self._has_passed(since, now) else feedback

    def _answer_soon(self, now: float) -> None:
        self._ack_due = min(self._ack_due, now + _ACK_DELAY * self._timer_seconds)

    def _is_from_peer(self, packet: Packet, now: float) -> bool:
        """Whether the packet is from the peer. A new sender becomes the peer."""
        if packet.sender == self._identity:
            self._counts.echoes += 1
            self._echo_at = now
            return False
        if packet.sender == self._peer:
            return True
        if packet.sender in self._former_peers and not self._has_passed(self._heard_at, now):
            return False
        if self._peer:
            self._former_peers.append(self._peer)
            self._counts.peer_restarts += 1
            self._queue.begin_again()
        self._peer = packet.sender
        self._reassembly = None
        self._told = self._measured = None
        return True

    def _reassemble(self, packet: Packet) -> list[bytes]:
        self._reassembly = reassembly = self._reassembly or Reassembly(packet)
        missed_before, lost_before = reassembly.missed_packets, reassembly.lost_pdus
        due = reassembly.add(packet)
        self._counts.frames_missed += reassembly.missed_packets - missed_before
        self._counts.pdus_lost += reassembly.lost_pdus - lost_before
        self._counts.pdus_delivered += len(due)
        self._counts.bytes_delivered += sum(map(len, due))
        return due

    def _follow(self, packet: Packet, now: float) -> None:
        """Applies the peer's acknowledgement and ACM feedback, and updates the round-trip time."""
        self._told = packet.feedback
        self._told_at = now
        newest = packets.unwrap(packet.newest_heard, self._next_number)
        if not packet.heard or newest >= self._next_number:
            return
        self._queue.acknowledge(newest, packet.heard)
        while self._asked and self._asked[0][0] <= newest:
            number, asked_at = self._asked.popleft()
            if number == newest:
                before = now - asked_at if self._round_trip is None else self._round_trip
                self._round_trip = before + _ROUND_TRIP_GAIN * (now - asked_at - before)

    def _note_measured(self, measured: Feedback, length: int, now: float) -> None:
        if not all(map(math.isfinite, measured)):
            return
        before = self._fresh(self._measured, self._measured_at, now) or measured
        has_fallen = measured.usable_snr_db < before.usable_snr_db - _SUDDEN_FALL_DB
        gain = 1 if has_fallen else min(max(length / _SIGNIFICANT_BYTES, _LEAST_GAIN), 1)
        steps = zip(before, measured, strict=True)
        self._measured = Feedback(*(old + gain * (new - old) for old, new in steps))
        self._measured_at = now
