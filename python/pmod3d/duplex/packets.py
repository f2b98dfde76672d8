"""Encodes and decodes the packets of the two-way link, as docs/frame-format.md specifies."""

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
    """The bytes from `offset` on of the PDU with this `number`, whose full length is `total`."""

    number: int
    total: int
    offset: int
    data: bytes


class Feedback(NamedTuple):
    """The ACM feedback for the peer. `snr_db` is the Es/N0 at which the peer is received."""

    snr_db: float
    # The Es/N0 for which the peer should choose its MODCOD. It is the measured value, minus a
    # margin and minus the loss that the channel causes.
    usable_snr_db: float


class Packet(NamedTuple):
    """One packet. A station's counters are unbounded, but `decode` gives them modulo 2**32."""

    wants_ack: bool
    sender: int
    # The identity of the sender's peer, or 0 until the sender has heard one.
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
    """Returns the counter nearest to `near` that equals `value` modulo `modulus`."""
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
    """Parses a packet. Raises ValueError if the data is not a valid packet of this version."""
    if len(data) < HEADER_BYTES or data[:2] != bytes([MARK, VERSION]):
        raise InputError("it is no packet of this version of the link")
    _, _, wants_ack, sender, peer, number, oldest, newest, heard, *snrs = _HEADER.unpack_from(data)
    if sender == 0:
        raise InputError("it has no sender")
    feedback = None if _NO_SNR in snrs else Feedback(*(each / 100 for each in snrs))
    segments = _decode_segments(data, oldest)
    return Packet(wants_ack, sender, peer, number, oldest, newest, heard, feedback, segments)
