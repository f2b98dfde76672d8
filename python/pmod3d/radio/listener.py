"""Runs a flowgraph that receives from a USRP, and optionally records the samples."""

import math
from collections.abc import Callable, Sequence
from typing import Any

from gnuradio import gr

from .._native import radio, scheduler
from ..blocks.sigmf_blocks import sigmf_sink
from ..blocks.streams import (
    DEEP_BUFFER_ITEMS,
    DUAL,
    WORK_DONE,
    GuardedBlock,
    Ports,
    connect_dual,
    let_items_gather,
    widen_buffers,
)
from ..display.window import Window
from ..flowgraphs.reception import Reception
from ..flowgraphs.running import NO_LIMIT, Fallible, Run, raise_first_error, run_live
from .usrp import usrp_source

_SILENT_RADIO_SECONDS = 5
# How long to wait for the samples that have passed the gate to reach the output and the recording.
_DRAIN_SECONDS = 2
_LOWEST_LEVEL = 1e-5


class _Gate(GuardedBlock):
    """Ends the stream at one sample for all readers, so the recording matches the reception."""

    def __init__(self, usrp: usrp_source, sample_limit: int) -> None:
        super().__init__("gate", DUAL, DUAL)
        self._usrp = usrp
        self.sample_limit = sample_limit
        widen_buffers(self, items=DEEP_BUFFER_ITEMS)

    def transfer(self, inputs: Ports, outputs: Ports) -> int:
        count = min(len(inputs[0]), self.sample_limit - self.count)
        if count <= 0:
            return WORK_DONE
        for output, samples in zip(outputs, inputs, strict=True):
            output[:count] = samples[:count]
        # The backlog comes from the radio's count. If the output buffer is nearly full, more
        # samples may be waiting than this call was given.
        let_items_gather(self._usrp.sample_count() - self.count)
        return count


class RadioListener:
    """Connects the USRP to `sink` and to the optional `recorder`, in the flowgraph `top`."""

    def __init__(
        self,
        top: gr.top_block,
        usrp: usrp_source,
        sink: gr.basic_block,
        recorder: sigmf_sink | None,
        sample_limit: int,
    ) -> None:
        self.usrp = usrp
        self._top = top
        self._probe = radio.sample_probe()
        self._heard_count = 0
        # When samples last arrived. Timing begins only once the stream runs, because opening it may
        # take seconds.
        self._heard_at: float | None = None
        self._was_starved = False
        # The gate copies every sample, so it is left out unless the stream needs an exact end.
        needs_exact_end = recorder is not None or sample_limit < NO_LIMIT
        self._gate = _Gate(usrp, sample_limit) if needs_exact_end else None
        self._parts: list[Fallible] = [part for part in (self._gate, recorder) if part is not None]
        if self._gate is not None:
            connect_dual(top, usrp, self._gate)
        for reader in (sink, self._probe, recorder):
            if reader is not None:
                connect_dual(top, self._gate or usrp, reader)

    def status(self, frames: str) -> str:
        """Returns the status line. The levels in it are the peaks since the previous call."""
        h, v = (20 * math.log10(max(peak, _LOWEST_LEVEL)) for peak in self._probe.take_peaks())
        return f"H {h:.0f} V {v:.0f} dBFS, {frames}, {self.usrp.overflows()} overflows"

    def _is_starved(self) -> bool:
        """Whether the radio has stopped delivering samples, as when it is unplugged.

        gr-uhd would wait for such a radio for ever. If samples are waiting in the buffer, the stall
        is downstream, as with a slow disk, and the radio is not at fault.
        """
        if self._heard_at is None or self._probe.count() != self._heard_count:
            self._heard_count = self._probe.count()
            self._heard_at = scheduler.live_seconds()
        waiting = self.usrp.sample_count() > self._heard_count
        return not waiting and scheduler.live_seconds() - self._heard_at > _SILENT_RADIO_SECONDS

    def _drain(self, run: Run) -> None:
        self._was_starved = self._is_starved()
        if self._gate is not None:
            self._gate.sample_limit = 0
        else:
            self._probe.finish()
        if not self._was_starved:
            run.ends_within(_DRAIN_SECONDS)

    def run(
        self,
        has_enough: Callable[[], bool],
        on_tick: Callable[[], object],
        parts: Sequence[Fallible],
        window: Window | None = None,
        before_stop: Callable[[Run], object] | None = None,
    ) -> None:
        """Runs the flowgraph, and then raises the first error that one of its parts recorded."""
        every = [*self._parts, *parts]

        def is_done() -> bool:
            failed = any(part.error is not None for part in every)
            return failed or has_enough() or self._is_starved()

        run_live(self._top, is_done, on_tick, window, before_stop or self._drain)
        raise_first_error(every)

    def problems(self) -> list[str]:
        silent = "the radio stopped sending samples: check its cable and power"
        return [silent] if self._was_starved else []


class FileStatus:
    def __init__(self, listener: RadioListener, reception: Reception) -> None:
        self._listener = listener
        self._reception = reception
        self._frames_shown = 0

    def __call__(self) -> str:
        reception = self._reception
        totals = reception.frames.most_significant()
        is_fresh = totals.count != self._frames_shown
        self._frames_shown = totals.count
        newest = (
            "{mode} SNR {snr_db:.1f} dB".format(**totals.latest) if is_fresh else "no good frames"
        )
        so_far = reception.receiver.counts()
        counts = "{frames_ok} good {frames_failed} bad".format(**so_far)
        if so_far["frames_skipped"]:
            counts += " {frames_skipped} skipped".format(**so_far)
        parts = (self._listener.status(f"{newest}, {counts}"), reception.output.progress())
        return ", ".join(filter(None, parts))


def receive_file(
    listener: RadioListener,
    reception: Reception,
    until_whole: bool,
    on_tick: Callable[[], object],
    window: Window | None,
) -> dict[str, Any]:
    """Runs a reception on the radio, and returns its report."""

    def has_enough() -> bool:
        return until_whole and reception.output.is_finished()

    try:
        listener.run(has_enough, on_tick, [reception], window)
    finally:
        reception.finish()
    return report_on_radio(listener, reception)


def report_on_radio(listener: RadioListener, reception: Reception) -> dict[str, Any]:
    report = reception.report()
    return {
        **report,
        "problems": report["problems"] + listener.problems(),
        "overflows": listener.usrp.overflows(),
        "sample_rate": listener.usrp.sample_rate(),
    }
