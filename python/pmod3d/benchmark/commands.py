"""Benchmarks of `pmod3d rx` and of the USRP sink, with their overhead around the link's blocks."""

import concurrent.futures
import os
import tempfile
import threading
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from gnuradio import gr

from ..blocks.streams import connect_dual, widen_buffers
from ..flowgraphs.receive import receive_recording
from ..flowgraphs.reception import Reception
from ..flowgraphs.running import NO_LIMIT, Run
from ..recordings.formats import SampleFormat
from ..recordings.metadata import LinkRates
from ..recordings.streams import Recording, Stream
from ..transfer.assembler import FileAssembler
from .signals import DEFAULT_FRAMES, default_frames
from .timing import Job, Reading, watch

# The software USRP runs as fast as it can here, so these rates only size the buffers.
_RATES = LinkRates(symbol_rate=500e3, sample_rate=1e6)
_FREQ = 2.45e9
# The warm-up time, as a multiple of the timed interval. Unlike the blocks' jobs, these jobs build a
# new flowgraph in each round, which must first touch its memory.
_WARM_UP_SHARE = 1


def has_software_usrp() -> bool:
    """Whether the software USRP, which `./run bench` builds, is there. No other radio is opened."""
    return Path(os.environ.get("UHD_MODULE_PATH", os.devnull), "pmod3d_test.so").is_file()


def _address(folder: Path | str) -> str:
    return f"type=pmod3d_test,folder={folder},loop=fast"


class _LoopedFile:
    """Reads a file in a loop until `has_ended` is set.

    The file holds its samples twice over, so that each chunk takes a single read, as it would from
    a long file.
    """

    def __init__(self, file: BinaryIO, has_ended: threading.Event) -> None:
        self._file = file
        self._has_ended = has_ended
        self._period = os.fstat(file.fileno()).st_size // 2

    def read(self, size: int) -> bytes:
        if self._file.tell() >= self._period:
            self._file.seek(-self._period, os.SEEK_CUR)
        return b"" if self._has_ended.is_set() else self._file.read(size)


# A function that receives the file of samples in a loop, until the event is set.
_Receive = Callable[[Reception, Path, threading.Event], object]


def _reception_job(receive: _Receive, offset_hz: float | None) -> Job:
    """Returns a job that times `receive`, counting only the symbols of correctly decoded frames."""
    samples = np.stack(default_frames(14), axis=1)
    symbols_per_frame = len(samples) / 2 / DEFAULT_FRAMES

    def time_and_end(reception: Reception, seconds: float, has_ended: threading.Event) -> Reading:
        good = reception.frames.tally.good
        try:
            while not good.count and not has_ended.wait(0.01):
                pass
            has_ended.wait(seconds * _WARM_UP_SHARE)
            return watch(lambda: good.count * symbols_per_frame, seconds)
        finally:
            has_ended.set()

    def job(seconds: float) -> Reading:
        has_ended = threading.Event()
        with (
            tempfile.TemporaryDirectory() as folder,
            concurrent.futures.ThreadPoolExecutor() as pool,
        ):
            samples.tofile(Path(folder, "loop"))
            # Without a file name, the assembler writes to a temporary file.
            reception = Reception(FileAssembler(None), _RATES, "joint", offset_hz=offset_hz)
            reading = pool.submit(time_and_end, reception, seconds, has_ended)
            try:
                receive(reception, Path(folder, "loop"), has_ended)
            finally:
                has_ended.set()
            return reading.result()

    return job


def rx_on_recording() -> Job:
    def receive(reception: Reception, path: Path, has_ended: threading.Event) -> None:
        path.write_bytes(path.read_bytes() * 2)
        with path.open("rb") as file:
            stream = Stream(_LoopedFile(file, has_ended), SampleFormat.named("cf32_le"), 2)
            receive_recording(Recording(streams=[stream]), reception, None)

    return _reception_job(receive, offset_hz=None)


def rx_on_usrp() -> Job:
    # UHD is slow to import.
    from ..radio.listener import RadioListener
    from ..radio.usrp import usrp_source

    def receive(reception: Reception, path: Path, has_ended: threading.Event) -> None:
        usrp = usrp_source(_address(path.parent), _FREQ, _RATES.sample_rate)
        listener = RadioListener(reception.top, usrp, reception.receiver, None, NO_LIMIT)
        listener.run(has_ended.is_set, lambda: None, [reception])
        reception.finish()

    return _reception_job(receive, offset_hz=0)


def usrp_sink_path(make_chain: Callable[[], list[Any]]) -> Job:
    """Returns a job that times a chain into the USRP sink. The chain must end in a transmitter."""
    from ..radio.usrp import usrp_sink

    def job(seconds: float) -> Reading:
        with tempfile.TemporaryDirectory() as folder:
            top, chain = gr.top_block(), make_chain()
            usrp = usrp_sink(_address(folder), _FREQ, _RATES.sample_rate)
            widen_buffers(*chain)
            top.connect(*chain)
            connect_dual(top, chain[-1], usrp)
            with Run(top):
                time.sleep(seconds * _WARM_UP_SHARE)
                return watch(lambda: usrp.sample_count() / 2, seconds)

    return job
