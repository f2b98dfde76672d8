"""Two-channel SigMF recordings as a source and a sink."""

import contextlib
import functools
import math
import os
from collections.abc import Iterator
from typing import BinaryIO

from ..files import check_outputs
from ..recordings.formats import Samples
from ..recordings.metadata import DATA, META, Rates
from ..recordings.reader import open_recording
from ..recordings.writer import Writer, create_recording, output_files
from .streams import DUAL, CallbackSink, IteratorSource


def _play(path: str, repeat: bool) -> Iterator[tuple[Samples, Samples]]:
    while True:
        empty = True
        with open_recording([path]) as recording:
            for piece in recording:
                empty = False
                yield piece
        if empty or not repeat:
            return


class sigmf_source(IteratorSource):
    """H and V from a SigMF recording, collection or archive. Each run begins at its start."""

    logs_errors = True

    def __init__(self, path: str | os.PathLike[str], repeat: bool = False) -> None:
        with open_recording([os.fspath(path)]) as recording:
            self._rates = recording.rates
        super().__init__("sigmf_source", DUAL, functools.partial(_play, os.fspath(path), repeat))

    def sample_rate(self) -> float | None:
        """The recording's, if it states one."""
        return self._rates.sample_rate

    def symbol_rate(self) -> float | None:
        return self._rates.symbol_rate


def _overwrite(path: str) -> BinaryIO:
    """A stream's recording is whole wherever it ends, so no earlier file need be kept."""
    return open(path, "wb")


class sigmf_sink(CallbackSink):
    """H and V to a SigMF recording. The rates are in hertz, and 0 leaves one out.

    A second run of the flowgraph adds to the recording.
    """

    logs_errors = True

    def __init__(
        self,
        path: str | os.PathLike[str],
        sample_rate: float,
        frequency: float = 0,
        symbol_rate: float = 0,
    ) -> None:
        given = {"sample_rate": sample_rate, "frequency": frequency, "symbol_rate": symbol_rate}
        for name, value in given.items():
            if not 0 <= value < math.inf:
                raise ValueError(f"{name} must be finite and not negative, not {value}")
        base = os.fspath(path).removesuffix(META).removesuffix(DATA)
        if not os.path.basename(base):
            raise ValueError("path must name the recording")
        self._paths = [base + META]
        check_outputs(output_files(self._paths))
        self._rates = Rates(**{name: value or None for name, value in given.items()})
        self._stack = contextlib.ExitStack()
        self._write: Writer | None = None
        super().__init__("sigmf_sink", DUAL, self._record)

    def _record(self, h: Samples, v: Samples) -> None:
        # Opened on the first samples, so that a flowgraph that fails to start destroys nothing.
        if self._write is None:
            recording = create_recording(self._paths, self._rates, _overwrite)
            self._write = self._stack.enter_context(recording)
        self._write(h, v)
