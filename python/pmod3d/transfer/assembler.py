"""Puts a file together from its packets, in any order."""

import bisect
import contextlib
import os
import shutil
import tempfile
from typing import BinaryIO

from ..files import naming_errors, open_output
from .packets import Piece, checksum_of, decode_piece

DEFAULT_MAX_SIZE = 10**9


class FileAssembler:
    """The first piece chooses the file, and only then is `path` touched. None keeps nothing."""

    def __init__(self, path: str | None, max_size: int = DEFAULT_MAX_SIZE) -> None:
        self._path, self._max_size = path, max_size
        # The pieces need a file that can seek, and be read back for the checksum.
        self._in_place = path not in (None, "-", "/dev/stdout") and (
            os.path.isfile(str(path)) or not os.path.exists(str(path))
        )
        self._file: BinaryIO | None = None
        self._first: Piece | None = None
        # The start and the end of each range that has arrived, in order.
        self._edges: list[int] = []
        self.foreign_packets = 0
        self.refused_size: int | None = None
        self.complete = False

    @property
    def total(self) -> int | None:
        return None if self._first is None else self._first.total

    @property
    def received(self) -> int:
        return sum(self._edges[1::2]) - sum(self._edges[::2])

    def has_every_byte(self) -> bool:
        return self._first is not None and self._edges == [0, self._first.total]

    def missing(self) -> list[tuple[int, int]]:
        """Byte ranges, each from its start to before its end."""
        edges = [0, *self._edges, self.total or 0]
        return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if a < b]

    def add(self, packet: bytes) -> None:
        piece = decode_piece(packet)
        if piece is None or (self._first is not None and piece[:2] != self._first[:2]):
            self.foreign_packets += 1
        elif piece.total > self._max_size:
            self.refused_size = piece.total
        else:
            with naming_errors(self._path if self._in_place else tempfile.gettempdir()):
                self._write(piece)

    def _write(self, piece: Piece) -> None:
        if self._file is None:
            self._file = (
                open(str(self._path), "w+b")  # noqa: SIM115
                if self._in_place
                else tempfile.TemporaryFile()  # noqa: SIM115
            )
            self._first = piece
            self._file.truncate(piece.total)
        start, end = piece.offset, piece.offset + len(piece.data)
        if self._file.tell() != start:
            self._file.seek(start)
        self._file.write(piece.data)
        low, high = bisect.bisect_left(self._edges, start), bisect.bisect_right(self._edges, end)
        self._edges[low:high] = [start] * (low % 2 == 0) + [end] * (high % 2 == 0)
        if self.has_every_byte():
            self._file.flush()

    def close(self) -> None:
        """Sets `complete`. Missing bytes are zeros in the output."""
        if self._file is None or self._first is None or self._file.closed:
            return
        with naming_errors(self._path), contextlib.closing(self._file) as file:
            file.seek(0)
            self.complete = self.has_every_byte() and checksum_of(file) == self._first.checksum
            if self._path is not None and not self._in_place:
                file.seek(0)
                with open_output(self._path) as output:
                    shutil.copyfileobj(file, output)
