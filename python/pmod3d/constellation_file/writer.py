"""Writes a constellation to a file that `read_constellation` can read back."""

import io
import os

import numpy as np
from numpy.typing import NDArray

from .._native import constellation
from ..errors import InputError
from ..io.files import check_outputs, write_output

_SUFFIXES = (".csv", ".txt", ".npz", ".mat")


def _columns(c: constellation) -> dict[str, NDArray[np.float64]]:
    """Returns the columns to write, by name.

    A table of states cannot give each phase its own bits. A packing with such labels is therefore
    written as points.
    """
    if c.has_states() and np.array_equal(c.labels(), np.arange(len(c.points()))):
        theta, phi = c.angles()
        return {
            "theta": theta,
            "phi": phi,
            "offset": c.offsets(),
            "phases": np.full(c.L(), c.N(), float),
        }
    return dict(zip(("h_re", "h_im", "v_re", "v_im"), c.points().view(float).T, strict=True))


def write_constellation(path: str | os.PathLike[str], c: constellation) -> None:
    """Saves a constellation for `read_constellation`, `--constellation` and Companion.

    The rows are written in label order, at full precision. States get the columns
    `theta,phi,offset,phases`. A table of points or a coded packing gets the columns
    `h_re,h_im,v_re,v_im`, and reads back as the same M points with the mode Mx1.

    Args:
        path: The file to write. Its suffix chooses the format: .csv, .txt, .npz or .mat.
        c: The `constellation` to save.

    >>> pmod3d.write_constellation("own.csv", pmod3d.constellation(8, 2, "optimized"))
    >>> pmod3d.read_constellation("own.csv").mode()
    '8x2'
    """
    if not isinstance(c, constellation):
        raise TypeError(
            f"c must be a constellation, not {type(c).__name__}. "
            "read_constellation makes one of an array"
        )
    path = os.fspath(path)
    suffix = os.path.splitext(path)[1].lower()
    if suffix not in _SUFFIXES:
        raise InputError(f"{path}: a constellation is written as {', '.join(_SUFFIXES)}")
    check_outputs([path])
    columns, content = _columns(c), io.BytesIO()
    if suffix == ".npz":
        np.savez(content, **columns)
    elif suffix == ".mat":
        from scipy.io import savemat  # slow to import

        savemat(content, columns)
    else:
        table = np.column_stack(list(columns.values()))
        np.savetxt(content, table, "%.17g", ",", header=",".join(columns), comments="")
    write_output(path, content.getvalue())
