"""Opens a recording in any supported format, recognised by its content and then by its name."""

import contextlib
import os
import warnings
from collections.abc import Iterator, Sequence

from ..errors import InputError
from ..io.array_files import is_array_file, is_npz
from ..io.files import open_input
from ..io.pipes import PipeReader, is_pipe
from . import file_meta, sdriq, tables, wav
from .formats import RAW_SUFFIXES
from .metadata import META, Rates
from .raw import RawStream
from .sigmf_reader import is_sigmf, open_sigmf
from .streams import Peekable, Readable, Recording, Source, Stream

_SIGNIFICANT_BYTES = 1024
_NO_VARIABLES = "`variable` is for .mat and .npz files"
# The signatures of files that would otherwise be misread as raw samples, and the message for each.
_OTHER_KINDS = {
    (b"\x1f\x8b\x08\x00", b"\x1f\x8b\x08\x08", b"\xfd7zXZ\0", b"\x28\xb5\x2f\xfd"): (
        "it is compressed: unpack it, or pipe it in"
    ),
    (b"PK\x03\x04",): "it is a zip archive, which must be a file and not a pipe",
    (b"fLaC", b"OggS\0", b"riff.\x91\xcf\x11"): "it is FLAC, Ogg or W64: convert it to WAV or RF64",
    (b"\xd0\xcf\x11\xe0",): "it is a workbook: save its sheet as CSV",
    (b"\x80\x04\x95", b"\x80\x05\x95", b"\x80\x02cnumpy", b"\x80\x03cnumpy"): (
        "it is a pickle, which could run any code: save it with numpy.save"
    ),
}


def _open_described(
    path: str, file: Peekable, variables: Sequence[str]
) -> tuple[Source, Rates] | None:
    """Opens a file that describes its own format, or returns None for raw samples."""
    head = file.peek(_SIGNIFICANT_BYTES)
    if variables and not is_array_file(path, head):
        raise InputError(_NO_VARIABLES)
    if wav.is_wav(head):
        return wav.open_wav(file, os.path.getsize(path) if os.path.isfile(path) else None)
    if file_meta.is_file_meta(head):
        return file_meta.open_inline(file)
    if file_meta.has_detached_header(path):
        return file_meta.open_detached(file, path)
    for beginnings, advice in _OTHER_KINDS.items():
        if head.startswith(beginnings) and not is_npz(head):
            raise InputError(advice)
    if head.lstrip().startswith(b"{") and b'"global"' in head:
        raise InputError(f"it is SigMF metadata, whose name must end in {META}")
    if is_array_file(path, head):
        return tables.open_array_file(path, file, variables)
    if sdriq.is_sdriq(head) or path.lower().endswith(sdriq.SUFFIX):
        return sdriq.open_sdriq(file)
    if tables.looks_like_text(head) or path.lower().endswith(tables.TEXT_SUFFIXES):
        return tables.open_text(file)
    return None


def _open_raw(path: str, file: Peekable, given: str | None, alone: bool) -> Stream:
    by_suffix = RAW_SUFFIXES.get(os.path.splitext(path)[1].lower())
    name = given or by_suffix
    if by_suffix not in (None, name):
        warnings.warn(f"reading {path} as {name}, though its name says {by_suffix}", stacklevel=1)
    is_stream = path == "-" or is_pipe(path)
    if name is None and not is_stream:
        warnings.warn(f"reading {path} as cf32; `format` chooses another", stacklevel=1)
    if alone and not is_stream:
        advice = "if it holds one channel, give two files, H and then V"
        warnings.warn(f"reading {path} as H and V interleaved; {advice}", stacklevel=1)
    return RawStream(file, name, 2 if alone else 1)


def _data_files(paths: Sequence[str]) -> list[str]:
    """Replaces each NAME.hdr by its data file, or drops it if a wildcard has named both."""
    files = list(paths)
    for path in paths:
        data = path.removesuffix(file_meta.DETACHED)
        if data != path and file_meta.has_detached_header(data):
            place = files.index(path)
            files[place : place + 1] = [] if data in files else [data]
    return files


def _open_all(paths: list[str], stack: contextlib.ExitStack) -> list[Readable]:
    def open_one(path: str) -> Readable:
        if is_pipe(path):
            return stack.enter_context(contextlib.closing(PipeReader(path)))
        return stack.enter_context(open_input(path))

    files = [open_one(path) for path in paths]
    pipes = [file for file in files if isinstance(file, PipeReader)]
    if len(pipes) == 2:
        pipes[0].partner, pipes[1].partner = pipes[1], pipes[0]
    return files


def _open_files(
    paths: list[str], raw_format: str | None, variables: Sequence[str], stack: contextlib.ExitStack
) -> Recording:
    recording = Recording(paths=list(paths))
    files = map(Peekable, _open_all(paths, stack))
    for number, (path, file) in enumerate(zip(paths, files, strict=True)):
        own_variables = [variables[number]] if len(variables) == len(paths) else variables
        try:
            described = _open_described(path, file, own_variables)
        except InputError as error:
            raise InputError(f"{'standard input' if path == '-' else path}: {error}") from None
        if described is None:
            recording.add(_open_raw(path, file, raw_format, alone=len(paths) == 1), Rates())
            continue
        if raw_format is not None:
            warnings.warn(f"{path} states its own format, so `format` is ignored", stacklevel=1)
        if file_meta.has_detached_header(path):
            recording.paths.append(path + file_meta.DETACHED)
        recording.add(*described)
    tables.scale_large_counts(recording.streams)
    return recording


def _open(
    paths: Sequence[str],
    raw_format: str | None,
    variables: Sequence[str],
    stack: contextlib.ExitStack,
) -> Recording:
    if all(map(is_sigmf, paths)):
        if variables:
            raise InputError(_NO_VARIABLES)
        if raw_format is not None:
            raise InputError("`format` is for raw files: a SigMF recording states its own")
        return open_sigmf(paths, stack)
    if any(map(is_sigmf, paths)) or (len(paths) > 1 and "-" in paths):
        raise InputError("give one SigMF recording, one or two other files, or - alone")
    return _open_files(_data_files(paths), raw_format, variables, stack)


@contextlib.contextmanager
def open_recording(
    paths: Sequence[str], raw_format: str | None = None, variables: Sequence[str] = ()
) -> Iterator[Recording]:
    """Opens one file with both channels, or two files: H, then V. "-" is standard input.

    `variables` names the arrays in a .mat or .npz file. With two files and two names, the first
    name is for the first file and the second name for the second.
    """
    with contextlib.ExitStack() as stack:
        recording = _open(paths, raw_format, variables, stack)
        channels = sum(stream.channels for stream in recording.streams)
        if channels != 2 or not all(stream.channels for stream in recording.streams):
            found = "one channel of I and Q" if channels == 1 else f"{channels} channels"
            raise InputError(f"{' '.join(paths)}: found {found}, but two are needed, H and V")
        yield recording
