"""The display as a block. The stream only leaves data behind, and Qt's timer picks it up."""

import numbers
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr

from .._native import constellation, scheduler
from ..blocks.lifetime import KeptAlive
from ..errors import InputError
from .feed import DEFAULT_POINTS, Frame, FrameFeed
from .scene import Scene, Snapshot

_MAX_POINTS = 50_000
# H and V are copied in turns of this many: quick, yet few are mispaired if the probe is read
# while it is written.
_RUN = 16
_CRC_OK = pmt.intern("crc_ok")


def _as_dict(message: object) -> dict[str, Any]:
    try:
        return dict(pmt.to_python(message) or {})
    except (TypeError, ValueError):
        return {}


def _read_frame(message: object) -> Frame:
    return {**_as_dict(pmt.car(message)), "symbols": pmt.c32vector_elements(pmt.cdr(message))}


class _Inbox(KeptAlive, gr.basic_block):
    def __init__(self, points: int) -> None:
        super().__init__("sphere_inbox", in_sig=None, out_sig=None)
        self.frames = FrameFeed(points, _read_frame)
        self.figures = pmt.make_dict()
        for port, handler in [("symbols", self.keep_frame), ("figures", self.keep_figures)]:
            self.message_port_register_in(pmt.intern(port))
            self.set_msg_handler(pmt.intern(port), handler)

    def keep_frame(self, message: object) -> None:
        if not (pmt.is_pdu(message) and pmt.is_c32vector(pmt.cdr(message))):
            gr.logger(self.alias()).error('the port "symbols" takes the receiver\'s "symbols"')
            return
        self.frames.add(message, pmt.is_true(pmt.dict_ref(pmt.car(message), _CRC_OK, pmt.PMT_T)))

    def keep_figures(self, message: object) -> None:
        self.figures = message


class sphere_sink(gr.hier_block2):
    """Shows the newest `points` symbols on the Poincaré sphere and the phase plane.

    With a constellation `c` it takes H and V at one sample a symbol. Without one it takes the
    receiver's messages on the port "symbols". The port "figures" takes the error meter's.

    >>> top, sphere = gr.top_block(), pmod3d.sphere_sink(points=2000, title="Roof antenna")
    >>> top.msg_connect(pmod3d.receiver(), "symbols", sphere, "symbols")
    """

    def __init__(
        self, c: constellation | None = None, points: int = DEFAULT_POINTS, title: str = ""
    ) -> None:
        if not (c is None or isinstance(c, constellation)):
            raise InputError(f"c must be a pmod3d.constellation or None, not {c!r}")
        if not (isinstance(points, numbers.Integral) and 1 <= points <= _MAX_POINTS):
            raise InputError(f"points must be a whole number from 1 to {_MAX_POINTS}, not {points}")
        ports = 0 if c is None else 2
        inputs = gr.io_signature(ports, ports, gr.sizeof_gr_complex)
        super().__init__("sphere_sink", inputs, gr.io_signature(0, 0, 0))
        self._c: constellation | None = c
        self._points: int = points
        self._title: str = title
        self._panel: Any = None
        self._inbox: _Inbox = _Inbox(points)
        for port in ("symbols", "figures"):
            self.message_port_register_hier_in(port)
            self.msg_connect(self, port, self._inbox, port)
        if ports:
            self._tap_streams()

    def _tap_streams(self) -> None:
        """With C++ blocks only, so that the stream never waits for Python while it draws."""
        # GNU Radio warns of an item that does not fill whole pages of memory.
        length = max(1 << (2 * int(self._points) - 1).bit_length(), 2 * _RUN)
        runs = blocks.interleave(gr.sizeof_gr_complex, _RUN)
        vectors = blocks.stream_to_vector(gr.sizeof_gr_complex, length)
        runs.set_min_output_buffer(0, scheduler.wide_buffer_items)
        vectors.set_min_output_buffer(0, max(scheduler.wide_buffer_items // length, 4))
        self._probe: Any = blocks.probe_signal_vc(length)
        self.connect(self, runs, vectors, self._probe)
        self.connect((self, 1), (runs, 1))

    def qwidget(self) -> Any:
        """The PyQt widget. A QApplication must exist."""
        if self._panel is None:
            from .panel import Panel

            self._panel = Panel(self._title, self._snapshot)
        return self._panel

    def _snapshot(self) -> Snapshot:
        scene, figures = (
            self._inbox.frames.snapshot() if self._c is None else self._stream_snapshot(self._c)
        )
        return scene, {**figures, **_as_dict(self._inbox.figures)}

    def _stream_snapshot(self, c: constellation) -> Snapshot:
        runs = np.array(self._probe.level(), np.complex64).reshape(-1, 2, _RUN)
        symbols = runs.transpose(0, 2, 1).reshape(-1, 2)[-self._points :]
        return Scene.of(c, symbols), {"mode": c.mode(), "packing": c.packing()}
