"""A program that copies the numeric arrays of a MATLAB or HDF5 file into a folder, as NAME.npy.

It runs apart from its caller, since the libraries can crash on a damaged file.
"""

import math
import os
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np

_MOST_VALUES = 1 << 28
_MOST_ARRAYS = 1000
_NUMERIC = (
    "double",
    "single",
    *(f"{sign}int{bits}" for sign in ("", "u") for bits in (8, 16, 32, 64)),
)
_HDF5_MARK = b"\x89HDF"
# MATLAB puts a header of its own before it.
_HDF5_MARK_PLACES = (0, 512)


def _require_room(shapes: list[tuple[int, ...]]) -> None:
    values = sum(map(math.prod, shapes))
    if values > _MOST_VALUES or len(shapes) > _MOST_ARRAYS:
        raise ValueError(f"its {values} values are too many to load: save them as .npy or raw")


def _from_hdf5(path: str) -> Iterator[tuple[str, Any]]:
    try:
        import h5py
    except ImportError:
        raise ValueError("it needs h5py: sudo apt install python3-h5py, or save with -v7") from None
    with h5py.File(path, "r") as file:
        # Links and datasets may point into other files.
        own = (name for name in file if isinstance(file.get(name, getlink=True), h5py.HardLink))
        sets = {name: file[name] for name in own if isinstance(file[name], h5py.Dataset)}
        sets = {name: each for name, each in sets.items() if not (each.external or each.is_virtual)}
        _require_room([each.shape for each in sets.values()])
        for name, each in sets.items():
            if each.attrs.get("MATLAB_class") != b"char":
                values = each[()].T
                has_parts = values.dtype.names == ("real", "imag")
                yield name, values["real"] + 1j * values["imag"] if has_parts else values


def _from_older(path: str) -> Iterator[tuple[str, Any]]:
    from scipy import io

    shapes = {name: shape for name, shape, kind in io.whosmat(path, False) if kind in _NUMERIC}
    _require_room(list(shapes.values()))
    loaded = io.loadmat(path, appendmat=False, variable_names=list(shapes)) if shapes else {}
    return ((name, loaded[name]) for name in shapes)


def main(path: str, folder: str) -> None:
    with open(path, "rb") as file:
        head = file.read(max(_HDF5_MARK_PLACES) + len(_HDF5_MARK))
    is_hdf5 = any(head.startswith(_HDF5_MARK, place) for place in _HDF5_MARK_PLACES)
    for name, values in (_from_hdf5 if is_hdf5 else _from_older)(path):
        if name.isidentifier() and values.dtype.kind in "iufc":
            np.save(os.path.join(folder, f"{name}.npy"), values, allow_pickle=False)


if __name__ == "__main__":
    try:
        main(*sys.argv[1:])
    except Exception as error:  # the libraries raise all kinds
        sys.exit(str(error) or type(error).__name__)
