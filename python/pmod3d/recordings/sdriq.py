"""Reads SDRangel's .sdriq recordings: a 32-byte header, then one channel of integer I and Q."""

import struct
import zlib
from dataclasses import replace

from ..errors import InputError
from .formats import SampleFormat
from .metadata import Rates
from .streams import Peekable, Segment, Stream

SUFFIX = ".sdriq"
_HEADER = struct.Struct("<IQQIII")
_FORMATS = {
    16: SampleFormat.named("ci16_le"),
    24: replace(SampleFormat.named("ci32_le"), full_scale=1 << 23),
}


def is_sdriq(head: bytes) -> bool:
    """Recognises the header, which has no signature, by the CRC-32 in its last four bytes."""
    if len(head) < _HEADER.size:
        return False
    *_, bits, _, checksum = _HEADER.unpack_from(head)
    return bits in _FORMATS and checksum == zlib.crc32(head[: _HEADER.size - 4])


def open_sdriq(file: Peekable) -> tuple[Stream, Rates]:
    head = file.peek(_HEADER.size)
    if not is_sdriq(head):
        raise InputError("its header is damaged: SDRangel's rescuesdriq can mend that")
    sample_rate, frequency, _, bits, *_ = _HEADER.unpack(head)
    rates = Rates(float(sample_rate) or None, frequency=float(frequency) or None)
    return Stream(file, _FORMATS[bits], 1, [Segment(_HEADER.size)]), rates
