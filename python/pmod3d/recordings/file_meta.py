"""Reads the files of GNU Radio's file_meta_sink, with their headers inline or in NAME.hdr."""

import os
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import pmt

from ..errors import InputError
from .formats import SampleFormat
from .metadata import Rates
from .streams import ABSURD_BYTES, Peekable, Segment, Stream

DETACHED = ".hdr"
HEADER_BYTES = 149
_LONGEST_HEADER = 1 << 24
# GNU Radio's header parser trusts its input, and exits the process on an error. So a header must
# first match this pattern: eight fields of the right types. The header's fixed length then ensures
# that they are the right eight.
_FIELD = re.compile(
    rb"\t\x07\x02\0(?:(\x04strt|\x05bytes)\x0b.{8}|(\x04cplx)[\0\x01]"
    rb"|(\x04type|\x04size|\x07version)\x03.{4}|(\x07rx_rate)\x04.{8}"
    rb"|(\x07rx_time)\x0c\0\0\0\x02\x0b.{8}\x04.{8})",
    re.DOTALL,
)
_FIELDS = 8
_HEADER = re.compile(rb"(?:%b){%d}\x06" % (_FIELD.pattern, _FIELDS), re.DOTALL)
_DATATYPES = {
    "bytes": "ci8",
    "short": "ci16_le",
    "int": "ci32_le",
    "long": "ci32_le",
    "float": "cf32_le",
    "double": "cf64_le",
}


@dataclass(frozen=True)
class _Header:
    format: SampleFormat
    channels: int
    sample_rate: float
    segment: Segment


def is_file_meta(head: bytes) -> bool:
    return _FIELD.match(head) is not None


def _parse(data: bytes) -> _Header:
    from gnuradio.blocks import parse_file_metadata  # slow to load

    names = {b"".join(found) for found in _FIELD.findall(data)}
    if not _HEADER.fullmatch(data) or len(names) != _FIELDS:
        raise InputError("a file_meta_sink header is cut short or damaged")
    try:
        fields = parse_file_metadata.parse_header(pmt.deserialize_str(data))
        format = SampleFormat.named(_DATATYPES[fields["type"]])
    except (KeyError, ZeroDivisionError):
        raise InputError("a file_meta_sink header has an unknown type of sample") from None
    # Integer I and Q are stored as a vector of two real numbers, so an item must hold whole pairs.
    if fields["size"] < 0 or fields["size"] % format.size:
        raise InputError(f"its items are of {fields['size']} bytes, which is not complex I/Q")
    if not HEADER_BYTES <= fields["hdr_len"] <= _LONGEST_HEADER or fields["nbytes"] > ABSURD_BYTES:
        raise InputError("a file_meta_sink header claims an absurd size")
    segment = Segment(fields["hdr_len"], fields["nbytes"])
    return _Header(format, fields["size"] // format.size, fields["rx_rate"], segment)


def _segments(file: Peekable) -> Iterator[Segment]:
    while data := file.peek(HEADER_BYTES):
        try:
            segment = _parse(data).segment
        except InputError as error:
            warnings.warn(f"{error}; the recording ends there", stacklevel=1)
            return
        following = file.peek(segment.header_bytes + HEADER_BYTES)[segment.header_bytes :]
        # The sink writes a segment's size when the segment ends. A sink that was killed therefore
        # leaves the last size at 0.
        is_open = not segment.sample_bytes and not is_file_meta(following)
        yield segment._replace(sample_bytes=None) if is_open else segment


def _rates(header: _Header) -> Rates:
    # file_meta_sink writes a rate of 1 unless it was given one, so 1 means unknown.
    return Rates(header.sample_rate if 1 < header.sample_rate < 1e300 else None)


def open_inline(file: Peekable) -> tuple[Stream, Rates]:
    header = _parse(file.peek(HEADER_BYTES))
    return Stream(file, header.format, header.channels, _segments(file)), _rates(header)


def has_detached_header(path: str) -> bool:
    if not os.path.isfile(path + DETACHED):
        return False
    with open(path + DETACHED, "rb") as file:
        return is_file_meta(file.read(HEADER_BYTES))


def open_detached(file: Peekable, path: str) -> tuple[Stream, Rates]:
    with open(path + DETACHED, "rb") as headers:
        header = _parse(headers.read(HEADER_BYTES))
    return Stream(file, header.format, header.channels), _rates(header)
