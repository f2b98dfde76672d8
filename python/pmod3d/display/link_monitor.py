"""The link against time, as a block."""

import time
from typing import Any

import pmt

from ..blocks.message_sink import MessageSink
from ..errors import InputError
from .trends import TrendRecorder

_CRC_OK, _SNR_DB, _COUNT = map(pmt.intern, ("crc_ok", "snr_db", "count"))


class link_monitor(MessageSink):
    """Charts the throughput, the recent loss and the SNR of a receiver's "frames".

    The first two are averaged over `seconds` / 30. It cannot see a frame whose header was lost, so
    an outage shows as a gap. For a synchronizer's "frames", the throughput is in symbols.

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
        """The PyQt widget. A QApplication must exist."""
        if self._panel is None:
            from .trend_panel import TrendPanel

            recorder = self._recorder
            self._panel = TrendPanel(
                self._title, recorder.seconds, lambda: recorder.trends(time.monotonic())
            )
        return self._panel
