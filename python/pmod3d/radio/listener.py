"""Receives from a USRP, and may record what it hears."""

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
# For what has passed the gate to reach the file and the recording.
_DRAIN_SECONDS = 2
_LOWEST_LEVEL = 1e-5


class _Gate(GuardedBlock):
    """Ends the stream in one place, so that the recording holds exactly what was received."""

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
        # Behind a full output, more may wait than this call was shown.
        let_items_gather(self._usrp.sample_count() - self.count)
        return count


class RadioListener:
    """Connects the radio to `sink`, and to the recorder, in `top`."""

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
        # The silence is timed from the start of the stream, which may take seconds to open.
        self._heard_at: float | None = None
        self._was_starved = False
        # Where the stream may end anywhere, a copy is saved.
        needs_exact_end = recorder is not None or sample_limit < NO_LIMIT
        self._gate = _Gate(usrp, sample_limit) if needs_exact_end else None
        self._parts: list[Fallible] = [part for part in (self._gate, recorder) if part is not None]
        if self._gate is not None:
            connect_dual(top, usrp, self._gate)
        for reader in (sink, self._probe, recorder):
            if reader is not None:
                connect_dual(top, self._gate or usrp, reader)

    def status(self, frames: str) -> str:
        """Its levels are the peaks since the last call."""
        h, v = (20 * math.log10(max(peak, _LOWEST_LEVEL)) for peak in self._probe.take_peaks())
        return f"H {h:.0f} V {v:.0f} dBFS, {frames}, {self.usrp.overflows()} overflows"

    def _is_starved(self) -> bool:
        """gr-uhd waits for ever on a radio that was unplugged. A slow disk leaves samples."""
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
        """Raises what the `parts` met."""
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
    """Returns the report."""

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
