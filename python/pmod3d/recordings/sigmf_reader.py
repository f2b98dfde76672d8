"""Opens SigMF recordings and collections, from a folder or from inside an archive."""

import contextlib
import errno
import itertools
import os
import warnings
from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeVar

from ..errors import InputError
from ..io.files import open_input
from .archives import Archive, looks_like_archive, open_archive
from .metadata import COLLECTION, DATA, META, Metadata, read_collection, read_metadata
from .streams import ABSURD_BYTES, ARCHIVE_DAMAGE, Gap, Readable, Recording, Segment, Stream

_ARCHIVES = (".sigmf", ".sigmf.gz", ".sigmf.xz", ".sigmf.zip")
_TAR_HEADER_BYTES = 512
# The limit on open files: every recording is opened before the channels are counted.
_MOST_RECORDINGS = 64
_LONGEST_WAIT_ON_A_PIPE = 1 << 26
_ALWAYS_FILLED = 1 << 24
_WORKBOOKS = (".xlsx", ".ods")
_Parsed = TypeVar("_Parsed")


class _Extent(NamedTuple):
    stream: Stream
    first_sample: int
    samples: int


def _is_archive(path: str) -> bool:
    if path.endswith(_ARCHIVES):
        return True
    if not os.path.isfile(path):
        return False
    with open(path, "rb") as file:
        return looks_like_archive(path, file.read(_TAR_HEADER_BYTES))


def is_sigmf(path: str) -> bool:
    if path == "-":
        return False
    named = path.endswith((META, DATA, COLLECTION))
    return named or _is_archive(path) or (not os.path.lexists(path) and os.path.exists(path + META))


def _beside(path: str, name: str) -> str:
    return os.path.join(os.path.dirname(path), name)


def _segments(meta: Metadata, size: int | None) -> list[Segment]:
    """Splits the dataset at its capture headers. `size` is its length in bytes, or None."""
    frame = meta.format.size * meta.channels
    left = ABSURD_BYTES if size is None else size - meta.trailing_bytes
    segments = []
    header_bytes = 0
    position = 0
    for header in meta.headers:
        sample_bytes = max(min((header.sample - position) * frame, left - header_bytes), 0)
        segments.append(Segment(header_bytes, sample_bytes))
        left -= header_bytes + sample_bytes
        position, header_bytes = header
    return [*segments, Segment(header_bytes, max(left - header_bytes, 0))]


def _gaps(meta: Metadata, samples: int) -> list[Gap]:
    """Returns the gaps where core:global_index shows that samples were lost.

    Filling the gaps with zeros keeps H and V aligned.
    """
    gaps = [
        Gap(now.sample, now.global_index - before.global_index - (now.sample - before.sample))
        for before, now in itertools.pairwise(meta.resumptions)
    ]
    gaps = [gap for gap in gaps if gap.size > 0]
    lost = sum(gap.size for gap in gaps)
    if lost > max(samples, _ALWAYS_FILLED):
        warnings.warn(
            f"core:global_index marks {lost} lost samples, too many to fill", stacklevel=1
        )
        return []
    return gaps


class _Opener:
    def __init__(self, stack: contextlib.ExitStack) -> None:
        self.recording = Recording()
        self.extents: list[_Extent] = []
        self._stack = stack
        self._archive: Archive | None = None

    def add(self, path: str, alone: bool) -> None:
        if path.endswith(COLLECTION):
            self._add_collection(path)
        elif self._archive is None and not os.path.exists(path + META) and _is_archive(path):
            self._add_archive(path)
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
        self._archive = open_archive(path, self._stack)
        collections = [name for name in self._archive.sizes if name.endswith(COLLECTION)]
        recordings = sorted(name for name in self._archive.sizes if name.endswith(META))
        if not recordings:
            if path.lower().endswith(_WORKBOOKS):
                raise InputError(f"{path} is a workbook: save its sheet as CSV")
            raise InputError(f"{path} holds no {META} file")
        for name in collections[:1] or recordings:
            self.add(name, alone=False)
        self._archive = None

    def _add_collection(self, path: str) -> None:
        members = self._archive.sizes if self._archive else {}
        for name in self._parse(path, read_collection):
            # Archives keep each recording in a folder of its own.
            inside = [member for member in members if f"/{member}".endswith(f"/{name}")]
            inside += [
                member for member in members if os.path.basename(member) == os.path.basename(name)
            ]
            places = [_beside(path, name), _beside(path, os.path.basename(name))]
            self.add([*inside, *filter(os.path.exists, places), places[0]][0], alone=False)

    def _add_dataset(self, name: str, meta: Metadata) -> None:
        if len(self.extents) == _MOST_RECORDINGS:
            raise InputError(f"there are over {_MOST_RECORDINGS} recordings, and two are needed")
        data = _beside(name, meta.dataset) if meta.dataset else name.removesuffix(META) + DATA
        try:
            file, size = self._open(data)
        except FileNotFoundError:
            if meta.is_metadata_only:
                raise InputError(
                    f"{name}: it is marked core:metadata_only, and there are no samples"
                ) from None
            raise
        stream = Stream(file, meta.format, meta.channels, _segments(meta, size))
        self.recording.add(stream, meta.rates)
        samples = _LONGEST_WAIT_ON_A_PIPE if size is None else size // meta.format.size
        stream.gaps.extend(_gaps(meta, samples))
        self.extents.append(_Extent(stream, meta.first_index, samples))

    def _open(self, name: str) -> tuple[Readable, int | None]:
        if self._archive is None:
            file = self._stack.enter_context(open_input(name))
            self.recording.paths.append(name)
            return file, os.path.getsize(name) if os.path.isfile(name) else None
        if name not in self._archive.sizes:
            raise FileNotFoundError(errno.ENOENT, f"it holds no {name}", self._archive.path)
        return self._archive.open(name), self._archive.sizes[name]

    def _parse(self, name: str, parse: Callable[[Callable[[int], bytes]], _Parsed]) -> _Parsed:
        file, _ = self._open(name)
        try:
            return parse(file.read)
        except (InputError, *ARCHIVE_DAMAGE) as error:
            raise InputError(f"{name}: {error}") from None


def _align(extents: list[_Extent]) -> None:
    """Aligns two recordings by the index of their first samples, padding the later with zeros.

    That index comes from core:global_index or core:offset.
    """
    early, late = sorted(extents, key=lambda extent: extent.first_sample)
    gap = late.first_sample - early.first_sample
    if gap and gap >= early.samples:
        apart = f"by core:offset the channels start {gap} samples apart and never overlap"
        warnings.warn(f"{apart}, so it is ignored", stacklevel=1)
    else:
        late.stream.gaps.extendleft([Gap(0, gap)] if gap else [])


def open_sigmf(paths: Sequence[str], stack: contextlib.ExitStack) -> Recording:
    opener = _Opener(stack)
    # A wildcard names each recording twice, by its metadata and its data, so duplicates are
    # removed.
    names = dict.fromkeys(path.removesuffix(META).removesuffix(DATA) for path in paths)
    for name in names:
        opener.add(name, alone=len(names) == 1)
    if len(opener.extents) == 2:
        _align(opener.extents)
    return opener.recording
