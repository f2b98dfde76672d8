"""Two-channel SigMF recordings as a source and a sink."""

import contextlib
import functools
import math
import os
import time
from collections.abc import Iterator
from typing import BinaryIO

from gnuradio import gr

from .._native import link, radio
from ..errors import InputError
from ..io.files import check_outputs, write_output
from ..recordings.formats import Samples
from ..recordings.metadata import DATA, META, Rates, Resumption, encode_metadata
from ..recordings.reader import open_recording
from ..recordings.writer import Writer, create_recording, output_files
from .streams import DUAL, CallbackSink, IteratorSource

# A radio may overflow many times per second.
_SAVE_EVERY_SECONDS = 1


def _play(path: str, repeat: bool) -> Iterator[tuple[Samples, Samples]]:
    while True:
        empty = True
        with open_recording([path]) as recording:
            for chunk in recording.checked():
                empty = False
                yield chunk
        if empty or not repeat:
            return


class sigmf_source(IteratorSource):
    """H and V from a recording in any form that has one name. Each run begins at its start.

    Its rates are in Hz, or None where the recording states none.

    >>> pmod3d.arrays.write("air.sigmf-meta", np.ones((9, 2), complex), sample_rate=2e6)
    >>> pmod3d.sigmf_source("air.sigmf-meta").sample_rate()
    2000000.0
    """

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

    def roll_off(self) -> float | None:
        return self._rates.roll_off


def _overwrite(path: str) -> BinaryIO:
    """A stream's recording is whole wherever it ends, so no earlier file need be kept."""
    return open(path, "wb")


class sigmf_sink(CallbackSink):
    """H and V to a SigMF recording. The rates are in hertz, and 0 leaves a setting out.

    A second run of the flowgraph adds to the recording. A jump in rx_time, as a USRP makes when
    it overflows, starts a new capture.

    >>> top, sink = gr.top_block(), pmod3d.sigmf_sink("air.sigmf-meta", sample_rate=1e6)
    >>> for port in (0, 1):
    ...     top.connect(blocks.vector_source_c([1j] * 9), (sink, port))
    >>> top.run()
    >>> pmod3d.arrays.read("air.sigmf-meta").shape
    (9, 2)
    """

    logs_errors = True

    def __init__(
        self,
        path: str | os.PathLike[str],
        sample_rate: float,
        frequency: float = 0,
        symbol_rate: float = 0,
        roll_off: float = 0,
    ) -> None:
        given = {"sample_rate": sample_rate, "frequency": frequency, "symbol_rate": symbol_rate}
        if roll_off:
            link.pulse_shape(roll_off)  # refuses one out of range
            given["roll_off"] = roll_off
        for name, value in given.items():
            if not 0 <= value < math.inf:
                raise InputError(f"{name} must be finite and not negative, not {value}")
        base = os.fspath(path).removesuffix(META).removesuffix(DATA)
        if not os.path.basename(base):
            raise InputError("path must name the recording")
        self._paths = [base + META]
        check_outputs(output_files(self._paths))
        self._rates = Rates(**{name: value or None for name, value in given.items()})
        self._stack = contextlib.ExitStack()
        self._write: Writer | None = None
        self._jumps = radio.time_jumps(sample_rate)
        self._lost_samples = 0
        self._resumptions: list[Resumption] = []
        self._saved_resumptions = 0
        self._saved_at = -math.inf
        super().__init__("sigmf_sink", DUAL, self._record)

    def _record(self, h: Samples, v: Samples) -> None:
        # Opened on the first samples, so that a flowgraph that fails to start destroys nothing.
        if self._write is None:
            recording = create_recording(self._paths, self._rates, _overwrite)
            self._write = self._stack.enter_context(recording)
        self._write(h, v)
        for jump in self._jumps.find(self.gateway, len(h)):
            sample = self.count + jump.offset - self.nitems_read(0)
            self._lost_samples += max(jump.lost_samples, 0)
            self._resumptions.append(Resumption(sample, sample + self._lost_samples))
        if time.monotonic() > self._saved_at + _SAVE_EVERY_SECONDS:
            self._save_captures()

    def _save_captures(self) -> None:
        if len(self._resumptions) > self._saved_resumptions:
            write_output(self._paths[0], encode_metadata(self._rates, self._resumptions))
            self._saved_resumptions = len(self._resumptions)
            self._saved_at = time.monotonic()

    def stop(self) -> bool:
        try:
            self._save_captures()
        except OSError as error:
            self.error = error
            gr.logger(self.alias()).error(str(error))
        return True
