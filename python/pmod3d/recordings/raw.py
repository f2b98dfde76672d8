"""Reads raw samples, and checks from their statistics whether the assumed format is right."""

import numpy as np

from .formats import RAW_FORMATS, Samples
from .streams import Readable, Stream

_ENOUGH_BYTES = 1 << 12
# The range of magnitudes of genuine samples, from a faint signal to 32-bit counts. Other data that
# is read as floats scatters over all exponents.
_USUAL_SIZES = (1e-12, 1e10)
_USUAL_SHARE = 0.9
# 8-bit samples have a standard deviation below this. Uniformly random bytes have one of 74.
_SPREAD_OF_SAMPLES = 60


def _are_floats(data: bytes, kind: str) -> bool:
    with np.errstate(invalid="ignore"):
        sizes = np.abs(np.frombuffer(data, kind))
        usual = np.count_nonzero((sizes > _USUAL_SIZES[0]) & (sizes < _USUAL_SIZES[1]))
        return usual > _USUAL_SHARE * np.count_nonzero(sizes)


def apparent_format(data: bytes) -> str | None:
    """The name of the raw format that these bytes seem to be in, or None if they fit none."""
    data = data[: len(data) // 8 * 8]
    for name, kind in (("cf32", "<f4"), ("cf64", "<f8")):
        if _are_floats(data, kind):
            return name
    # In 16-bit samples the high bytes follow the signal, and the low bytes vary more.
    i_low, i_high, q_low, q_high = np.frombuffer(data, np.int8).reshape(-1, 4).std(axis=0)
    if i_high < 0.8 * i_low and q_high < 0.8 * q_low:
        return "ci16"
    spreads = {
        "ci8": np.frombuffer(data, np.int8).std(),
        "cu8": np.frombuffer(data, np.uint8).std(),
    }
    name = min(spreads, key=spreads.__getitem__)
    return name if 0 < spreads[name] < _SPREAD_OF_SAMPLES and i_low < 1.25 * i_high else None


class RawStream(Stream):
    """Raw samples. It keeps an excerpt of the first nonzero bytes, to check their format."""

    def __init__(self, file: Readable, name: str | None, channels: int) -> None:
        """`name` is the format's name, or None if neither the user nor the suffix gives one."""
        super().__init__(file, RAW_FORMATS[name or "cf32"], channels)
        self.is_assumed = name is None
        self._name = name or "cf32"
        self._excerpt = b""
        self._seen: str | None = None

    def _decode(self, data: bytes) -> Samples:
        if len(self._excerpt) < _ENOUGH_BYTES:
            words = np.frombuffer(data, np.uint64, len(data) // 8)
            self._excerpt += words[words != 0][:_ENOUGH_BYTES].tobytes()
            if len(self._excerpt) >= _ENOUGH_BYTES:
                self._seen = apparent_format(self._excerpt)
        return super()._decode(data)

    def holds_samples(self) -> bool:
        while len(self._excerpt) < _ENOUGH_BYTES and len(self.read(_ENOUGH_BYTES)[0]):
            pass
        return not self.is_assumed or not self._excerpt or apparent_format(self._excerpt) == "cf32"

    def format_problem(self) -> str | None:
        seen = self._seen
        if seen is None or RAW_FORMATS[seen].part == self._format.part:
            return None
        return f"the samples were read as {self._name}, and look like {seen}: give `format` {seen}"
