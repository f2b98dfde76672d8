"""Reassembles a file from its packets, which may arrive in any order."""

import bisect
import contextlib
import os
import shutil
import tempfile
from typing import Any, BinaryIO

from ..io.files import is_standard_output, naming_errors, open_output
from ..io.replacement import Replacement
from .packets import Chunk, checksum_of, decode_chunk
from .stream import decode_stream_packet

DEFAULT_MAX_SIZE = 10**9


def _can_hold_chunks(path: str | None) -> bool:
    """Whether chunks can be written straight to `path`, which needs seeking and reading back."""
    if path is None or is_standard_output(path):
        return False
    return os.path.isfile(path) or not os.path.exists(path)


class FileAssembler:
    """Writes the received chunks of one file to `path`. With None, the data is discarded.

    The first chunk decides which file is received, and `path` is not touched before it arrives. A
    regular file holds every byte as soon as that byte counts as received. Any other output, such as
    a pipe, is written by `close()`. The arrival of the last missing chunk calls `close()` too.
    """

    def __init__(self, path: str | None, max_size: int = DEFAULT_MAX_SIZE) -> None:
        self._path = path
        self._max_size = max_size
        self._file: BinaryIO | None = None
        self._replacement: Replacement | None = None
        self._first: Chunk | None = None
        # The start and the end of each range that has arrived, in order.
        self._edges: list[int] = []
        self.is_in_place = _can_hold_chunks(path)
        self.foreign_packets = 0
        self._stream_packets = 0
        self.refused_size: int | None = None
        self.complete = False

    @property
    def total(self) -> int | None:
        return None if self._first is None else self._first.total

    @property
    def received(self) -> int:
        edges = self._edges.copy()  # Another thread may be adding a range.
        return sum(edges[1::2]) - sum(edges[::2])

    @property
    def earlier_file(self) -> str | None:
        """The name under which the earlier file is kept, until the new one is complete."""
        return None if self._replacement is None else self._replacement.kept_as

    def is_finished(self) -> bool:
        """Whether every byte has arrived."""
        return self._first is not None and self._edges == [0, self._first.total]

    def missing(self) -> list[tuple[int, int]]:
        """Returns the missing byte ranges as (start, end) pairs, with the end excluded."""
        edges = [0, *self._edges, self.total or 0]
        return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]

    def wait_for_output(self) -> None:
        """Does nothing, because a slow reader cannot block a file's output before its end."""

    def progress(self) -> str:
        return f"file {100 * self.received // self.total}%" if self.total else ""

    def report(self) -> dict[str, Any]:
        return {
            "complete": self.complete,
            "bytes_total": self.total,
            "bytes_received": self.received,
            "missing": self.missing(),
        }

    def problems(self) -> list[str]:
        problems = []
        if self.refused_size is not None:
            problems.append(f"a file of {self.refused_size} bytes was refused: see --max-size")
        if self._stream_packets:
            problems.append(f"{self._stream_packets} packets are of a stream: rx --stream reads it")
        if self.foreign_packets and self._first is None:
            problems.append(
                f"{self.foreign_packets} packets arrived, but are no pieces of a file from tx: "
                "arrays.receive, or the block receiver, gives their bytes"
            )
        elif self.foreign_packets:
            problems.append(f"{self.foreign_packets} packets of other data were ignored")
        if self.is_finished() and not self.complete:
            problems.append("every byte arrived, but the file's checksum is wrong")
        return problems

    def add(self, *packets: bytes) -> None:
        """Takes received packets. Consecutive chunks are joined into a single write."""
        run: list[Chunk] = []
        for packet in packets:
            chunk = decode_chunk(packet)
            first = self._first or (run[0] if run else chunk)
            if decode_stream_packet(packet) is not None:
                self._stream_packets += 1
            elif chunk is None or first is None or not chunk.is_of_same_file(first):
                self.foreign_packets += 1
            elif chunk.total > self._max_size:
                self.refused_size = chunk.total
            elif run and chunk.offset != run[-1].offset + len(run[-1].data):
                self._add_run(run)
                run = [chunk]
            else:
                run.append(chunk)
        self._add_run(run)

    def _add_run(self, run: list[Chunk]) -> None:
        if run and (self._file is None or not self._file.closed):
            with naming_errors(self._path if self.is_in_place else tempfile.gettempdir()):
                self._write(run[0]._replace(data=b"".join(chunk.data for chunk in run)))
            if self.is_finished():
                self.close()

    def _open(self, total: int) -> BinaryIO:
        file: BinaryIO
        if self.is_in_place:
            self._replacement = Replacement(str(self._path))
            file = open(str(self._path), "w+b")  # noqa: SIM115
        else:
            file = tempfile.TemporaryFile()  # noqa: SIM115
        file.truncate(total)
        return file

    def _write(self, chunk: Chunk) -> None:
        if self._file is None:
            self._file = self._open(chunk.total)
            self._first = chunk
        self._file.seek(chunk.offset)
        self._file.write(chunk.data)
        self._file.flush()
        self._note_range(chunk.offset, chunk.offset + len(chunk.data))

    def _note_range(self, start: int, end: int) -> None:
        low = bisect.bisect_left(self._edges, start)
        high = bisect.bisect_right(self._edges, end)
        # A position with an even number of edges before it lies in a gap, and becomes a new edge.
        # Otherwise it lies in a received range, and the two ranges merge.
        new_start = [start] if low % 2 == 0 else []
        new_end = [end] if high % 2 == 0 else []
        self._edges[low:high] = new_start + new_end

    def close(self) -> None:
        """Finishes the output, in which missing bytes are zeros, and sets `complete`."""
        if self._file is None or self._first is None or self._file.closed:
            return
        with naming_errors(self._path), contextlib.closing(self._file) as file:
            file.seek(0)
            whole = self.is_finished() and checksum_of(file) == self._first.checksum
            if self._path is not None and not self.is_in_place:
                file.seek(0)
                with open_output(self._path, is_whole=lambda: whole) as output:
                    shutil.copyfileobj(file, output)
        if whole and self._replacement is not None:
            self._replacement.succeed()
        self.complete = whole
