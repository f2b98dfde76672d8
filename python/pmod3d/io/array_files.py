"""Loads the numeric arrays of a NumPy or MATLAB file. No pickle is ever loaded."""

import json
import os
import subprocess
import sys
import tempfile
import tokenize
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError

_NUMPY_MARK = b"\x93NUMPY"
_MATLAB_MARKS = (b"MATLAB 5.0 MAT-file", b"MATLAB 7.3 MAT-file", b"\x89HDF\r\n")
_PATIENCE_SECONDS = 120
_PLAIN_CAUSES = {
    "mmap length": "it is cut short",
    "Python objects": "it holds a pickle, such as a dictionary. Save one array of numbers",
}


def is_npz(head: bytes) -> bool:
    """Whether `head` is the start of a zip archive whose first member is a .npy array."""
    name_size = int.from_bytes(head[26:28], "little")
    return head.startswith(b"PK\x03\x04") and head[30 : 30 + name_size].endswith(b".npy")


def is_array_file(path: str, head: bytes) -> bool:
    """Recognises a file by its signature, or by its suffix as MATLAB's oldest files have none."""
    is_marked = head.startswith((_NUMPY_MARK, *_MATLAB_MARKS)) or is_npz(head)
    return is_marked or path.lower().endswith((".npy", ".mat"))


def _map_numpy(path: str | Path) -> NDArray[Any]:
    try:
        values: NDArray[Any] = np.lib.format.open_memmap(path, "r")  # type: ignore[no-untyped-call,unused-ignore]
    except (ValueError, OverflowError, SyntaxError, TypeError, tokenize.TokenError) as error:
        plain = (cause for sign, cause in _PLAIN_CAUSES.items() if sign in str(error))
        cause = next(plain, str(error)[:200])
        raise InputError(f"it is no usable NumPy array: {cause}") from None
    if values.dtype.kind not in "iufcb":
        raise InputError(f"its array holds {values.dtype}, and not numbers")
    return values


def _unpack(path: str) -> dict[str, NDArray[Any]]:
    with tempfile.TemporaryDirectory() as folder:
        words = [
            sys.executable,
            str(Path(__file__).with_name("unpack_arrays.py")),
            os.path.abspath(path),
            folder,
        ]
        try:
            done = subprocess.run(
                words, capture_output=True, text=True, errors="replace", timeout=_PATIENCE_SECONDS
            )
        except subprocess.TimeoutExpired:
            raise InputError("it takes too long to read") from None
        if done.returncode:
            cause = (done.stderr.strip().splitlines() or ["it is damaged"])[-1][:200]
            raise InputError(f"it cannot be read as a .mat or .npz file: {cause}")
        # A memory map stays valid after the temporary folder is deleted.
        names = json.loads(done.stdout)
        return {name: _map_numpy(Path(folder, f"{k}.npy")) for k, name in enumerate(names)}


def load_arrays(path: str) -> dict[str, NDArray[Any]]:
    """Returns a regular file's arrays by name. They are memory-mapped, and not read in."""
    with open(path, "rb") as file:
        head = file.read(len(_NUMPY_MARK))
    if head == _NUMPY_MARK or (path.lower().endswith(".npy") and not head.startswith(b"MATLAB")):
        return {"array": _map_numpy(path)}
    return _unpack(path)
