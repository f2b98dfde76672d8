"""Base classes for stream blocks that run Python code on each chunk of a stream.

An uncaught exception in a block would leave the flowgraph waiting for that block. These blocks end
the stream instead, and keep the exception in `error`.
"""

import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from .._native import scheduler
from .lifetime import KeptAlive

Ports = Sequence[NDArray[Any]]
widen_buffers = scheduler.widen_buffers
DUAL = [np.complex64, np.complex64]
WORK_DONE = -1
# A buffer of this many items bridges Python's pauses at a B210's sample rate.
DEEP_BUFFER_ITEMS = 1 << 19
_WORTHWHILE_ITEMS = 200_000
# How long a Python block lets items or messages accumulate, to handle them in one call.
GATHERING_SECONDS = 0.008


class GuardedBlock(KeptAlive, gr.sync_block):
    error: Exception | None = None
    # Public blocks set this, because in a user's flowgraph the log is the only way to report.
    logs_errors = False
    # The number of items that the block has processed.
    count = 0

    def transfer(self, inputs: Ports, outputs: Ports) -> int:
        raise NotImplementedError

    def work(self, input_items: Ports, output_items: Ports) -> int:
        try:
            moved = self.transfer(input_items, output_items)
        except Exception as error:
            self.error = error
            if self.logs_errors:
                gr.logger(self.alias()).error(f"{error}. The stream ends here.")
            return WORK_DONE
        self.count += max(moved, 0)
        return moved


class IteratorSource(GuardedBlock):
    """A source that streams the chunks of an iterator. A chunk has one array for each port.

    `chunks` is called to get a new iterator for each run of the flowgraph. If `length_tag` is
    given, a tag with that key marks the start of each chunk and holds its length.
    """

    # Whether to restart the iterator also when a change under lock() has emptied the buffers.
    begins_again_after_loss = False

    def __init__(
        self,
        name: str,
        types: Sequence[type],
        chunks: Callable[[], Iterable[Ports]],
        length_tag: str = "",
    ) -> None:
        super().__init__(name, in_sig=None, out_sig=list(types))
        self._make_chunks = chunks
        self._chunks: Iterator[Ports] | None = None
        self._rest: Ports = [np.empty(0)]
        self._length_tag = pmt.intern(length_tag) if length_tag else None
        self._runs = scheduler.run_counter()

    def start(self) -> bool:
        lost = not scheduler.restore_buffers(self.gateway)
        if self._runs.is_new_run(self.gateway) or (lost and self.begins_again_after_loss):
            self._chunks = None
            self._rest = [np.empty(0)]
        return True

    def transfer(self, inputs: Ports, outputs: Ports) -> int:
        filled = 0
        while filled < len(outputs[0]):
            if not len(self._rest[0]) and not self._take_chunk(filled):
                return filled or WORK_DONE
            size = min(len(self._rest[0]), len(outputs[0]) - filled)
            for port, rest in zip(outputs, self._rest, strict=True):
                port[filled : filled + size] = rest[:size]
            self._rest = [rest[size:] for rest in self._rest]
            filled += size
        return filled

    def _take_chunk(self, index: int) -> bool:
        if self._chunks is None:
            self._chunks = iter(self._make_chunks())
        chunk = next(self._chunks, None)
        if chunk is None:
            return False
        self._rest = chunk
        self.mark_chunk(self.nitems_written(0) + index, len(chunk[0]))
        return True

    def mark_chunk(self, offset: int, length: int) -> None:
        if self._length_tag is not None:
            self.add_item_tag(0, offset, self._length_tag, pmt.from_long(length))


class CallbackSink(GuardedBlock):
    """Calls `take` with one array for each port. The arrays are only valid during the call."""

    def __init__(self, name: str, types: Sequence[type], take: Callable[..., object]) -> None:
        super().__init__(name, in_sig=list(types), out_sig=None)
        self._take = take

    def transfer(self, inputs: Ports, outputs: Ports) -> int:
        self._take(*inputs)
        return len(inputs[0])


def let_items_gather(count: int) -> None:
    """Sleeps briefly if only a few items (`count`) were waiting, so that the next call gets more.

    Blocks on fast streams use it, because each call into Python costs as much as decoding a short
    frame.
    """
    if count < _WORTHWHILE_ITEMS:
        time.sleep(GATHERING_SECONDS)


def connect_dual(graph: gr.hier_block2 | gr.top_block, *chain: object) -> None:
    """Connects both H and V along a chain of blocks."""
    for port in (0, 1):
        graph.connect(*((block, port) for block in chain))
