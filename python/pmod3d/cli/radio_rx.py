"""`pmod3d rx --uhd`."""

import argparse
import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np
from gnuradio import gr

from ..blocks.sigmf_blocks import sigmf_sink
from ..blocks.streams import DUAL, CallbackSink, connect_dual
from ..display.window import Window
from ..files import check_outputs
from ..radio.usrp import usrp_source
from ..recordings.formats import Samples
from ..recordings.metadata import DATA, META
from ..recordings.writer import output_files
from ..transfer.reception import Reception
from . import link_options, radio_options
from .live import run_live

_SILENT_RADIO_SECONDS = 5


class _Listener(CallbackSink):
    """Records and receives in one block, so that the recording holds all that was received."""

    def __init__(self, reception: Reception, recorder: sigmf_sink | None, limit: int) -> None:
        super().__init__("receiver", DUAL, self._hear)
        self._reception, self._recorder, self._limit = reception, recorder, limit
        self._peaks = np.zeros(2)
        self._shown: object = None
        self._heard_at = time.monotonic()

    def _hear(self, h: Samples, v: Samples) -> None:
        h, v = (samples[: max(self._limit - self.count, 0)] for samples in (h, v))
        if self._recorder is not None:
            self._recorder.transfer([h, v])
        self._reception.process(h, v)
        peaks = [np.abs(samples.view(np.float32)).max(initial=0) for samples in (h, v)]
        self._peaks = np.fmax(self._peaks, peaks)
        self._heard_at = time.monotonic()

    def reached_limit(self) -> bool:
        return self.count >= self._limit

    def starved(self, usrp: usrp_source) -> bool:
        """gr-uhd waits for ever on a radio that was unplugged. A slow disk leaves samples."""
        waiting = usrp._frontend.block.nitems_written(0) > self.count
        return not waiting and time.monotonic() - self._heard_at > _SILENT_RADIO_SECONDS

    def status(self, usrp: usrp_source) -> str:
        peaks, self._peaks = self._peaks, np.zeros(2)
        levels = [20 * math.log10(max(peak, 1e-5)) for peak in peaks]
        counts, file = self._reception.receiver.counts(), self._reception.assembler
        parts = ["H {:.0f} V {:.0f} dBFS".format(*levels)]
        latest = self._reception.latest
        fresh, self._shown = bool(latest) and latest is not self._shown, latest
        parts.append("{mode} SNR {snr_db:.1f} dB".format(**latest) if fresh else "no good frames")
        parts.append(f"{counts['frames_ok']} good {counts['frames_failed']} bad")
        parts.append(f"{usrp.overflows()} overflows")
        if file.total:
            parts.append(f"file {100 * file.received // file.total}%")
        return ", ".join(parts)


def receive(
    args: argparse.Namespace,
    make_reception: Callable[[float, float], Reception],
    make_window: Callable[[], Window | None],
) -> dict[str, Any]:
    """Returns the report."""
    symbol_rate, sample_rate = link_options.chosen_rates(args)
    recorder, recorded = None, []
    if args.record is not None:
        if not args.record.endswith((META, DATA)):
            raise ValueError(f"--record takes NAME{META}, not {args.record!r}")
        recorder = sigmf_sink(args.record, sample_rate, args.freq, symbol_rate)
        recorded = output_files([args.record])
    check_outputs([args.output, args.report, *recorded])
    reception = make_reception(symbol_rate, sample_rate)
    usrp = radio_options.open_radio(usrp_source, args, sample_rate)
    window, top = make_window(), gr.top_block()
    listener = _Listener(reception, recorder, radio_options.sample_limit(args, sample_rate))
    connect_dual(top, usrp, listener)
    wants_only_the_file = args.output is not None and window is None

    def is_done() -> bool:
        whole = wants_only_the_file and reception.assembler.has_every_byte()
        return whole or listener.reached_limit() or listener.starved(usrp)

    try:
        run_live(top, is_done, lambda: listener.status(usrp), window)
    finally:
        reception.finish()
    if listener.error is not None:
        raise listener.error
    report = {
        **reception.report(),
        "overflows": usrp.overflows(),
        "sample_rate": usrp.sample_rate(),
    }
    if listener.starved(usrp):
        report["problems"].append("the radio stopped sending samples: check its cable and power")
    return report
