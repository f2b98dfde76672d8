"""Cuts a live byte stream into packets and rejoins them, as docs/frame-format.md specifies."""

import contextlib
import secrets
import struct
import threading
from collections.abc import Iterator, Sequence
from typing import Any, BinaryIO, NamedTuple

from ..io.files import naming_errors, open_output
from ..io.pipes import PipeReader
from . import packets
from .one_sender import OneSender

MARK = 0xF2
_HEADER = struct.Struct(">BBIQ")
_IS_END, _IS_FILLER, _HAS_CELLS = 1, 2, 4
# A cell is one packet of an MPEG transport stream. If the packet size is a multiple of a cell, the
# output stays aligned to cells across a loss.
CELL_BYTES = 188
IDLE_SECONDS = 0.01
# When the input pauses, a filler packet of this size is sent. Its frame flushes the previous frame
# through the filters of the channel and the receiver.
_FILLER_BYTES = 200
_ENDS_SENT = 3
_POLL_SECONDS = 0.1
# A sender counts as stopped once it has been silent for this many seconds and this many symbols.
_SILENT_SECONDS, _SILENT_SYMBOLS = 2, 200_000
_MOST_GAPS_LISTED = 1000


class StreamPacket(NamedTuple):
    flags: int
    stream: int
    offset: int
    data: bytes

    def encode(self) -> bytes:
        return _HEADER.pack(MARK, self.flags, self.stream, self.offset) + self.data


def decode_stream_packet(packet: bytes) -> StreamPacket | None:
    if len(packet) < _HEADER.size or packet[0] != MARK:
        return None
    _, flags, stream, offset = _HEADER.unpack_from(packet)
    return StreamPacket(
        flags, stream, offset, b"" if flags & _IS_FILLER else packet[_HEADER.size :]
    )


class StreamPackets:
    """Yields packets as the bytes arrive, and None at regular intervals while none arrive."""

    def __init__(self, source: PipeReader, packet_size: int) -> None:
        packets.check_packet_size(packet_size)
        self._source = source
        self._packet_size = packet_size
        self._flags = 0 if packet_size % CELL_BYTES else _HAS_CELLS
        self._stream = secrets.randbits(32)
        # The number of bytes sent so far, and the length of a full packet with its header.
        self.total = 0
        self.length = _HEADER.size + packet_size

    def __iter__(self) -> Iterator[bytes | None]:
        is_flushed = True
        while True:
            # After a short packet, the next one is sized to end on a cell boundary again.
            size = self._packet_size - (self.total % CELL_BYTES if self._flags else 0)
            if self._source.gather(1, _POLL_SECONDS if is_flushed else IDLE_SECONDS):
                count = min(self._source.gather(size, IDLE_SECONDS), size)
                packet = self._packet(0, self._source.read(count))
                self.total += count
                is_flushed = False
                yield packet
            elif self._source.has_ended:
                return
            else:
                yield None if is_flushed else self._packet(_IS_FILLER, bytes(_FILLER_BYTES))
                is_flushed = True

    def ending(self) -> list[bytes]:
        return [self._packet(_IS_END | _IS_FILLER, bytes(_FILLER_BYTES))] * _ENDS_SENT

    def _packet(self, flags: int, data: bytes) -> bytes:
        return StreamPacket(flags | self._flags, self._stream, self.total, data).encode()


class StreamWriter:
    """Writes a stream's bytes to `path` in order as they arrive, and leaves out lost bytes.

    With None for `path`, the data is discarded. The writer follows one sender. A sender that
    restarts begins a new stream, which is written after the earlier one.
    """

    def __init__(self, path: str | None, symbol_rate: float = 500e3) -> None:
        self._path = path
        patience = max(_SILENT_SECONDS, _SILENT_SYMBOLS / symbol_rate)
        self._sender: OneSender[StreamPacket] = OneSender(patience)
        self._open_files = contextlib.ExitStack()
        self._output: BinaryIO | None = None
        self._writing = threading.Lock()
        self._stream: int | None = None
        self._offset = 0
        self._has_ended = False
        self._received = self._lost = self._gaps = self._unended_streams = 0
        self._missing: list[tuple[int, int]] = []
        self._file_packets = self._foreign_packets = 0

    def add(self, *arrived: bytes, seconds: Sequence[float] = ()) -> None:
        """Takes received packets. `seconds` has each packet's time in the received signal."""
        due = []
        for packet, time in zip(arrived, seconds or [0] * len(arrived), strict=True):
            if (decoded := decode_stream_packet(packet)) is not None:
                due += self._sender.add(
                    decoded, decoded.stream, bool(decoded.flags & _IS_END), time
                )
            elif packets.decode_chunk(packet) is not None:
                self._file_packets += 1
            else:
                self._foreign_packets += 1
        self._deliver(due)

    def _deliver(self, due: list[StreamPacket]) -> None:
        parts = [self._take(packet) for packet in due]
        if parts and self._path is not None:
            self._write(self._path, b"".join(parts))

    def _take(self, packet: StreamPacket) -> bytes:
        padding = 0
        if packet.stream != self._stream:
            self._unended_streams += self._stream is not None and not self._has_ended
            padding = -self._offset
            self._stream = packet.stream
            self._offset = 0
            self._has_ended = False
        if packet.offset < self._offset:
            return b""
        if gap := packet.offset - self._offset:
            self._note_gap(gap)
        self._offset = packet.offset + len(packet.data)
        self._received += len(packet.data)
        self._has_ended |= bool(packet.flags & _IS_END)
        # Zeros fill up a partly lost cell, so that the later cells stay aligned.
        return bytes((padding + gap) % CELL_BYTES if packet.flags & _HAS_CELLS else 0) + packet.data

    def _note_gap(self, size: int) -> None:
        start = self._received + self._lost
        if self._gaps < _MOST_GAPS_LISTED:
            self._missing.append((start, start + size))
        self._gaps += 1
        self._lost += size

    def _write(self, path: str, data: bytes) -> None:
        with self._writing, naming_errors(path):
            if self._output is None:
                self._output = self._open_files.enter_context(open_output(path, self._is_whole))
            self._output.write(data)
            self._output.flush()

    def _is_whole(self) -> bool:
        return self._has_ended and not self._lost and not self._unended_streams

    def wait_for_output(self) -> None:
        with self._writing:
            pass

    def is_finished(self) -> bool:
        return self._has_ended

    def close(self) -> None:
        with self._open_files:
            self._deliver(self._sender.finish())

    def progress(self) -> str:
        others = ", another sender heard" * bool(self._sender.ignored)
        return f"stream {self._received} bytes, {self._lost} lost{others}" if self._received else ""

    def report(self) -> dict[str, Any]:
        return {
            "complete": self._is_whole(),
            "bytes_total": self._received + self._lost if self._has_ended else None,
            "bytes_received": self._received,
            "bytes_lost": self._lost,
            "gaps": self._gaps,
            "missing": self._missing,
        }

    def problems(self) -> list[str]:
        problems = []
        if self._file_packets:
            problems.append(f"{self._file_packets} packets are of a file: leave out --stream")
        if self._foreign_packets:
            problems.append(f"{self._foreign_packets} packets were of no stream, and were ignored")
        if ignored := self._sender.ignored:
            problems.append(
                f"it heard {len(ignored)} other sender(s), and kept to one stream: their "
                f"{sum(ignored.values())} packets were left out"
            )
        if self._unended_streams:
            problems.append(f"the sender started again {self._unended_streams} times in mid-stream")
        if self._stream is not None and not self._has_ended:
            problems.append("the stream's end did not arrive, so more may be missing")
        return problems
