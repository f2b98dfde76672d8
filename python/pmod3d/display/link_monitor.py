"""The block that charts a link's throughput, frame loss and SNR against time."""

import time
from typing import Any

import pmt

from ..blocks.message_sink import MessageSink
from ..errors import InputError
from .trends import TrendRecorder

_CRC_OK, _SNR_DB, _COUNT = map(pmt.intern, ("crc_ok", "snr_db", "count"))


class link_monitor(MessageSink):
    """Charts a link's throughput, frame loss and Es/N0 against time, in a Qt widget.

    The throughput counts the bits of the packets that passed their CRC. For a synchronizer's frames
    it counts symbols. The loss is the fraction of frames that failed. Both are averaged over a
    thirtieth of `seconds`.

    The block cannot see a frame whose header was lost, so an outage shows as a gap.

    Args:
        seconds: The time span of the charts, from 1 to a million seconds.
        title: The heading above the charts. An empty text shows none.

    Inputs:
        frames (message): The output `frames` of a `receiver` or a `synchronizer`.

    >>> top, monitor = gr.top_block(), pmod3d.link_monitor(seconds=10)
    >>> top.msg_connect(pmod3d.receiver(), "frames", monitor, "frames")
    """

    logs_errors = True

    def __init__(self, seconds: float = 30, title: str = "") -> None:
        if not 1 <= seconds <= 1e6:
            raise InputError(f"seconds must be from 1 to a million, not {seconds}")
        super().__init__("link_monitor", "frames")
        self._recorder = TrendRecorder(seconds)
        self._title = title
        self._panel: Any = None

    def take(self, message: object) -> None:
        is_frame = pmt.is_pdu(message) and pmt.is_u8vector(pmt.cdr(message))
        snr_db = pmt.dict_ref(pmt.car(message), _SNR_DB, pmt.PMT_NIL) if is_frame else pmt.PMT_NIL
        if not pmt.is_real(snr_db):
            self._log.error('message ignored: it is not from a port "frames"')
            return
        crc_ok = pmt.is_true(pmt.dict_ref(pmt.car(message), _CRC_OK, pmt.PMT_T))
        symbols = pmt.dict_ref(pmt.car(message), _COUNT, pmt.PMT_NIL)
        if pmt.is_uint64(symbols):
            self._recorder.unit, size = "symbol", pmt.to_uint64(symbols)
        else:
            self._recorder.unit, size = "bit", 8 * pmt.length(pmt.cdr(message))
        self._recorder.add(time.monotonic(), crc_ok, size, pmt.to_double(snr_db))

    def qwidget(self) -> Any:
        """Returns the PyQt widget, and creates it on the first call. A QApplication must exist."""
        if self._panel is None:
            from .trend_panel import TrendPanel

            recorder = self._recorder
            self._panel = TrendPanel(
                self._title, recorder.seconds, lambda: recorder.trends(time.monotonic())
            )
        return self._panel
