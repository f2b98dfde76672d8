"""The numeric arrays in a file of NumPy or MATLAB. No pickle is ever loaded."""

import os
import subprocess
import sys
import tempfile
import tokenize
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

_NUMPY_MARK = b"\x93NUMPY"
_MATLAB_MARKS = (b"MATLAB 5.0 MAT-file", b"MATLAB 7.3 MAT-file", b"\x89HDF\r\n")
_PATIENCE_SECONDS = 120
_PLAIN_CAUSES = {
    "mmap length": "it is cut short",
    "Python objects": "it holds a pickle, such as a dictionary. Save one array of numbers",
}


def is_array_file(path: str, head: bytes) -> bool:
    """MATLAB's oldest files have no mark."""
    return head.startswith((_NUMPY_MARK, *_MATLAB_MARKS)) or path.lower().endswith((".npy", ".mat"))


def _map_numpy(path: str | Path) -> NDArray[Any]:
    try:
        values: NDArray[Any] = np.lib.format.open_memmap(path, "r")  # type: ignore[no-untyped-call,unused-ignore]
    except (ValueError, OverflowError, SyntaxError, TypeError, tokenize.TokenError) as error:
        plain = (cause for sign, cause in _PLAIN_CAUSES.items() if sign in str(error))
        cause = next(plain, str(error)[:200])
        raise ValueError(f"it is no usable NumPy array: {cause}") from None
    if values.dtype.kind not in "iufc":
        raise ValueError(f"its array holds {values.dtype}, and not numbers")
    return values


def _load_matlab(path: str) -> dict[str, NDArray[Any]]:
    with tempfile.TemporaryDirectory() as folder:
        words = [
            sys.executable,
            str(Path(__file__).with_name("matlab.py")),
            os.path.abspath(path),
            folder,
        ]
        try:
            done = subprocess.run(
                words, capture_output=True, text=True, errors="replace", timeout=_PATIENCE_SECONDS
            )
        except subprocess.TimeoutExpired:
            raise ValueError("it takes too long to read as a MATLAB file") from None
        if done.returncode:
            cause = (done.stderr.strip().splitlines() or ["it is damaged"])[-1][:200]
            raise ValueError(f"it cannot be read as a MATLAB file: {cause}")
        # A mapping outlasts its file's name.
        return {each.stem: _map_numpy(each) for each in sorted(Path(folder).iterdir())}


def load_arrays(path: str) -> dict[str, NDArray[Any]]:
    """Of a regular file, by name. They are mapped, and not read into memory."""
    with open(path, "rb") as file:
        head = file.read(len(_NUMPY_MARK))
    if head == _NUMPY_MARK or (path.lower().endswith(".npy") and not head.startswith(b"MATLAB")):
        return {"array": _map_numpy(path)}
    return _load_matlab(path)
