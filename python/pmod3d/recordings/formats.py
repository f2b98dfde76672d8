"""The sample formats of recordings, and their conversion to and from complex64."""

import re
import warnings
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..errors import InputError

Samples = NDArray[np.complex64]

_LOOKED_AT = 100_000


def at_full_scale(stored: NDArray[Any], full_scale: int | None = None) -> NDArray[np.float32]:
    """Converts stored values to float32. Integers are scaled so that their full scale is 1."""
    with np.errstate(over="ignore", invalid="ignore"):
        parts = stored.astype(np.float32, copy=False)
    if stored.dtype.kind != "f":
        parts /= full_scale or 2 ** (8 * stored.itemsize - 1)
        parts -= stored.dtype.kind == "u"
    return parts


@dataclass(frozen=True)
class SampleFormat:
    """How a complex sample is stored. `part` is the type of each of I and Q."""

    part: np.dtype[Any]
    # The number of low bytes of a little-endian part that are not stored. For example, 24-bit
    # samples are 32-bit ones with one byte missing.
    missing_bytes: int = 0
    # The full-scale value of integers that do not use their type's whole range.
    full_scale: int | None = None

    @classmethod
    def named(cls, datatype: str) -> "SampleFormat":
        """Returns the format for a SigMF datatype, such as ci16_le."""
        match = re.fullmatch(
            r"([rc])(?:(f32|f64|[iu]16|[iu]32)_([lb])e|([iu]8)(?:_[lb]e)?)", datatype
        )
        if not match:
            known = "cf32_le, ci16_le, ci8, cu8"
            raise InputError(f"unknown sample format {datatype!r}; the usual ones are {known}")
        if match[1] == "r":
            raise InputError(f"the samples are real ({datatype}), but complex I/Q is needed")
        part = match[2] or match[4]
        return cls(np.dtype(f"{'>' if match[3] == 'b' else '<'}{part[0]}{int(part[1:]) // 8}"))

    @property
    def size(self) -> int:
        return 2 * (self.part.itemsize - self.missing_bytes)

    def decode(self, data: bytes) -> Samples:
        """Converts bytes to samples, and ignores an incomplete sample at the end."""
        count = len(data) // self.size * 2
        if self.missing_bytes:
            rows = np.frombuffer(data, np.uint8, count * self.size // 2).reshape(-1, self.size // 2)
            data = np.pad(rows, ((0, 0), (self.missing_bytes, 0))).tobytes()
        stored = np.frombuffer(data, self.part, count)
        return at_full_scale(stored, self.full_scale).view(np.complex64)

    def encode(self, samples: Samples) -> NDArray[Any]:
        parts = np.ascontiguousarray(samples, np.complex64).view(np.float32)
        if self.part.kind == "f":
            return parts.astype(self.part, copy=False)
        if not np.abs(parts).max(initial=0) <= 1:
            warnings.warn("samples beyond the integers' full scale of 1 are clipped", stacklevel=1)
        scale = self.full_scale or 2 ** (8 * self.part.itemsize - 1)
        counts = np.clip(np.round(np.nan_to_num(parts).clip(-1, 1) * scale), -scale, scale - 1)
        return (counts + scale * (self.part.kind == "u")).astype(self.part)


RAW_FORMATS = {
    **{name: SampleFormat.named(f"{name}_le") for name in ("cf32", "ci16", "ci8", "cu8", "cf64")},
    # The bladeRF's format: 12-bit values in 16-bit integers.
    "sc16q11": SampleFormat(np.dtype("<i2"), full_scale=2048),
}
# UHD and the SDR tools have names of their own for the same formats.
RAW_SUFFIXES = {
    **{f".{name}": name for name in RAW_FORMATS},
    **{".fc32": "cf32", ".cfile": "cf32", ".fc64": "cf64", ".sc16": "ci16", ".cs16": "ci16"},
    **{".sc8": "ci8", ".cs8": "ci8"},
}


def counts_scale(arrays: Iterable[NDArray[Any]]) -> float:
    """Returns the factor that scales raw 32-bit converter counts to a full scale of 1.

    The factor is 1 if the values do not look like such counts. Counts that were saved as floats or
    as text have lost their integer type, so only their size identifies them. The receiver treats
    values that large as damaged samples. That is right if only a few are so large, and such arrays
    are not scaled.
    """
    flat = (each.ravel("K") for each in arrays)
    sizes = np.concatenate([np.abs(each[:: each.size // _LOOKED_AT + 1] * 1.0) for each in flat])
    sizes = sizes[np.isfinite(sizes) & (sizes > 0)]
    usual, peak = np.percentile(sizes, [50, 99.9]) if sizes.size else (0, 0)
    if peak < 2**24 or usual < peak / 2**20:
        return 1.0
    return float(2.0 ** -max(31, np.floor(np.log2(peak))))
