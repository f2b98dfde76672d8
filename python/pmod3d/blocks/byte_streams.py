"""Blocks that read and write Python file objects.

GNU Radio's own refuse an empty file, and hang the flowgraph when a write fails.
"""

from typing import BinaryIO

import numpy as np
from gnuradio import gr
from numpy.typing import NDArray


class ByteSource(gr.sync_block):
    def __init__(self, file: BinaryIO) -> None:
        super().__init__("byte_source", in_sig=None, out_sig=[np.uint8])
        self._file = file
        self.count = 0
        self.error: OSError | None = None

    def work(self, input_items: object, output_items: list[NDArray[np.uint8]]) -> int:
        try:
            data = self._file.read(len(output_items[0]))
        except OSError as error:
            self.error = error
            return -1
        output_items[0][: len(data)] = np.frombuffer(data, np.uint8)
        self.count += len(data)
        return len(data) or -1


class ByteSink(gr.sync_block):
    def __init__(self, file: BinaryIO) -> None:
        super().__init__("byte_sink", in_sig=[np.uint8], out_sig=None)
        self._file = file
        self.error: OSError | None = None

    def work(self, input_items: list[NDArray[np.uint8]], output_items: object) -> int:
        try:
            self._file.write(input_items[0].data)
        except OSError as error:
            self.error = error
            return -1
        return len(input_items[0])
