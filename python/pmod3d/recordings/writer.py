"""Writes a recording chunk by chunk, in the format that its suffix names."""

import contextlib
import io
import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from typing import BinaryIO

import numpy as np

from ..errors import InputError
from ..io.files import naming_errors, open_output
from ..io.pipes import is_pipe
from . import wav
from .formats import RAW_FORMATS, RAW_SUFFIXES, SampleFormat, Samples
from .metadata import DATA, META, Rates, encode_metadata
from .reader import open_recording

Writer = Callable[[Samples, Samples], None]
FileOpener = Callable[[str], contextlib.AbstractContextManager[BinaryIO]]
# A row writer takes an array with a row for each sample, and a column for each channel of its file.
_RowWriter = Callable[[Samples], object]
_OpenWriter = contextlib.AbstractContextManager[_RowWriter]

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
def _behind_header(
    file: BinaryIO, channels: int, header: Callable[[int], bytes]
) -> Iterator[_RowWriter]:
    """Writes cf32 samples after a header, and rewrites the header at the end.

    `header` makes the header for a number of rows. Its length must not depend on that number.
    """
    format = RAW_FORMATS["cf32"]
    start = file.write(header(0))
    try:
        with _raw(file, format) as write:
            yield write
    finally:
        count = (file.tell() - start) // (format.size * channels)
        file.seek(0)
        file.write(header(count))


def _numpy(file: BinaryIO, channels: int, rates: Rates) -> _OpenWriter:
    def header(count: int) -> bytes:
        made, shape = io.BytesIO(), (count, channels) if channels > 1 else (count,)
        fields = {"descr": "<c8", "fortran_order": False, "shape": shape}
        np.lib.format.write_array_header_1_0(made, fields)  # type: ignore[no-untyped-call,unused-ignore]
        return made.getvalue()

    return _behind_header(file, channels, header)


def _wav(file: BinaryIO, channels: int, rates: Rates) -> _OpenWriter:
    rate = round(rates.sample_rate or 0)
    if rate != rates.sample_rate or not 0 < rate < 1 << 31:
        raise InputError(f"a WAV file needs a whole sample rate, not {rates.sample_rate}")
    return _behind_header(file, channels, lambda count: wav.float_header(count, 2 * channels, rate))


@contextlib.contextmanager
def _matlab(file: BinaryIO, channels: int, rates: Rates) -> Iterator[_RowWriter]:
    from scipy.io import savemat  # slow to load

    held = bytearray()

    def write(rows: Samples) -> None:
        held.extend(RAW_FORMATS["cf32"].encode(rows).tobytes())
        if len(held) >= _MOST_MATLAB_BYTES:
            raise InputError("a .mat file holds at most 2 GB: write .npy or SigMF")

    yield write
    stated = {name: value for name, value in vars(rates).items() if value is not None}
    savemat(file, {"samples": np.frombuffer(held, "<c8").reshape(-1, channels), **stated})


_CONTAINERS: dict[str, Callable[[BinaryIO, int, Rates], _OpenWriter]] = {
    ".npy": _numpy,
    ".wav": _wav,
    ".mat": _matlab,
}


def _is_earlier_pair(h: str, v: str) -> bool:
    """Whether the two files hold one channel each, as an earlier run would have left them."""
    if not os.path.isfile(h) or os.path.getsize(h) != os.path.getsize(v):
        return False
    with warnings.catch_warnings(), contextlib.suppress(InputError):
        warnings.simplefilter("ignore")
        with open_recording([h, v]) as recording:
            return all(source.holds_samples() for source in recording.streams)
    return False


def _require_free_for_v(h: str, v: str) -> None:
    """Refuses to overwrite `v`, unless it is the second half of an earlier recording.

    If a wildcard follows `-o NAME`, the shell puts the first input file in the place of the second
    output. This check keeps that input from being destroyed.
    """
    if os.path.isfile(v) and os.path.getsize(v) > 0 and not _is_earlier_pair(h, v):
        raise InputError(
            f"{v} would be replaced, as the output for V, and it is not the other half of a "
            f"recording {h}. If it is an input, name it before the outputs. Otherwise remove it"
        )


def output_files(paths: Sequence[str]) -> list[str]:
    """Checks the output names, and returns the files that they stand for.

    These are SigMF's metadata and data files, one file with both channels, or one each for H and V.
    """
    if len(paths) == 1 and paths[0].endswith((META, DATA)):
        base = paths[0].removesuffix(META).removesuffix(DATA)
        return [base + META, base + DATA]
    for path in paths:
        if _suffix(path) in _ONLY_READ + _OTHER_CONTAINERS + _OTHER_DATA:
            raise InputError(f"{path} would not be what its name says. The output is {_WRITTEN}")
        if _suffix(path) in _CONTAINERS and is_pipe(path):
            raise InputError(f"{path} is a pipe, which takes only raw samples")
    is_whole = (
        paths[0] == "-" or is_pipe(paths[0]) or _suffix(paths[0]) in RAW_SUFFIXES | _CONTAINERS
    )
    is_pair = len(paths) == 2 and not any(path == "-" or ".sigmf" in path[-18:] for path in paths)
    if not (is_pair or (len(paths) == 1 and is_whole)):
        raise InputError(f"the output must be -, one file or two (H, then V): {_WRITTEN}")
    if is_pair:
        _require_free_for_v(*paths)
    return list(paths)


@contextlib.contextmanager
def create_recording(
    paths: Sequence[str], rates: Rates, open_file: FileOpener = open_output
) -> Iterator[Writer]:
    names = output_files(paths)
    with contextlib.ExitStack() as stack:
        if names[0].endswith(META):
            # The metadata is written first, so that a truncated recording can still be opened. Its
            # file stays open to the end, so that earlier metadata is kept whenever the earlier data
            # file is.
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
