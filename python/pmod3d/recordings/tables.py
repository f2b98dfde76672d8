"""Reads recordings that are tables of numbers: NumPy arrays, MATLAB arrays, or text."""

import os
import re
import tempfile
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError
from ..io.array_files import load_arrays
from ..io.number_tables import read_numbers
from ..io.spreadsheets import decode_text, read_table
from .formats import Samples, at_full_scale, counts_scale
from .metadata import Rates
from .streams import Peekable, Source
from .variables import by_rows, channels_in, choose_variables, stated_rates

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_MOST_TEXT_BYTES = 1 << 28
_COUNTING_COLUMN = re.compile(r"|n|k|t|#|index|sample|time(_?\(?[mu]?s\)?)?")
_REAL, _IMAGINARY = {"i", "re", "real"}, {"q", "im", "imag"}
_POLAR = re.compile(r"(?<![a-z])(mag|magnitude|abs|amplitude|angle|arg|(?<!in_)phase)(?![a-z])")


class TableSource(Source):
    """Reads samples from one or two arrays, in which time runs along the longer axis.

    Each channel is one complex column or row, or two real ones: I, then Q.
    """

    def __init__(self, *parts: NDArray[Any]) -> None:
        for part in parts:
            if not channels_in(part):
                kind = "complex" if np.iscomplexobj(part) else "real"
                raise InputError(
                    f"its table is {kind}, with the shape {part.shape}. Each of H and V needs one "
                    "complex column or row, or two real ones, I and then Q"
                )
        super().__init__(sum(map(channels_in, parts)))
        self.parts = [by_rows(part) for part in parts]
        self.scale = 1.0
        self._position = 0

    def _take(self, count: int) -> Samples:
        rows = slice(self._position, self._position + count)
        self._position += count
        return np.hstack([_as_samples(part[rows], self.scale) for part in self.parts])


def _has_full_scale(values: NDArray[Any]) -> bool:
    """Whether the type implies a full scale. 64-bit integers, Python's default, do not."""
    return values.dtype.kind in "iu" and values.itemsize < 8


def _as_samples(rows: NDArray[Any], scale: float) -> Samples:
    with np.errstate(over="ignore", invalid="ignore"):
        parts = at_full_scale(np.array(rows)) if _has_full_scale(rows) else rows * scale
        kind = np.complex64 if np.iscomplexobj(rows) else np.float32
        return np.array(parts, kind, order="C").view(np.complex64)


def scale_large_counts(sources: Sequence[Source]) -> None:
    """Scales tables that hold raw 32-bit converter counts to a full scale of 1.

    H and V get the same factor even if they come from two files, so that their ratio is kept.
    """
    tables = [source for source in sources if isinstance(source, TableSource)]
    if unscaled := [part for each in tables for part in each.parts if not _has_full_scale(part)]:
        scale = counts_scale(unscaled)
        for table in tables:
            table.scale = scale


def open_array_file(path: str, file: Peekable, variables: Sequence[str]) -> tuple[Source, Rates]:
    if os.path.isfile(path):
        arrays = load_arrays(path)
    else:
        with tempfile.NamedTemporaryFile() as copy:
            while chunk := file.read(1 << 20):
                copy.write(chunk)
            copy.flush()
            arrays = load_arrays(copy.name)
    chosen = choose_variables(arrays, variables)
    return TableSource(*(arrays[name] for name in chosen)), stated_rates(arrays, chosen[0])


def looks_like_text(head: bytes) -> bool:
    """Whether the bytes look like a text table. A few characters may be outside ASCII."""
    text = decode_text(head)
    plain = sum(letter.isascii() and (letter.isprintable() or letter.isspace()) for letter in text)
    numeric = sum(letter in "0123456789.,;+- \t" for letter in text)
    has_lines = "\n" in text or "\r" in text or numeric > 0.8 * len(text)
    return plain > 0.95 * len(text) and has_lines and len(text) >= 16


def _column_order(names: list[str]) -> list[int]:
    """Orders the columns by their names: H before V, and I before Q.

    A column of times or of sample numbers is left out.
    """
    if polar := next(filter(_POLAR.search, names), None):
        raise InputError(f"the column {polar!r} is polar: save I and Q, or complex numbers")
    kept = [k for k, name in enumerate(names) if not _COUNTING_COLUMN.fullmatch(name)]
    for name in {names[k] for k in range(len(names)) if k not in kept}:
        warnings.warn(f"the column {name!r} holds no samples, and is ignored", stacklevel=1)
    words = {k: set(re.findall(r"[a-z]+", names[k])) for k in kept}
    kept.sort(key=lambda k: "v" in words[k])
    real, imaginary = ([k for k in kept if words[k] & part] for part in (_REAL, _IMAGINARY))
    if len(real) == len(imaginary) == len(kept) / 2:
        return [k for pair in zip(real, imaginary, strict=True) for k in pair]
    return kept


def open_text(file: Peekable) -> tuple[Source, Rates]:
    content = file.read(_MOST_TEXT_BYTES + 1)
    if len(content) > _MOST_TEXT_BYTES:
        raise InputError(f"it is over {_MOST_TEXT_BYTES >> 20} MB of text: save it as .npy or raw")
    names, values, _ = read_numbers(read_table(content).rows)
    return TableSource(values[:, _column_order(names)] if names else values), Rates()
