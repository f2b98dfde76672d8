"""Reads a recording in pieces, whatever its form."""

import contextlib
import errno
import lzma
import os
import tarfile
import warnings
import zlib
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import BinaryIO, TypeVar, cast

from ..files import open_input
from .formats import RAW_FORMATS, RAW_SUFFIXES, SampleFormat, Samples
from .metadata import COLLECTION, DATA, META, Metadata, Rates, read_collection, read_metadata

_ARCHIVES = (".sigmf", ".sigmf.gz", ".sigmf.xz")
_DAMAGE = (tarfile.TarError, EOFError, zlib.error, lzma.LZMAError)
_CHUNK = 1 << 15
_Parsed = TypeVar("_Parsed")


@dataclass
class _Stream:
    file: BinaryIO
    format: SampleFormat
    channels: int
    # The bytes left before a trailer or the next member of an archive.
    left: int | None = None

    def read(self) -> list[Samples]:
        """The next samples of each channel; none at the end."""
        frame = self.format.size * self.channels
        wanted = _CHUNK * frame if self.left is None else min(_CHUNK * frame, self.left)
        try:
            data = self.file.read(wanted)
        except _DAMAGE as error:
            warnings.warn(f"the archive is cut short or damaged: {error}", stacklevel=1)
            data = b""
        if self.left is not None:
            self.left -= len(data)
        if len(data) % frame:
            warnings.warn("the recording ends in the middle of a sample", stacklevel=1)
            data = data[: -(len(data) % frame)]
        return list(self.format.decode(data).reshape(-1, self.channels).T)


@dataclass
class Recording:
    """Iterating gives (h, v) pieces. `paths` are the files that it reads."""

    rates: Rates = Rates()
    paths: list[str] = field(default_factory=list)
    streams: list[_Stream] = field(default_factory=list)

    def __iter__(self) -> Iterator[tuple[Samples, Samples]]:
        while True:
            h, v = (channel for stream in self.streams for channel in stream.read())
            count = min(len(h), len(v))
            if count:
                yield h[:count], v[:count]
            if len(h) != len(v):
                warnings.warn("H and V differ in length; the surplus is ignored", stacklevel=1)
            if count < _CHUNK:
                return


class _SigmfOpener:
    """Adds SigMF recordings to `recording`, from a folder or from inside an archive."""

    def __init__(self, stack: contextlib.ExitStack) -> None:
        self.recording = Recording()
        self._stack = stack
        self._archive: str | None = None
        self._members: dict[str, tarfile.TarInfo] = {}

    def add(self, path: str, alone: bool) -> None:
        if path.endswith(_ARCHIVES):
            self._add_archive(path)
        elif path.endswith(COLLECTION):
            self._add_collection(path)
        else:
            name = path.removesuffix(META).removesuffix(DATA) + META
            meta = self._parse(name, read_metadata)
            if alone and meta.channels == 1 and meta.collection:
                whole = _beside(name, meta.collection.removesuffix(COLLECTION) + COLLECTION)
                self._add_collection(whole)
            else:
                self._add_dataset(name, meta)

    def _add_archive(self, path: str) -> None:
        self.recording.paths.append(path)
        self._archive, self._members = path, {}
        try:
            with tarfile.open(path) as archive:
                for member in archive:
                    # macOS adds a "._" twin to each file that it archives.
                    if member.isfile() and not os.path.basename(member.name).startswith("._"):
                        self._members[member.name] = member
        except _DAMAGE as error:
            if not self._members:
                raise ValueError(f"{path} is not a SigMF archive, which is a tar file") from error
            warnings.warn(f"{path} is cut short or damaged: {error}", stacklevel=1)
        collections = [name for name in self._members if name.endswith(COLLECTION)]
        recordings = sorted(name for name in self._members if name.endswith(META))
        if not recordings:
            raise ValueError(f"{path} holds no {META} file")
        for name in collections[:1] or recordings:
            self.add(name, alone=False)
        self._archive = None

    def _add_collection(self, path: str) -> None:
        for name in self._parse(path, read_collection):
            # Archives keep each recording in a folder of its own.
            inside = [member for member in self._members if os.path.basename(member) == name]
            self.add(inside[0] if inside else _beside(path, name), alone=False)

    def _add_dataset(self, name: str, meta: Metadata) -> None:
        data = _beside(name, meta.dataset) if meta.dataset else name.removesuffix(META) + DATA
        file, size = self._open(data)
        if meta.header_bytes:
            file.seek(meta.header_bytes, os.SEEK_CUR)
        left = None if size is None else max(size - meta.header_bytes - meta.trailing_bytes, 0)
        rates = self.recording.rates
        if self.recording.streams and rates.sample_rate != meta.rates.sample_rate:
            both = f"{rates.sample_rate} and {meta.rates.sample_rate}"
            raise ValueError(f"the channels have different sample rates: {both}")
        self.recording.rates = rates if self.recording.streams else meta.rates
        self.recording.streams.append(_Stream(file, meta.format, meta.channels, left))

    def _open(self, name: str) -> tuple[BinaryIO, int | None]:
        if self._archive is None:
            file = self._stack.enter_context(open_input(name))
            self.recording.paths.append(name)
            return file, os.path.getsize(name) if os.path.isfile(name) else None
        if name not in self._members:
            raise FileNotFoundError(errno.ENOENT, f"it holds no {name}", self._archive)
        # One handle for each file, as seeking back in a compressed archive starts it again.
        archive = self._stack.enter_context(tarfile.open(self._archive))  # noqa: SIM115
        member = self._members[name]
        if name.endswith((META, COLLECTION)) or member.issparse():
            return cast(BinaryIO, archive.extractfile(member)), member.size
        # Read past tarfile, which would discard the last piece of a member that is cut short.
        file = cast(BinaryIO, archive.fileobj)
        file.seek(member.offset_data)
        return file, member.size

    def _parse(self, name: str, parse: Callable[[BinaryIO], _Parsed]) -> _Parsed:
        try:
            return parse(self._open(name)[0])
        except (ValueError, *_DAMAGE) as error:
            raise ValueError(f"{name}: {error}") from None


def _beside(path: str, name: str) -> str:
    return os.path.join(os.path.dirname(path), name)


def _is_sigmf(path: str) -> bool:
    named = path.endswith((META, DATA, COLLECTION, *_ARCHIVES))
    return named or (not os.path.lexists(path) and os.path.exists(path + META))


def _raw_format(path: str, given: str | None) -> SampleFormat:
    name = given or RAW_SUFFIXES.get(os.path.splitext(path)[1].lower())
    if name is None and path != "-":
        warnings.warn(f"reading {path} as cf32; --format chooses another", stacklevel=1)
    return SampleFormat.named(RAW_FORMATS[name or "cf32"])


def _open(paths: Sequence[str], raw_format: str | None, stack: contextlib.ExitStack) -> Recording:
    if all(map(_is_sigmf, paths)):
        if raw_format is not None:
            raise ValueError("--format is for raw files: a SigMF recording states its own")
        opener = _SigmfOpener(stack)
        # A wildcard names a recording twice, by both of its files.
        names = dict.fromkeys(path.removesuffix(META).removesuffix(DATA) for path in paths)
        for name in names:
            opener.add(name, alone=len(names) == 1)
        return opener.recording
    if any(map(_is_sigmf, paths)) or (len(paths) > 1 and "-" in paths):
        raise ValueError("give one SigMF recording, two raw files, or - alone")
    files = [stack.enter_context(open_input(path)) for path in paths]
    if len(paths) == 1 and paths[0] != "-":
        raise ValueError(
            f"{paths[0]} is not SigMF, and a raw file holds one channel: give two, H and then V"
        )
    streams = [
        _Stream(file, _raw_format(path, raw_format), 2 if path == "-" else 1)
        for path, file in zip(paths, files, strict=True)
    ]
    return Recording(paths=list(paths), streams=streams)


@contextlib.contextmanager
def open_recording(paths: Sequence[str], raw_format: str | None = None) -> Iterator[Recording]:
    """SigMF in any form, two raw files, or "-" for H and V interleaved on standard input."""
    with contextlib.ExitStack() as stack:
        recording = _open(paths, raw_format, stack)
        channels = sum(stream.channels for stream in recording.streams)
        if channels != 2 or not all(stream.channels for stream in recording.streams):
            found = "one channel" if channels == 1 else f"{channels} channels"
            raise ValueError(f"{' '.join(paths)}: found {found}, but two are needed, H and V")
        yield recording
