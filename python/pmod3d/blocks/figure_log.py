"""Writes the metrics of every received frame as a row of CSV."""

import csv
import io
import os
import time
from collections.abc import Mapping, Sequence
from typing import Any, TextIO

import pmt

from .._native import link
from ..channel_trace import MATRIX_COLUMNS
from ..errors import InputError
from ..io.files import check_outputs, naming_errors
from ..io.spreadsheets import as_cell
from .message_sink import MessageSink

FORMAT, VERSION = "pmod3d-frames", 1
_METRICS = [
    *("scheme", "mode", "packing", "code_rate", "crc_ok"),
    *("snr_db", "cfo_hz", "clock_ppm", "xpd_db", "pdl_db", "spread_db", "evm"),
]


class FrameTable:
    """Writes a CSV row for each frame, with `more_columns` after the standard columns."""

    def __init__(self, path: str, sample_rate: float, more_columns: Sequence[str]) -> None:
        self._path = path
        self._sample_rate = sample_rate
        self._columns = ["time_s", "position", *_METRICS, *MATRIX_COLUMNS, *more_columns]
        self._columns += ["format", "version"]
        self._file: TextIO | None = None

    def header(self) -> str:
        return ",".join(self._columns) + "\n"

    def add(self, metrics: Mapping[str, Any], more: Mapping[str, object]) -> None:
        """Writes one row. The first row opens the file, and an existing file is appended to."""
        parts = [part for entry in metrics["channel"] for part in (entry.real, entry.imag)]
        cells = {name: as_cell(metrics.get(name)) for name in _METRICS}
        cells |= dict(zip(MATRIX_COLUMNS, map(as_cell, parts), strict=True))
        cells |= {
            "time_s": f"{metrics['position'] / self._sample_rate:.6f}",
            "position": int(metrics["position"]),
            "crc_ok": int(metrics["crc_ok"]),
            "format": FORMAT,
            "version": VERSION,
            **more,
        }
        row = io.StringIO()
        csv.writer(row, lineterminator="\n").writerow(cells.get(name) for name in self._columns)
        with naming_errors(self._path):
            if self._file is None:
                # Line buffering lets users watch the file, and keeps the rows after a crash.
                self._file = open(self._path, "a", buffering=1, encoding="utf-8")  # noqa: SIM115
                if not (self._file.seekable() and self._file.tell()):
                    self._file.write(self.header())
            self._file.write(row.getvalue())

    def close(self) -> None:
        file, self._file = self._file, None
        if file is not None:
            with naming_errors(self._path):
                file.close()


class figure_log(MessageSink):
    """Logs the metrics of each received frame to a CSV file.

    The first columns are those of a measurement's frames.csv:

    - `time_s` and `position`: Where the frame lies in the input, in seconds and in samples.
    - `scheme`, `mode`, `packing` and `code_rate`: The MODCOD. These cells are empty for a
      synchronizer's frames, which have none.
    - `crc_ok`, `snr_db`, `cfo_hz`, `clock_ppm`, `xpd_db`, `pdl_db`, `spread_db` and `evm`: The
      metrics that `arrays.Frame` describes.
    - `hh_re`, `hh_im` and so on to `vv_im`: The channel matrix.

    They are followed by `bytes` (the packet's length, which includes a file packet's header),
    `unix_time` (when the row was written), and the `format` and `version` of the log itself.

    Args:
        path: The CSV file to write. An earlier log is appended to. Any other file that holds data
            is refused, and left unchanged.
        sample_rate: The receiver's sample rate in Hz, which converts `position` to `time_s`.

    Inputs:
        frames (message): The output `frames` of a `receiver` or a `synchronizer`.

    >>> top, receiver = gr.top_block(), pmod3d.receiver()
    >>> for port, samples in enumerate(pmod3d.arrays.transmit([b"hello"]).T):
    ...     top.connect(blocks.vector_source_c(samples), (receiver, port))
    >>> top.msg_connect(receiver, "frames", pmod3d.figure_log("frames.csv"), "frames")
    >>> top.run()
    >>> Path("frames.csv").read_text().count("4x8")
    1
    """

    logs_errors = True

    def __init__(self, path: str | os.PathLike[str], sample_rate: float = 1e6) -> None:
        path = os.fspath(path)
        if path in ("", "-"):
            raise InputError("the log's path must name the file to write")
        if not sample_rate > 0:
            raise InputError(f"sample_rate must be above 0, not {sample_rate}")
        check_outputs([path])
        self._table = FrameTable(path, sample_rate, ["bytes", "unix_time"])
        if os.path.isfile(path) and os.path.getsize(path):
            header = self._table.header().encode()
            with open(path, "rb") as file:
                if file.read(len(header)) != header:
                    raise InputError(f"{path} is not a log of figures, and is left as it is")
        super().__init__("figure_log", "frames")

    def take(self, message: object) -> None:
        if not (pmt.is_pdu(message) and pmt.dict_has_key(pmt.car(message), pmt.intern("evm"))):
            self._log.error('message ignored: it is not from a port "frames"')
            return
        more = {"bytes": pmt.length(pmt.cdr(message)), "unix_time": f"{time.time():.3f}"}
        self._table.add(link.read_metrics(message), more)

    def stop(self) -> bool:
        super().stop()
        try:
            self._table.close()
        except OSError as error:
            self.fail(error)
        return True
