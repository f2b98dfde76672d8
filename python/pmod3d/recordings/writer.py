"""Writes a recording in pieces, in the form that its suffix names."""

import contextlib
import io
import os
from collections.abc import Callable, Iterator, Sequence
from typing import BinaryIO

import numpy as np

from ..io.files import naming_errors, open_output
from ..io.pipes import is_pipe
from .formats import RAW_FORMATS, RAW_SUFFIXES, SampleFormat, Samples
from .metadata import DATA, META, Rates, encode_metadata

Writer = Callable[[Samples, Samples], None]
FileOpener = Callable[[str], contextlib.AbstractContextManager[BinaryIO]]
# It takes rows with a column for each of its file's channels.
_RowWriter = Callable[[Samples], object]

_WRITTEN = f"NAME{META}, .wav, .npy, .mat, or raw as .{', .'.join(RAW_FORMATS)}"
_ONLY_READ = (".csv", ".tsv", ".txt", ".sdriq", ".sigmf", ".sigmf-collection", ".rf64", ".bw64")
_OTHER_CONTAINERS = (
    ".npz",
    ".h5",
    ".hdf5",
    ".zip",
    ".gz",
    ".xz",
    ".zst",
    ".tar",
    ".flac",
    ".ogg",
    ".w64",
)
_OTHER_DATA = (".xls", ".xlsx", ".json", ".pkl", ".ci32", ".sc12", ".cu16", ".f32", ".s16")
_MOST_MATLAB_BYTES = 1 << 31


def _suffix(path: str) -> str:
    return os.path.splitext(path)[1].lower()


@contextlib.contextmanager
def _raw(file: BinaryIO, format: SampleFormat) -> Iterator[_RowWriter]:
    def write(rows: Samples) -> None:
        file.write(format.encode(rows).data)
        file.flush()

    yield write


@contextlib.contextmanager
def _numpy(file: BinaryIO, channels: int, rates: Rates) -> Iterator[_RowWriter]:
    def header(count: int) -> bytes:
        """Its length is 128 bytes for any count."""
        made, shape = io.BytesIO(), (count, channels) if channels > 1 else (count,)
        fields = {"descr": "<c8", "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(made, fields)  # type: ignore[no-untyped-call,unused-ignore]
        return made.getvalue()

    start = file.write(header(0))
    try:
        with _raw(file, RAW_FORMATS["cf32"]) as write:
            yield write
    finally:
        count = (file.tell() - start) // (8 * channels)
        file.seek(0)
        file.write(header(count))


@contextlib.contextmanager
def _wav(file: BinaryIO, channels: int, rates: Rates) -> Iterator[_RowWriter]:
    import soundfile  # slow to load

    rate = round(rates.sample_rate or 0)
    if rate != rates.sample_rate or not 0 < rate < 1 << 31:
        raise ValueError(f"a WAV file needs a whole sample rate, not {rates.sample_rate}")
    form = {"subtype": "FLOAT", "format": "WAV", "closefd": False}
    try:
        with soundfile.SoundFile(file.fileno(), "w", rate, 2 * channels, **form) as sound:
            yield lambda rows: sound.write(RAW_FORMATS["cf32"].encode(rows))
    except RuntimeError as error:
        raise OSError(f"cannot write {file.name}: {error}") from None


@contextlib.contextmanager
def _matlab(file: BinaryIO, channels: int, rates: Rates) -> Iterator[_RowWriter]:
    from scipy.io import savemat  # slow to load

    held = bytearray()

    def write(rows: Samples) -> None:
        held.extend(RAW_FORMATS["cf32"].encode(rows).tobytes())
        if len(held) >= _MOST_MATLAB_BYTES:
            raise ValueError("a .mat file holds at most 2 GB: write .npy or SigMF")

    yield write
    stated = {name: value for name, value in vars(rates).items() if value is not None}
    savemat(file, {"samples": np.frombuffer(held, "<c8").reshape(-1, channels), **stated})


_CONTAINERS = {".npy": _numpy, ".wav": _wav, ".mat": _matlab}


def output_files(paths: Sequence[str]) -> list[str]:
    """The files that `paths` stand for: SigMF's two, one with both channels, or H and V."""
    if len(paths) == 1 and paths[0].endswith((META, DATA)):
        base = paths[0].removesuffix(META).removesuffix(DATA)
        return [base + META, base + DATA]
    for path in paths:
        if _suffix(path) in _ONLY_READ + _OTHER_CONTAINERS + _OTHER_DATA:
            raise ValueError(f"{path} would not be what its name says. The output is {_WRITTEN}")
        if _suffix(path) in _CONTAINERS and is_pipe(path):
            raise ValueError(f"{path} is a pipe, which takes only raw samples")
    is_whole = (
        paths[0] == "-" or is_pipe(paths[0]) or _suffix(paths[0]) in RAW_SUFFIXES | _CONTAINERS
    )
    is_pair = len(paths) == 2 and not any(path == "-" or ".sigmf" in path[-18:] for path in paths)
    if not (is_pair or (len(paths) == 1 and is_whole)):
        raise ValueError(f"the output must be -, one file or two (H, then V): {_WRITTEN}")
    return list(paths)


@contextlib.contextmanager
def create_recording(
    paths: Sequence[str], rates: Rates, open_file: FileOpener = open_output
) -> Iterator[Writer]:
    names = output_files(paths)
    with contextlib.ExitStack() as stack:
        if names[0].endswith(META):
            # Written first, so that a recording that is cut short still opens. It stays open, so
            # that an earlier one is kept as long as its data is.
            content = encode_metadata(rates)
            metadata = stack.enter_context(open_file(names.pop(0)))
            metadata.write(content)
            metadata.flush()

        def open_writer(name: str) -> _RowWriter:
            file, suffix = stack.enter_context(open_file(name)), _suffix(name)
            if suffix in _CONTAINERS:
                return stack.enter_context(_CONTAINERS[suffix](file, 2 // len(names), rates))
            return stack.enter_context(_raw(file, RAW_FORMATS[RAW_SUFFIXES.get(suffix, "cf32")]))

        writers = [open_writer(name) for name in names]

        def write(h: Samples, v: Samples) -> None:
            parts = [np.stack([h, v], axis=1)] if len(names) == 1 else [h[:, None], v[:, None]]
            for name, write_rows, rows in zip(names, writers, parts, strict=True):
                with naming_errors(name):
                    write_rows(rows)

        yield write
