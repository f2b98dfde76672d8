"""Files over the link, in the packets of `pmod3d tx` and `pmod3d rx`."""

import contextlib
import itertools
import os
from collections.abc import Iterator

import numpy as np
import pmt
from gnuradio import gr

from ..files import check_outputs, open_input
from ..transfer.assembler import DEFAULT_MAX_SIZE, FileAssembler
from ..transfer.packets import FilePackets, cut_file
from .lifetime import KeptAlive
from .streams import IteratorSource, Ports


def _arrays(packets: FilePackets, passes: int) -> Iterator[Ports]:
    for _ in range(passes) if passes else itertools.count():
        for number in range(len(packets)):
            yield [np.frombuffer(packets[number], np.uint8)]


class PacketSource(IteratorSource):
    """The tagged bytes that the transmitter takes. With 0 passes it never ends."""

    def __init__(self, packets: FilePackets, passes: int = 1) -> None:
        super().__init__("file_packet_source", [np.uint8], _arrays(packets, passes), "packet_len")


class file_packet_source(PacketSource):
    """A file's packets, as tagged bytes for the transmitter."""

    logs_errors = True

    def __init__(
        self, path: str | os.PathLike[str], packet_size: int = 1000, repeat: bool = False
    ) -> None:
        with contextlib.ExitStack() as stack:
            file = stack.enter_context(open_input(os.fspath(path)))
            packets = stack.enter_context(cut_file(file, packet_size))
            self._open_files = stack.pop_all()
        super().__init__(packets, passes=0 if repeat else 1)


class file_packet_sink(KeptAlive, gr.basic_block):
    """Writes the file whose packets arrive on "pdus", and logs whether it is whole."""

    def __init__(self, path: str | os.PathLike[str], max_size: int = DEFAULT_MAX_SIZE) -> None:
        if not os.fspath(path):
            raise ValueError("path must name the file to write")
        check_outputs([os.fspath(path)])
        super().__init__("file_packet_sink", in_sig=None, out_sig=None)
        self._assembler = FileAssembler(os.fspath(path), max_size)
        self._log = gr.logger("file_packet_sink")
        self._finished = False
        self.message_port_register_in(pmt.intern("pdus"))
        self.set_msg_handler(pmt.intern("pdus"), self._take)

    def complete(self) -> bool:
        """Whether every byte has arrived and the checksum holds."""
        return self._assembler.complete

    def missing(self) -> list[tuple[int, int]]:
        """Byte ranges, each from its start to before its end."""
        return self._assembler.missing()

    def _take(self, pdu: object) -> None:
        if not pmt.is_pair(pdu) or not pmt.is_u8vector(pmt.cdr(pdu)):
            self._log.error("message ignored: it is not a PDU of bytes")
        elif not self._finished:
            try:
                self._assembler.add(bytes(pmt.u8vector_elements(pmt.cdr(pdu))))
                if self._assembler.has_every_byte():
                    self._finished = True
                    self._assembler.close()
                    if not self.complete():
                        self._log.error("every byte arrived, but the file's checksum is wrong")
            except OSError as error:
                self._finished = True
                self._log.error(str(error))

    def stop(self) -> bool:
        file = self._assembler
        if file.refused_size is not None:
            self._log.error(f"a file of {file.refused_size} bytes was refused: see max_size")
        elif file.total is None:
            self._log.warn(
                f"no piece of a file has arrived, and {file.foreign_packets} other packets. "
                "Are the receiver's rates the sender's?"
            )
        elif not self._finished:
            self._log.warn(f"only {file.received} of {file.total} bytes have arrived")
        return True
