"""Recordings that are one table of numbers: NumPy's, MATLAB's, or text."""

import os
import re
import tempfile
import warnings
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..io.array_files import load_arrays
from ..io.number_tables import read_numbers
from .formats import Samples, at_full_scale
from .metadata import Rates
from .streams import Peekable, Source

TEXT_SUFFIXES = (".csv", ".tsv", ".txt")
_MOST_TEXT_BYTES = 1 << 28
_RATE_NAMES = ("fs", "sample_rate", "samp_rate", "samplerate")
_COUNTING_COLUMN = re.compile(r"|n|k|t|#|index|sample|time(_?\(?[mu]?s\)?)?")
_REAL, _IMAGINARY = {"i", "re", "real"}, {"q", "im", "imag"}
_POLAR = re.compile(r"(?<![a-z])(mag|magnitude|abs|amplitude|angle|arg|(?<!in_)phase)(?![a-z])")


class TableSource(Source):
    """Each part has the samples along its longer side: complex, or with I and Q side by side."""

    def __init__(self, *parts: NDArray[Any]) -> None:
        self._parts = [_by_rows(part) for part in parts]
        widths = (part.shape[1] // (1 if np.iscomplexobj(part) else 2) for part in self._parts)
        super().__init__(sum(widths))
        self._position = 0

    def _take(self, count: int) -> Samples:
        rows = slice(self._position, self._position + count)
        self._position += count
        return np.hstack([_as_samples(part[rows]) for part in self._parts])


def _by_rows(values: NDArray[Any]) -> NDArray[Any]:
    table = values.reshape(-1, 1) if values.ndim == 1 else values
    if table.ndim == 2 and table.shape[0] < table.shape[1] and table.shape[1] > 4:
        table = table.T
    if table.ndim != 2 or table.shape[1] not in ((1, 2) if np.iscomplexobj(table) else (2, 4)):
        kind = "complex" if np.iscomplexobj(values) else "real"
        raise ValueError(
            f"its table is {kind}, with the shape {values.shape}. Each of H and V needs one "
            "complex column or row, or two real ones, I and then Q"
        )
    return table


def _as_samples(rows: NDArray[Any]) -> Samples:
    with np.errstate(over="ignore", invalid="ignore"):
        if np.iscomplexobj(rows):
            return np.array(rows, np.complex64)
        # Python's own integers say nothing of a full scale.
        parts = np.array(rows, np.float32) if rows.itemsize == 8 else at_full_scale(np.array(rows))
    return np.ascontiguousarray(parts).view(np.complex64)


def _chosen(arrays: dict[str, NDArray[Any]]) -> list[NDArray[Any]]:
    """The only array, or those that are named H and V."""
    long = {name: values for name, values in arrays.items() if values.size != 1}
    by_channel = [[name for name in long if re.search(f"(^|_){c}($|_)", name, re.I)] for c in "hv"]
    if len(long) == 1:
        return list(long.values())
    if all(len(names) == 1 for names in by_channel):
        h, v = (long[name] for (name,) in by_channel)
        if h.size == v.size:
            return [h, v]
    found = ", ".join(long)[:200] or "none outside of structs and cells"
    raise ValueError(f"it must hold one array, or two of one length named h and v. It has: {found}")


def open_array_file(path: str, file: Peekable) -> tuple[Source, Rates]:
    if os.path.isfile(path):
        arrays = load_arrays(path)
    else:
        with tempfile.NamedTemporaryFile() as copy:
            while piece := file.read(1 << 20):
                copy.write(piece)
            copy.flush()
            arrays = load_arrays(copy.name)
    scalars = {name.lower(): abs(each.item()) for name, each in arrays.items() if each.size == 1}
    stated = {name: float(value) for name, value in scalars.items() if 0 < value < np.inf}
    sample_rate = next((stated[name] for name in _RATE_NAMES if name in stated), None)
    rates = Rates(sample_rate, stated.get("symbol_rate"), roll_off=stated.get("roll_off"))
    return TableSource(*_chosen(arrays)), rates


def _column_order(names: list[str]) -> list[int]:
    """H before V and I before Q, as far as the names tell. A column of times is left out."""
    if polar := next(filter(_POLAR.search, names), None):
        raise ValueError(f"the column {polar!r} is polar: save I and Q, or complex numbers")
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
        raise ValueError(f"it is over {_MOST_TEXT_BYTES >> 20} MB of text: save it as .npy or raw")
    names, values, _ = read_numbers(content)
    return TableSource(values[:, _column_order(names)] if names else values), Rates()
