"""Two pipes of interleaved cf32 samples, which stand in for a radio."""

import math
import time

import numpy as np

from ..blocks.streams import DUAL, WORK_DONE, GuardedBlock, Ports
from ..io.pipes import PipeReader, PipeWriter

_PAIR_BYTES = 2 * np.dtype(np.complex64).itemsize
_CHUNK_SECONDS = 0.008
# A block must return to the scheduler now and then, or the flowgraph could not be stopped.
_LONGEST_WAIT_SECONDS = 0.5
# The sink catches up on at most this much lateness. It does not make up for any more.
_MOST_LATENESS_SECONDS = 0.05


class PipeSource(GuardedBlock):
    """Reads H and V from a pipe.

    The end of standard input ends the stream. At the end of a named pipe, the block waits for the
    pipe's next writer.
    """

    has_ended = False

    def __init__(self, path: str) -> None:
        super().__init__("pipe_source", in_sig=None, out_sig=DUAL)
        self._pipe = PipeReader(path)

    def transfer(self, inputs: Ports, outputs: Ports) -> int:
        while (size := self._pipe.gather(_PAIR_BYTES, _LONGEST_WAIT_SECONDS)) < _PAIR_BYTES:
            if not self._pipe.has_ended:
                return 0
            if self._pipe.path == "-":
                self.has_ended = True
                return WORK_DONE
            self._pipe.close()
            self._pipe = PipeReader(self._pipe.path)
        count = min(size // _PAIR_BYTES, len(outputs[0]))
        pairs = np.frombuffer(self._pipe.read(count * _PAIR_BYTES), np.complex64)
        outputs[0][:count], outputs[1][:count] = pairs[0::2], pairs[1::2]
        return count


class PacedPipeSink(GuardedBlock):
    """Writes H and V to a pipe in real time. As on the air, samples are lost if nobody listens."""

    def __init__(self, path: str, sample_rate: float) -> None:
        super().__init__("paced_pipe_sink", in_sig=DUAL, out_sig=None)
        self._pipe = PipeWriter(path)
        self._sample_rate = sample_rate
        self._due = -math.inf
        # How many bytes of the first unconsumed pair of samples have already been written.
        self._written = 0

    def transfer(self, inputs: Ports, outputs: Ports) -> int:
        count = min(len(inputs[0]), math.ceil(_CHUNK_SECONDS * self._sample_rate))
        data = np.column_stack([port[:count] for port in inputs]).data.cast("B")
        time.sleep(max(self._due - time.monotonic(), 0))
        written = self._pipe.write(data[self._written :], _LONGEST_WAIT_SECONDS)
        done = len(data) if written is None else self._written + written
        count, self._written = divmod(done, _PAIR_BYTES)
        earliest = time.monotonic() - _MOST_LATENESS_SECONDS
        self._due = max(self._due, earliest) + count / self._sample_rate
        return count
