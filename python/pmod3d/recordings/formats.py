"""How samples are stored as bytes."""

import re
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Samples = NDArray[np.complex64]

RAW_FORMATS = {"cf32": "cf32_le", "ci16": "ci16_le", "ci8": "ci8", "cu8": "cu8"}
# UHD and the SDR tools have names of their own for the same formats.
RAW_SUFFIXES = {
    **{f".{name}": name for name in RAW_FORMATS},
    **{".fc32": "cf32", ".cfile": "cf32", ".sc16": "ci16", ".cs16": "ci16"},
    **{".sc8": "ci8", ".cs8": "ci8"},
}


@dataclass(frozen=True)
class SampleFormat:
    part: np.dtype[Any]
    # The lowest of a little-endian part, which are not stored: 24 bits are 32 less one byte.
    missing_bytes: int = 0

    @classmethod
    def named(cls, datatype: str) -> "SampleFormat":
        """From a SigMF datatype, such as ci16_le."""
        match = re.fullmatch(
            r"([rc])(?:(f32|f64|[iu]16|[iu]32)_([lb])e|([iu]8)(?:_[lb]e)?)", datatype
        )
        if not match:
            known = ", ".join(RAW_FORMATS.values())
            raise ValueError(f"unknown sample format {datatype!r}; the usual ones are {known}")
        if match[1] == "r":
            raise ValueError(f"the samples are real ({datatype}), but complex I/Q is needed")
        part = match[2] or match[4]
        return cls(np.dtype(f"{'>' if match[3] == 'b' else '<'}{part[0]}{int(part[1:]) // 8}"))

    @property
    def size(self) -> int:
        return 2 * (self.part.itemsize - self.missing_bytes)

    def decode(self, data: bytes) -> Samples:
        """Whole samples only. Integers are scaled so that full scale is 1."""
        count = len(data) // self.size * 2
        if self.missing_bytes:
            rows = np.frombuffer(data, np.uint8, count * self.size // 2).reshape(-1, self.size // 2)
            data = np.pad(rows, ((0, 0), (self.missing_bytes, 0))).tobytes()
        stored = np.frombuffer(data, self.part, count)
        with np.errstate(over="ignore", invalid="ignore"):
            parts = stored.astype(np.float32, copy=False)
        if self.part.kind != "f":
            parts /= 2 ** (8 * self.part.itemsize - 1)
            parts -= self.part.kind == "u"
        return parts.view(np.complex64)
