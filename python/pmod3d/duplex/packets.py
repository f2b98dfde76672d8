"""The packets of the two-way link, as docs/frame-format.md specifies them."""

import math
import struct
from typing import NamedTuple

from ..errors import InputError

MARK = 0xF3
VERSION = 1
MAX_PDU_BYTES = 0xFFFF
# How many frames one acknowledgement covers.
ACK_SPAN = 64
_HEADER = struct.Struct(">BB?IIIIIQhh")
_SEGMENT = struct.Struct(">HHHH")
HEADER_BYTES = _HEADER.size
SEGMENT_BYTES = _SEGMENT.size
_COUNTER = 1 << 32
_SEGMENT_COUNTER = 1 << 16
_NO_SNR = -0x8000


class Segment(NamedTuple):
    """A part of PDU `number`, which has `total` bytes."""

    number: int
    total: int
    offset: int
    data: bytes


class Feedback(NamedTuple):
    snr_db: float
    # What the peer should choose its format for: less a margin, and what the channel costs.
    usable_snr_db: float


class Packet(NamedTuple):
    """Counters are whole in a station, and modulo 2**32 as `decode` gives them."""

    wants_ack: bool
    sender: int
    # 0 until one has been heard.
    peer: int
    number: int
    # No PDU before this one is sent again after this packet.
    oldest_pdu: int
    # Bit k of `heard` says that the peer's packet `newest_heard` - k has arrived.
    newest_heard: int
    heard: int
    feedback: Feedback | None
    segments: list[Segment]


def unwrap(value: int, near: int, modulus: int = _COUNTER) -> int:
    """The counter nearest to `near` that has this remainder."""
    return near + (value - near + modulus // 2) % modulus - modulus // 2


def _hundredths(db: float) -> int:
    return math.ceil(min(max(100 * db, _NO_SNR + 1), -_NO_SNR - 1))


def encode(packet: Packet) -> bytes:
    counters = (packet.number, packet.oldest_pdu, packet.newest_heard)
    header = _HEADER.pack(
        MARK,
        VERSION,
        packet.wants_ack,
        packet.sender,
        packet.peer,
        *(counter % _COUNTER for counter in counters),
        packet.heard,
        *(map(_hundredths, packet.feedback) if packet.feedback else (_NO_SNR, _NO_SNR)),
    )
    return header + b"".join(
        _SEGMENT.pack(number % _SEGMENT_COUNTER, total, offset, len(data)) + data
        for number, total, offset, data in packet.segments
    )


def _decode_segments(data: bytes, oldest_pdu: int) -> list[Segment]:
    segments, at = [], HEADER_BYTES
    while at < len(data):
        if at + SEGMENT_BYTES > len(data):
            raise InputError("a segment's header is cut short")
        number, total, offset, size = _SEGMENT.unpack_from(data, at)
        at += SEGMENT_BYTES + size
        if at > len(data) or offset + size > total:
            raise InputError("a segment runs past its packet or its PDU")
        whole_number = unwrap(number, oldest_pdu, _SEGMENT_COUNTER)
        segments.append(Segment(whole_number, total, offset, data[at - size : at]))
    return segments


def decode(data: bytes) -> Packet:
    """Raises ValueError for all that is no packet of this version."""
    if len(data) < HEADER_BYTES or data[:2] != bytes([MARK, VERSION]):
        raise InputError("it is no packet of this version of the link")
    _, _, wants_ack, sender, peer, number, oldest, newest, heard, *snrs = _HEADER.unpack_from(data)
    if sender == 0:
        raise InputError("it has no sender")
    feedback = None if _NO_SNR in snrs else Feedback(*(each / 100 for each in snrs))
    segments = _decode_segments(data, oldest)
    return Packet(wants_ack, sender, peer, number, oldest, newest, heard, feedback, segments)
