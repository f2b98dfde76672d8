"""Receives from a USRP, and may record what it hears."""

import math
import time
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from gnuradio import gr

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
from ..radio.usrp import usrp_source
from ..recordings.formats import Samples
from .reception import Reception
from .running import NO_LIMIT, Fallible, Run, raise_first_error, run_live

_SILENT_RADIO_SECONDS = 5
# For what has passed the gate to reach the file and the recording.
_DRAIN_SECONDS = 2
_LOWEST_LEVEL = 1e-5
# Python cannot look at every sample of a fast radio. It takes a run of them this often.
_INSPECTED_SAMPLES = 1 << 18
_INSPECTION_SECONDS = 0.25
# Between the runs, every so many samples still show the level of the shortest burst.
_PEAK_STEP = 61


class _Gate(GuardedBlock):
    """Ends the stream in one place, so that the recording holds exactly what was received.

    Unless it `passes_samples`, it only watches beside the receiver, which saves a copy. The stream
    then ends wherever the radio has got to.
    """

    def __init__(self, usrp: usrp_source, sample_limit: int, passes_samples: bool) -> None:
        super().__init__("gate", DUAL, DUAL if passes_samples else None)
        self._usrp = usrp
        self._inspected_until = 0
        self._next_inspection = 0.0
        self.inspect: Callable[[Samples, Samples], object] = lambda h, v: None
        self.sample_limit = sample_limit
        self.peaks = np.zeros(2)
        self.heard_at = time.monotonic()
        widen_buffers(self, items=DEEP_BUFFER_ITEMS)

    def transfer(self, inputs: Ports, outputs: Ports) -> int:
        count = min(len(inputs[0]), self.sample_limit - self.count)
        if count <= 0:
            return WORK_DONE
        h, v = (samples[:count] for samples in inputs)
        for output, samples in zip(outputs, (h, v), strict=False):
            output[:count] = samples
        if self.count >= self._inspected_until and time.monotonic() >= self._next_inspection:
            self._inspected_until = self.count + _INSPECTED_SAMPLES
            self._next_inspection = time.monotonic() + _INSPECTION_SECONDS
        if self.count < self._inspected_until:
            self.inspect(h, v)
        else:
            h, v = h[::_PEAK_STEP].copy(), v[::_PEAK_STEP].copy()
        peaks = [np.abs(samples.view(np.float32)).max() for samples in (h, v)]
        self.peaks = np.fmax(self.peaks, peaks)
        self.heard_at = time.monotonic()
        # Behind a full output, more may wait than this call was shown.
        let_items_gather(self._usrp.sample_count() - self.count if outputs else count)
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
        needs_exact_end = recorder is not None or sample_limit < NO_LIMIT
        self._gate = _Gate(usrp, sample_limit, passes_samples=needs_exact_end)
        self._parts: list[Fallible] = [self._gate]
        self._was_starved = False
        connect_dual(top, usrp, self._gate)
        connect_dual(top, self._gate if needs_exact_end else usrp, sink)
        if recorder is not None:
            connect_dual(top, self._gate, recorder)
            self._parts.append(recorder)

    def show_samples_to(self, inspect: Callable[[Samples, Samples], object]) -> None:
        self._gate.inspect = inspect

    def take_peak_levels(self) -> list[float]:
        """Of H and V in dBFS, since the last call."""
        peaks = self._gate.peaks
        self._gate.peaks = np.zeros(2)
        return [20 * math.log10(max(peak, _LOWEST_LEVEL)) for peak in peaks]

    def _is_starved(self) -> bool:
        """gr-uhd waits for ever on a radio that was unplugged. A slow disk leaves samples."""
        waiting = self.usrp.sample_count() > self._gate.count
        return not waiting and time.monotonic() - self._gate.heard_at > _SILENT_RADIO_SECONDS

    def _drain(self, run: Run) -> None:
        self._was_starved = self._is_starved()
        self._gate.sample_limit = 0
        if not self._was_starved:
            run.ends_within(_DRAIN_SECONDS)

    def run(
        self,
        has_enough: Callable[[], bool],
        on_tick: Callable[[], object],
        parts: Sequence[Fallible],
        window: Window | None = None,
    ) -> None:
        """Raises what the `parts` met."""
        every = [*self._parts, *parts]

        def is_done() -> bool:
            failed = any(part.error is not None for part in every)
            return failed or has_enough() or self._is_starved()

        run_live(self._top, is_done, on_tick, window, before_stop=self._drain)
        raise_first_error(every)

    def problems(self) -> list[str]:
        silent = "the radio stopped sending samples: check its cable and power"
        return [silent] if self._was_starved else []


def receive_file(
    listener: RadioListener,
    reception: Reception,
    until_whole: bool,
    on_tick: Callable[[], object],
    window: Window | None,
) -> dict[str, Any]:
    """Returns the report."""

    def has_enough() -> bool:
        return until_whole and reception.assembler.has_every_byte()

    listener.show_samples_to(reception.inspect)
    try:
        listener.run(has_enough, on_tick, [reception], window)
    finally:
        reception.finish()
    report = reception.report()
    return {
        **report,
        "problems": report["problems"] + listener.problems(),
        "overflows": listener.usrp.overflows(),
        "sample_rate": listener.usrp.sample_rate(),
    }
