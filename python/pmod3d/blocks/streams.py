"""Sources and sinks that call Python, and the running of a flowgraph that has them.

An exception in a block would leave the flowgraph waiting for it. These end the stream instead,
and keep the exception for `run_flowgraph` to raise.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import NDArray

from .lifetime import KeptAlive

Ports = Sequence[NDArray[Any]]
DUAL = [np.complex64, np.complex64]


class _Guarded(KeptAlive, gr.sync_block):
    error: Exception | None = None
    # Blocks that users put in their own flowgraphs have only the log to speak through.
    logs_errors = False
    # Items so far.
    count = 0

    def transfer(self, ports: Ports) -> int:
        raise NotImplementedError

    def work(self, input_items: Ports, output_items: Ports) -> int:
        try:
            moved = self.transfer(input_items or output_items)
        except Exception as error:
            self.error = error
            if self.logs_errors:
                gr.logger(self.alias()).error(f"{error}. The stream ends here.")
            return -1
        self.count += max(moved, 0)
        return moved


class IteratorSource(_Guarded):
    """Streams pieces, each with one array for each port. `length_tag` marks where they start."""

    def __init__(
        self, name: str, types: Sequence[type], pieces: Iterable[Ports], length_tag: str = ""
    ) -> None:
        super().__init__(name, in_sig=None, out_sig=list(types))
        self._pieces: Iterator[Ports] = iter(pieces)
        self._rest: Ports = [np.empty(0)]
        self._length_tag = pmt.intern(length_tag) if length_tag else None

    def transfer(self, ports: Ports) -> int:
        filled = 0
        while filled < len(ports[0]) and (len(self._rest[0]) or self._next_piece(filled)):
            size = min(len(self._rest[0]), len(ports[0]) - filled)
            for port, rest in zip(ports, self._rest, strict=True):
                port[filled : filled + size] = rest[:size]
            self._rest = [rest[size:] for rest in self._rest]
            filled += size
        return filled or -1

    def _next_piece(self, index: int) -> bool:
        piece = next(self._pieces, None)
        if piece is None:
            return False
        self._rest = piece
        if self._length_tag is not None:
            length = pmt.from_long(len(piece[0]))
            self.add_item_tag(0, self.nitems_written(0) + index, self._length_tag, length)
        return True


class CallbackSink(_Guarded):
    """Calls `take` with one array for each port. The arrays are only valid during the call."""

    def __init__(self, name: str, types: Sequence[type], take: Callable[..., object]) -> None:
        super().__init__(name, in_sig=list(types), out_sig=None)
        self._take = take

    def transfer(self, ports: Ports) -> int:
        self._take(*ports)
        return len(ports[0])


def connect_dual(graph: gr.hier_block2 | gr.top_block, *chain: object) -> None:
    """Connects both H and V along a chain of blocks."""
    for port in (0, 1):
        graph.connect(*((block, port) for block in chain))


def widen_buffers(*blocks: gr.basic_block) -> None:
    """With the default buffers, waking threads takes far longer than the work."""
    for block in blocks:
        for port in range(block.output_signature().max_streams()):
            block.set_min_output_buffer(port, 1 << 17)


def run_flowgraph(top: gr.top_block, *ends: _Guarded) -> None:
    """Runs to the end, and raises what the `ends` met. Ctrl-C raises KeyboardInterrupt."""
    top.handle_sigint = False
    top.start()
    try:
        top.wait()
    finally:
        top.stop()
    for end in ends:
        if end.error is not None:
            raise end.error
