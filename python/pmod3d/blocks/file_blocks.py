"""Blocks that send and receive a file, in the packet format of `pmod3d tx` and `pmod3d rx`."""

import contextlib
import functools
import itertools
import os
import weakref
from collections.abc import Iterator

import numpy as np
import pmt

from .._native import link
from ..errors import InputError
from ..io.files import check_outputs, open_input
from ..transfer.assembler import DEFAULT_MAX_SIZE, FileAssembler
from ..transfer.packets import FilePackets, cut_file
from .message_sink import MessageSink
from .streams import IteratorSource, Ports


def _arrays(packets: FilePackets, passes: int) -> Iterator[Ports]:
    for _ in range(passes) if passes else itertools.count():
        for number in range(len(packets)):
            yield [np.frombuffer(packets[number], np.uint8)]


class PacketSource(IteratorSource):
    """Streams a file's packets as tagged bytes, `passes` times. With 0 passes it never ends."""

    # After buffers were emptied, the source cannot know which packets were lost. Sending them all
    # again is safe, because a receiver ignores those that it already has.
    begins_again_after_loss = True

    def __init__(self, packets: FilePackets, passes: int = 1) -> None:
        chunks = functools.partial(_arrays, packets, passes)
        super().__init__("file_packet_source", [np.uint8], chunks, "packet_len")


class file_packet_source(PacketSource):
    """Cuts a file into packets for the transmitter's byte input.

    The packets are those of `pmod3d tx`. Each one carries its offset in the file, and the file's
    length and checksum. Each run of the flowgraph begins with the first packet.

    Args:
        path: The file to send.
        packet_size: The number of the file's bytes in each packet, from 1 to 16352.
        repeat: Whether to send the file again and again. A receiver then fills its gaps from the
            later passes.

    Outputs:
        0 (byte): The packets. The first byte of each has a `packet_len` tag.

    >>> _ = Path("sent").write_text("hello")
    >>> top, sender, receiver = gr.top_block(), pmod3d.transmitter(), pmod3d.receiver()
    >>> top.connect(pmod3d.file_packet_source("sent"), sender)
    >>> for port in (0, 1):
    ...     top.connect((sender, port), (receiver, port))
    >>> top.msg_connect(receiver, "pdus", pmod3d.file_packet_sink("got"), "pdus")
    >>> top.run()
    >>> Path("got").read_text()
    'hello'
    """

    logs_errors = True

    def __init__(
        self, path: str | os.PathLike[str], packet_size: int = 1000, repeat: bool = False
    ) -> None:
        with contextlib.ExitStack() as stack:
            file = stack.enter_context(open_input(os.fspath(path)))
            packets = stack.enter_context(cut_file(file, packet_size))
            self._open_files = stack.pop_all()
        super().__init__(packets, passes=0 if repeat else 1)


class PacketSink(MessageSink):
    """Gives the PDUs on "pdus" to an assembler."""

    def __init__(self, assembler: FileAssembler) -> None:
        super().__init__("file_packet_sink", "pdus")
        self._assembler = assembler

    def take(self, message: object) -> None:
        if pmt.is_pair(message) and pmt.is_u8vector(pmt.cdr(message)):
            self._assembler.add(link.packet_of(message))
        else:
            self._log.error("message ignored: it is not a PDU of bytes")


def _close_quietly(assembler: FileAssembler) -> None:
    with contextlib.suppress(OSError):
        assembler.close()


class file_packet_sink(PacketSink):
    """Reassembles a file from the packets of `file_packet_source` or `pmod3d tx`.

    The block does not touch the output until the first packet arrives. It logs an error if the
    file's checksum is wrong, and a warning if bytes are missing when the flowgraph stops.

    Args:
        path: The file to write. If the new file is incomplete, a file that was there before is kept
            as NAME.earlier.EXT.
        max_size: The size of the largest file to accept, in bytes. A larger file is refused.

    Inputs:
        pdus (message): The received packets, from the receiver's output `pdus`.

    >>> pmod3d.file_packet_sink("got").complete()
    False
    """

    logs_errors = True

    def __init__(self, path: str | os.PathLike[str], max_size: int = DEFAULT_MAX_SIZE) -> None:
        if not os.fspath(path):
            raise InputError("path must name the file to write")
        check_outputs([os.fspath(path)])
        super().__init__(FileAssembler(os.fspath(path), max_size))
        # A pipe can be written only once, and stop() may be only a lock(). So unless the stream
        # ends by itself, an incomplete file goes to a pipe only when this block is destroyed.
        weakref.finalize(self, _close_quietly, self._assembler)

    def complete(self) -> bool:
        """Returns whether every byte has arrived and the file's checksum is correct."""
        return self._assembler.complete

    def missing(self) -> list[tuple[int, int]]:
        """Returns the missing byte ranges as (start, end) pairs, with the end excluded.

        The list is empty until the first packet arrives.
        """
        return self._assembler.missing()

    def take(self, message: object) -> None:
        had_every_byte = self._assembler.is_finished()
        super().take(message)
        if not had_every_byte and self._assembler.is_finished() and not self.complete():
            self._log.error(f"every byte arrived, but the file's checksum is wrong{self._kept()}")

    def _kept(self) -> str:
        name = self._assembler.earlier_file
        return f". The earlier file is kept as {name}" if name else ""

    def stop(self) -> bool:
        super().stop()
        file = self._assembler
        if self.finished() and not file.is_in_place:
            try:
                file.close()
            except OSError as error:
                self.fail(error)

        if file.refused_size is not None:
            self._log.error(f"a file of {file.refused_size} bytes was refused: see max_size")
        elif file.total is None:
            self._log.warn(
                f"no packet of a file has arrived, and {file.foreign_packets} other packets. "
                "Are the receiver's rates the sender's?"
            )
        elif not file.is_finished():
            self._log.warn(f"only {file.received} of {file.total} bytes have arrived{self._kept()}")
        return True
