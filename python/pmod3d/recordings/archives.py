"""Reads the files inside a tar or zip archive, without unpacking them to disk."""

import contextlib
import copy
import os
import tarfile
import warnings
import zipfile
from typing import BinaryIO, cast

from ..errors import InputError
from ..io.array_files import is_npz
from .metadata import COLLECTION, META
from .streams import ABSURD_BYTES, ARCHIVE_DAMAGE, Readable

_ZIP_MAGIC = b"PK\x03\x04"
# Deflate cannot exceed this compression ratio, so a member that claims more is refused.
_BEST_COMPRESSION = 1040
_ENCRYPTED_FLAG = 1


def _is_twin(name: str) -> bool:
    """Whether this is a "._" metadata file, which macOS adds for each file that it archives."""
    return os.path.basename(name).startswith("._")


def _refusal(path: str) -> InputError:
    return InputError(f"{path} is not a SigMF archive, which is a tar or zip file")


class TarArchive:
    def __init__(self, path: str, stack: contextlib.ExitStack) -> None:
        self.path = path
        self._stack = stack
        self._members: dict[str, tarfile.TarInfo] = {}
        try:
            with tarfile.open(path) as archive:
                for member in archive:
                    if member.isfile() and not _is_twin(member.name):
                        self._members[member.name] = member
        except ARCHIVE_DAMAGE as error:
            if not self._members:
                raise _refusal(path) from error
            warnings.warn(f"{path} is cut short or damaged: {error}", stacklevel=1)
        self.sizes = {name: member.size for name, member in self._members.items()}

    def open(self, name: str) -> Readable:
        # Each member gets its own handle, because seeking back in a compressed archive restarts the
        # decompression.
        archive = self._stack.enter_context(tarfile.open(self.path))  # noqa: SIM115
        member = self._members[name]
        if name.endswith((META, COLLECTION)) or member.issparse():
            return cast(BinaryIO, archive.extractfile(member))
        # The samples are read from the underlying file, because tarfile would discard the last
        # chunk of a truncated member.
        file = cast(BinaryIO, archive.fileobj)
        file.seek(member.offset_data)
        return file


class _ZipMember:
    """Reads a zip member, and refuses one that unpacks to more than its declared size.

    zipfile alone would silently stop at the declared size.
    """

    def __init__(self, archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> None:
        self._name = f"{archive.filename}: {member.filename}"
        self._claimed = member.file_size
        self._left = member.file_size
        unlimited = copy.copy(member)
        unlimited.file_size = 2 * ABSURD_BYTES
        self._file = archive.open(unlimited)

    def read(self, size: int) -> bytes:
        data = self._file.read(size + 1 if size == self._left else size)
        self._left -= len(data)
        if self._left < 0:
            raise InputError(f"{self._name} unpacks to more than the {self._claimed} bytes it says")
        return data


class ZipArchive:
    def __init__(self, path: str, stack: contextlib.ExitStack) -> None:
        self.path = path
        try:
            self._archive = stack.enter_context(zipfile.ZipFile(path))
        except (*ARCHIVE_DAMAGE, NotImplementedError, UnicodeError) as error:
            raise InputError(f"{path} is a zip file that is cut short or damaged") from error
        self.sizes = {
            member.filename: member.file_size
            for member in self._archive.infolist()
            if not _is_twin(member.filename)
        }

    def open(self, name: str) -> Readable:
        member = self._archive.getinfo(name)
        described = f"{self.path}: {name}"
        if member.flag_bits & _ENCRYPTED_FLAG:
            raise InputError(f"{described} is encrypted: unpack it first")
        # zipfile unpacks the other methods with no limit on memory.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(f"{described} is not packed by deflate: unpack it first")
        if member.file_size > _BEST_COMPRESSION * os.path.getsize(self.path):
            raise InputError(f"{described} claims an absurd size, {member.file_size} bytes")
        try:
            return _ZipMember(self._archive, member)
        except (*ARCHIVE_DAMAGE, NotImplementedError, OverflowError, OSError) as error:
            raise InputError(f"{described} is damaged: {error}") from None


Archive = TarArchive | ZipArchive


def looks_like_archive(path: str, head: bytes) -> bool:
    """Whether the file is a tar or zip archive, other than .npz. `head` is its first bytes."""
    is_packed = head.startswith((b"\x1f\x8b\x08", b"\xfd7zXZ\0"))
    if (head.startswith(_ZIP_MAGIC) and not is_npz(head)) or head[257:262] == b"ustar":
        return True
    with contextlib.suppress(*ARCHIVE_DAMAGE):
        return is_packed and tarfile.is_tarfile(path)
    return False


def open_archive(path: str, stack: contextlib.ExitStack) -> Archive:
    with open(path, "rb") as file:
        is_zip = file.read(len(_ZIP_MAGIC)) == _ZIP_MAGIC
    return ZipArchive(path, stack) if is_zip else TarArchive(path, stack)
