"""A program that copies the numeric arrays of a MATLAB, HDF5 or .npz file into a folder.

It runs as a separate process, because the libraries can crash on a damaged file. It saves the
arrays as 0.npy, 1.npy and so on, and prints their names as a JSON list. An array inside a struct or
a cell array is named as MATLAB would address it, such as capture.iq or rx{2}.
"""

import json
import math
import os
import sys
import zipfile
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

_MOST_VALUES = 1 << 28
_MOST_ARRAYS = 1000
_HDF5_MARK = b"\x89HDF"
# The offsets at which the HDF5 signature may stand. MATLAB puts a 512-byte header before it.
_HDF5_MARK_PLACES = (0, 512)
# Only this many elements of a struct array or cell array are read. A longer one is some kind of
# log, and not a set of channels.
_MOST_ELEMENTS = 8

_Named = Iterator[tuple[str, Any]]


def _require_room(sizes: Iterable[int]) -> None:
    sizes = list(sizes)
    if sum(sizes) > _MOST_VALUES or len(sizes) > _MOST_ARRAYS:
        raise ValueError(f"its {sum(sizes)} values are too many to load: save them as .npy or raw")


def _from_hdf5(path: str) -> _Named:
    try:
        import h5py
    except ImportError:
        raise ValueError(
            "it needs the Python package h5py. Install that, or save with -v7"
        ) from None
    with h5py.File(path, "r") as file:
        # `visit` follows no link into another file. Names that begin with # are MATLAB's internal
        # tables.
        names: list[str] = []
        file.visit(names.append)
        sets = {name: file[name] for name in names if not name.startswith("#")}
        sets = {name: each for name, each in sets.items() if isinstance(each, h5py.Dataset)}
        sets = {name: each for name, each in sets.items() if not (each.external or each.is_virtual)}
        _require_room(each.size or 0 for each in sets.values())
        for name, each in sets.items():
            values = np.asarray(each[()]).T
            if each.attrs.get("MATLAB_class") == b"char":
                values = np.array(["".join(map(chr, row)) for row in np.atleast_2d(values)])
            elif values.dtype.names == ("real", "imag"):
                values = values["real"] + 1j * values["imag"]
            yield name.replace("/", "."), values


def _flattened(name: str, values: Any) -> _Named:
    if not isinstance(values, np.ndarray):
        return
    if values.dtype.names:
        for number, element in enumerate(values.ravel()[:_MOST_ELEMENTS], 1):
            owner = name if values.size == 1 else f"{name}({number})"
            for field in values.dtype.names:
                yield from _flattened(f"{owner}.{field}", element[field])
    elif values.dtype != object:
        yield name, values
    elif all(np.asarray(cell).dtype.kind == "U" for cell in values.flat):
        yield name, np.array(["".join(cell) for cell in values.flat])
    else:
        for number, cell in enumerate(values.ravel()[:_MOST_ELEMENTS], 1):
            yield from _flattened(f"{name}{{{number}}}", cell)


def _from_older_matlab(path: str) -> _Named:
    from scipy import io

    shapes = {name: shape for name, shape, _ in io.whosmat(path, False) if name.isidentifier()}
    _require_room(map(math.prod, shapes.values()))
    loaded = io.loadmat(path, appendmat=False)
    for name in shapes:
        if not name.startswith("__"):
            yield from _flattened(name, loaded[name])


def _from_npz(path: str) -> _Named:
    with zipfile.ZipFile(path) as archive:
        _require_room(member.file_size // 8 for member in archive.infolist())
    with np.load(path, allow_pickle=False) as arrays:
        for name in arrays.files:
            try:
                yield name, np.asarray(arrays[name])
            except ValueError as error:
                # A dictionary of settings beside the arrays is a pickle, which is never loaded.
                if "allow_pickle" not in str(error):
                    raise


def _as_numbers(values: Any) -> Any:
    """Returns a numeric array or None. Strings of 0 and 1, as from dec2bin, become rows of bits."""
    if values.dtype.kind == "U" and values.size > 1 and set("".join(values.flat)) <= set("01"):
        width = max(map(len, values.flat))
        return np.array([list(text.zfill(width)) for text in values.flat], np.uint8)
    if values.dtype.kind == "b":
        return values.astype(np.uint8)
    return values if values.dtype.kind in "iufc" else None


def main(path: str, folder: str) -> None:
    with open(path, "rb") as file:
        head = file.read(max(_HDF5_MARK_PLACES) + len(_HDF5_MARK))
    is_hdf5 = any(head.startswith(_HDF5_MARK, place) for place in _HDF5_MARK_PLACES)
    load = _from_npz if head.startswith(b"PK") else _from_hdf5 if is_hdf5 else _from_older_matlab
    names: list[str] = []
    for name, values in load(path):
        if (numbers := _as_numbers(values)) is not None and numbers.size:
            np.save(os.path.join(folder, f"{len(names)}.npy"), numbers, allow_pickle=False)
            names.append(name)
    print(json.dumps(names))


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except Exception as error:  # The libraries raise many types of exception.
        sys.exit(str(error) or type(error).__name__)
