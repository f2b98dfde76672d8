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

# The metadata is rewritten at most this often, since a radio may overflow many times per second.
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
    """Plays H and V from a recording.

    Each run of the flowgraph begins at the start of the recording.

    Args:
        path: A recording that has both channels under one name: a SigMF recording, collection or
            archive, or any other file that `pmod3d rx` reads, such as WAV or raw samples.
        repeat: Whether to play the recording in an endless loop.

    Outputs:
        0, 1 (complex): The samples of H and V. Integer samples are scaled to a full scale of 1.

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
        """Returns the recording's sample rate in Hz, or None if it states none."""
        return self._rates.sample_rate

    def symbol_rate(self) -> float | None:
        """Returns the recording's symbol rate in Hz, or None if it states none."""
        return self._rates.symbol_rate

    def roll_off(self) -> float | None:
        """Returns the recording's roll-off factor, or None if it states none."""
        return self._rates.roll_off


def _overwrite(path: str) -> BinaryIO:
    """Opens a file without keeping the earlier one, as a stream is valid wherever it ends."""
    return open(path, "wb")


class sigmf_sink(CallbackSink):
    """Records H and V to a SigMF recording, as two interleaved channels of cf32_le.

    A second run of the flowgraph appends to the recording. A jump in the `rx_time` tags, such as a
    USRP makes after an overflow, starts a new SigMF capture segment.

    Args:
        path: The recording's name, with or without the suffix .sigmf-meta or .sigmf-data. The block
            writes both files, and replaces existing ones when the first samples arrive.
        sample_rate: The sample rate in Hz. 0 leaves it out of the metadata.
        frequency: The centre frequency in Hz. 0 leaves it out of the metadata.
        symbol_rate: The symbol rate in Hz. 0 leaves it out of the metadata.
        roll_off: The pulse's roll-off factor, from 0.05 to 0.35. 0 leaves it out of the metadata.

    Inputs:
        0, 1 (complex): The samples of H and V.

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
            link.pulse_shape(roll_off)  # This refuses a roll-off that is out of range.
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
        # The files are opened only when samples arrive, so that a flowgraph that fails to start
        # does not destroy an earlier recording.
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
