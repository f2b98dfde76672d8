"""Writes a recording in pieces, as cf32."""

import contextlib
from collections.abc import Callable, Iterator, Sequence
from typing import BinaryIO

import numpy as np

from ..io.files import naming_errors, open_output
from ..io.pipes import is_pipe
from .formats import RAW_SUFFIXES, Samples
from .metadata import DATA, META, Rates, encode_metadata

Writer = Callable[[Samples, Samples], None]
FileOpener = Callable[[str], contextlib.AbstractContextManager[BinaryIO]]


def output_files(paths: Sequence[str]) -> list[str]:
    """The files that `paths` stand for: SigMF metadata and data, H and V, or a pipe."""
    if len(paths) == 1 and paths[0].endswith((META, DATA)):
        base = paths[0].removesuffix(META).removesuffix(DATA)
        return [base + META, base + DATA]
    if len(paths) == 1 and (paths[0] == "-" or is_pipe(paths[0])):
        return list(paths)
    if len(paths) != 2 or any(path == "-" or ".sigmf" in path[-18:] for path in paths):
        raise ValueError(f"the output must be NAME{META}, two raw files (H, then V), or -")
    for path in paths:
        if any(path.endswith(suffix) for suffix, name in RAW_SUFFIXES.items() if name != "cf32"):
            raise ValueError(f"{path} would be misread: raw files are written as cf32")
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
        files = [stack.enter_context(open_file(name)) for name in names]

        def write(h: Samples, v: Samples) -> None:
            parts = [np.stack([h, v], axis=1)] if len(files) == 1 else [h, v]
            for name, file, part in zip(names, files, parts, strict=True):
                with naming_errors(name):
                    file.write(np.ascontiguousarray(part, "<c8").data)
                    file.flush()

        yield write
