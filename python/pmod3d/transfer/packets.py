"""Cuts a file into packets and decodes them, as docs/frame-format.md specifies."""

import contextlib
import os
import shutil
import stat
import tempfile
import threading
import warnings
import zlib
from collections.abc import Iterator
from typing import BinaryIO, NamedTuple

from .._native import link
from ..errors import InputError

MARK = 0xF1
# The header takes at most 23 of a frame's bytes.
MAX_PACKET_SIZE: int = link.max_packet_bytes - 32
_PATIENCE_SECONDS = 3
_STILL_READING = "nothing is sent until the input ends: live data needs tx --stream"


class Chunk(NamedTuple):
    """A file's bytes from `offset` on, with the whole file's CRC-32 and its length, `total`."""

    checksum: int
    total: int
    offset: int
    data: bytes

    def is_of_same_file(self, other: "Chunk") -> bool:
        return (self.checksum, self.total) == (other.checksum, other.total)


def _encode_number(value: int) -> bytes:
    low = value & 0x7F
    return bytes([low]) if value < 0x80 else bytes([low | 0x80]) + _encode_number(value >> 7)


def encode_chunk(chunk: Chunk) -> bytes:
    numbers = _encode_number(chunk.total) + _encode_number(chunk.offset)
    return bytes([MARK]) + chunk.checksum.to_bytes(4, "big") + numbers + chunk.data


def decode_chunk(packet: bytes) -> Chunk | None:
    """Parses a file packet. Returns None for other data, or a chunk beyond its file's end."""
    if packet[:1] != bytes([MARK]):
        return None
    numbers, at = [0, 0], 5
    for index in range(2):
        for shift in range(0, 63, 7):
            if at >= len(packet):
                return None
            numbers[index] |= (packet[at] & 0x7F) << shift
            at += 1
            if packet[at - 1] < 0x80:
                break
        else:
            return None
    total, offset = numbers
    chunk = Chunk(int.from_bytes(packet[1:5], "big"), total, offset, packet[at:])
    return chunk if offset + len(chunk.data) <= total else None


def checksum_of(file: BinaryIO) -> int:
    """CRC-32, from the file's position to its end."""
    checksum = 0
    while data := file.read(1 << 20):
        checksum = zlib.crc32(data, checksum)
    return checksum


def is_regular(file: BinaryIO) -> bool:
    try:
        return stat.S_ISREG(os.fstat(file.fileno()).st_mode)
    except OSError:
        return False


class FilePackets:
    """The packets of a seekable file, as a sequence. An empty file has one packet."""

    def __init__(self, file: BinaryIO, packet_size: int) -> None:
        self._file, self._packet_size, self._start = file, packet_size, file.tell()
        self._checksum = checksum_of(file)
        self.total = file.tell() - self._start

    def __len__(self) -> int:
        return max(-(-self.total // self._packet_size), 1)

    def end_lengths(self) -> tuple[int, int]:
        """Returns the lengths of the first packet and of the last, in bytes."""
        return len(self[0]), len(self[len(self) - 1])

    def __getitem__(self, number: int) -> bytes:
        if number >= len(self):
            raise IndexError(number)
        offset = number * self._packet_size
        size = min(self._packet_size, self.total - offset)
        data = os.pread(self._file.fileno(), size, self._start + offset)
        if len(data) < size:
            raise InputError("the file shrank while it was being sent")
        return encode_chunk(Chunk(self._checksum, self.total, offset, data))


def check_packet_size(packet_size: int) -> None:
    if not 1 <= packet_size <= MAX_PACKET_SIZE:
        raise InputError(f"the packet size must be 1 to {MAX_PACKET_SIZE}, not {packet_size}")


@contextlib.contextmanager
def cut_file(file: BinaryIO, packet_size: int) -> Iterator[FilePackets]:
    """Gives the packets of a file or a pipe.

    Every packet carries the total length and the checksum, so a pipe is first copied to a temporary
    file until it ends.
    """
    check_packet_size(packet_size)
    if is_regular(file):
        yield FilePackets(file, packet_size)
        return
    with tempfile.TemporaryFile() as spool:
        reminder = threading.Timer(_PATIENCE_SECONDS, warnings.warn, [_STILL_READING])
        reminder.start()
        try:
            shutil.copyfileobj(file, spool)
        finally:
            reminder.cancel()
        spool.seek(0)
        yield FilePackets(spool, packet_size)
