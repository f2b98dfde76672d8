"""The samples of one file, and of the one or two files that make a recording."""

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
# How long a pipe that has begun to give samples is waited for, to take more of them at once.
_GATHERING_SECONDS = 0.002


class Readable(Protocol):
    def read(self, size: int, /) -> bytes: ...


class Peekable:
    """Shows what comes next without taking it, on a pipe too."""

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
        """How many of `most` bytes can be read at once, after a wait for the `least`."""
        if not isinstance(self._file, PipeReader):
            return most
        self._file.gather(least - len(self._ahead))
        return len(self._ahead) + self._file.gather(most - len(self._ahead), _GATHERING_SECONDS)


class Segment(NamedTuple):
    header_bytes: int = 0
    # None for all that follows.
    sample_bytes: int | None = None


class Gap(NamedTuple):
    """Samples that the file lacks, and the one of its own that they stand before."""

    sample: int
    size: int


class Source:
    """The channels of one file."""

    # Whether its format is only the default one.
    is_assumed = False

    def __init__(self, channels: int) -> None:
        self.channels = channels
        # In order. They are read as silence.
        self.gaps: collections.deque[Gap] = collections.deque()
        self._taken = 0

    def holds_samples(self) -> bool:
        """False for a file that is no recording. To tell, it may use up some of the samples."""
        return True

    def format_problem(self) -> str | None:
        """Says so if what has been read looks like another format than it was taken for."""
        return None

    def _take(self, count: int) -> Samples:
        """As rows. Only at the end are they fewer."""
        raise NotImplementedError

    def at_hand(self) -> int:
        """How many samples to read next."""
        return _CHUNK

    def read(self, count: int) -> list[Samples]:
        """The next samples of each channel. Only at the end are they fewer."""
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
    """`segments` is asked for each segment when the file stands at that segment's header."""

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
        """Of a pipe, those that have come."""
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
    """Iterating gives (h, v) pieces. `paths` are the files that it reads."""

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
        """The pieces, for a caller that decodes nothing and so would not notice a wrong format."""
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
            # A file that began earlier is longer, and its end belongs with the other's.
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
