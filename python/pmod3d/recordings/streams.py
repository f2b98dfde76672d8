"""The classes through which all recordings are read.

A `Source` gives the channels of one file. A `Stream` is a Source that decodes samples from bytes. A
`Recording` combines one or two Sources into chunks of H and V.
"""

import collections
import lzma
import tarfile
import warnings
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

import numpy as np

from ..errors import InputError
from ..io.pipes import PipeReader
from .formats import SampleFormat, Samples
from .metadata import Rates

ARCHIVE_DAMAGE = (tarfile.TarError, zipfile.BadZipFile, EOFError, zlib.error, lzma.LZMAError)
# A petabyte. A header that claims more is not that of a recording which was cut short.
ABSURD_BYTES = 1 << 50
_CHUNK = 1 << 16
# Once a pipe has given one sample, the reader waits this long for more, to read a larger chunk.
_GATHERING_SECONDS = 0.002


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Peekable:
    """Wraps a file or a pipe, so that its next bytes can be seen without consuming them."""

    def __init__(self, file: Readable) -> None:
        self._file = file
        self._ahead = b""

    def peek(self, size: int) -> bytes:
        if len(self._ahead) < size:
            self._ahead += self._file.read(size - len(self._ahead))
        return self._ahead[:size]

    def read(self, size: int) -> bytes:
        data = self.peek(size)
        self._ahead = self._ahead[size:]
        return data

    def at_hand(self, least: int, most: int) -> int:
        """Waits for `least` bytes, and briefly for `most`. Returns how many are ready to read."""
        if not isinstance(self._file, PipeReader):
            return most
        self._file.gather(least - len(self._ahead))
        return len(self._ahead) + self._file.gather(most - len(self._ahead), _GATHERING_SECONDS)


class Segment(NamedTuple):
    """A part of a file: a header to skip, followed by samples. Both sizes are in bytes."""

    header_bytes: int = 0
    # None means that the samples run to the end of the file.
    sample_bytes: int | None = None


class Gap(NamedTuple):
    """`size` samples that are missing from a file, just before its sample number `sample`."""

    sample: int
    size: int


class Source:
    """The base class of readers that give the one or two channels of one file."""

    # Whether the sample format is only the default, because nothing stated one.
    is_assumed = False

    def __init__(self, channels: int) -> None:
        self.channels = channels
        # The gaps that are still ahead, in order. They are read as zeros.
        self.gaps: collections.deque[Gap] = collections.deque()
        self._taken = 0

    def holds_samples(self) -> bool:
        """Whether the file looks like a recording. The check may consume some samples."""
        return True

    def format_problem(self) -> str | None:
        """Returns a message if the data read so far looks like another format, or else None."""
        return None

    def _take(self, count: int) -> Samples:
        """Reads `count` samples, with a column for each channel. It gives fewer only at the end."""
        raise NotImplementedError

    def at_hand(self) -> int:
        """Returns how many samples the next read should ask for."""
        return _CHUNK

    def read(self, count: int) -> list[Samples]:
        """Returns `count` samples of each channel, or fewer at the end. Gaps are zeros."""
        parts = []
        while count and self.gaps and self.gaps[0].sample < self._taken + count:
            sample, size = self.gaps.popleft()
            before = max(sample - self._taken, 0)
            parts.append(self._take(before))
            if len(parts[-1]) < before:
                self.gaps.clear()
                return list(np.vstack(parts).T)
            self._taken += before
            silent = min(size, count - before)
            parts.append(np.zeros((silent, self.channels), np.complex64))
            if silent < size:
                self.gaps.appendleft(Gap(sample, size - silent))
            count -= before + silent
        rest = self._take(count)
        self._taken += count
        return list((np.vstack([*parts, rest]) if parts else rest).T)


class Stream(Source):
    """Decodes interleaved samples from a file's bytes.

    The next item of `segments` is requested only when the file's position is at that segment's
    header. So a generator can parse each header as the file reaches it.
    """

    def __init__(
        self,
        file: Readable,
        format: SampleFormat,
        channels: int,
        segments: Iterable[Segment] = (Segment(),),
    ) -> None:
        super().__init__(channels)
        self._file = file
        self._format = format
        self._segments = iter(segments)
        self._left: int | None = 0
        self._has_ended = False

    def at_hand(self) -> int:
        """Returns the size of a full chunk, or for a pipe the number of samples that are ready."""
        frame = self._format.size * self.channels
        if not isinstance(self._file, Peekable) or self._has_ended:
            return _CHUNK
        return min(self._file.at_hand(frame, _CHUNK * frame) // frame, _CHUNK) or _CHUNK

    def _take(self, count: int) -> Samples:
        frame = self._format.size * self.channels
        data = self._read_bytes(count * frame)
        if len(data) % frame:
            warnings.warn("the recording ends in the middle of a sample", stacklevel=1)
            data = data[: -(len(data) % frame)]
        return self._decode(data).reshape(-1, self.channels)

    def _decode(self, data: bytes) -> Samples:
        return self._format.decode(data)

    def _read_bytes(self, wanted: int) -> bytes:
        parts = []
        try:
            while wanted and not self._has_ended:
                if self._left == 0:
                    self._begin_segment()
                    continue
                size = wanted if self._left is None else min(wanted, self._left)
                parts.append(self._file.read(size))
                self._has_ended = len(parts[-1]) < size
                wanted -= size
                if self._left is not None:
                    self._left -= size
        except ARCHIVE_DAMAGE as error:
            warnings.warn(f"the archive is cut short or damaged: {error}", stacklevel=1)
            self._has_ended = True
        return b"".join(parts)

    def _begin_segment(self) -> None:
        segment = next(self._segments, None)
        if segment is None:
            self._has_ended = True
            return
        header, self._left = segment
        while header and not self._has_ended:
            skipped = len(self._file.read(min(header, _CHUNK)))
            self._has_ended = not skipped
            header -= skipped


@dataclass
class Recording:
    """An open recording. Iterating yields (h, v) chunks. `paths` lists the files that it reads."""

    rates: Rates = Rates()
    paths: list[str] = field(default_factory=list)
    streams: list[Source] = field(default_factory=list)

    def add(self, stream: Source, rates: Rates) -> None:
        known = self.rates.sample_rate
        if known and rates.sample_rate and known != rates.sample_rate:
            both = f"{known} and {rates.sample_rate}"
            raise InputError(f"the channels have different sample rates: {both}")
        if not self.streams or (rates.sample_rate and not known):
            self.rates = rates
        self.streams.append(stream)

    def format_problems(self) -> list[str]:
        return list(dict.fromkeys(filter(None, (each.format_problem() for each in self.streams))))

    def checked(self) -> Iterator[tuple[Samples, Samples]]:
        """Yields the chunks, but raises InputError if an assumed raw format looks wrong.

        It is for callers that decode no frames, and so would not notice a wrong format.
        """
        for chunk in self:
            for stream in self.streams:
                if stream.is_assumed and (problem := stream.format_problem()):
                    raise InputError(problem)
            yield chunk

    def __iter__(self) -> Iterator[tuple[Samples, Samples]]:
        is_aligned = any(stream.gaps for stream in self.streams)
        was_told = False
        while True:
            wanted = min(stream.at_hand() for stream in self.streams)
            h, v = (channel for stream in self.streams for channel in stream.read(wanted))
            count = max(len(h), len(v))
            # The shorter channel is padded, and the longer is not cut. The longer file may just
            # have begun earlier, and then its last samples match the other file's last samples.
            if len(h) != len(v):
                h, v = (np.pad(channel, (0, count - len(channel))) for channel in (h, v))
                if not (was_told or is_aligned):
                    differ = "H and V differ in length; the shorter goes on as silence"
                    warnings.warn(differ, stacklevel=1)
                was_told = True
            if count:
                yield h, v
            if count < wanted:
                return
