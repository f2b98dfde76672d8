"""Receives from a USRP, and may record what it hears."""

import math
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from ..blocks.sigmf_blocks import sigmf_sink
from ..blocks.streams import DUAL, WORK_DONE, GuardedBlock, Ports, connect_dual, widen_buffers
from ..display.window import Window
from ..radio.usrp import usrp_source
from .reception import Reception
from .running import Fallible, Run, raise_first_error, run_live

_SILENT_RADIO_SECONDS = 5
# For what has passed the gate to reach the file and the recording.
_DRAIN_SECONDS = 2
_LOWEST_LEVEL = 1e-5


class _Gate(GuardedBlock):
    """Ends the stream in one place, so that the recording holds exactly what was received."""

    def __init__(self, reception: Reception, sample_limit: int) -> None:
        super().__init__("gate", DUAL, DUAL)
        self._reception = reception
        self.sample_limit = sample_limit
        self.peaks = np.zeros(2)
        self.heard_at = time.monotonic()
        widen_buffers(self)

    def transfer(self, inputs: Ports, outputs: Ports) -> int:
        count = min(len(inputs[0]), self.sample_limit - self.count)
        if count <= 0:
            return WORK_DONE
        h, v = (samples[:count] for samples in inputs)
        outputs[0][:count] = h
        outputs[1][:count] = v
        self._reception.inspect(h, v)
        peaks = [np.abs(samples.view(np.float32)).max() for samples in (h, v)]
        self.peaks = np.fmax(self.peaks, peaks)
        self.heard_at = time.monotonic()
        return count


class RadioListener:
    def __init__(
        self,
        usrp: usrp_source,
        reception: Reception,
        recorder: sigmf_sink | None,
        sample_limit: int,
    ) -> None:
        self.usrp = usrp
        self.reception = reception
        self._gate = _Gate(reception, sample_limit)
        self._parts: list[Fallible] = [self._gate, reception]
        connect_dual(reception.top, usrp, self._gate, reception.receiver)
        if recorder is not None:
            connect_dual(reception.top, self._gate, recorder)
            self._parts.append(recorder)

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
        self._gate.sample_limit = 0
        if not self._is_starved():
            run.ends_within(_DRAIN_SECONDS)

    def run(
        self, until_whole: bool, on_tick: Callable[[], object], window: Window | None
    ) -> dict[str, Any]:
        """Returns the report."""

        def is_done() -> bool:
            if until_whole and self.reception.assembler.has_every_byte():
                return True
            return self._is_starved() or any(part.error is not None for part in self._parts)

        try:
            run_live(self.reception.top, is_done, on_tick, window, before_stop=self._drain)
        finally:
            self.reception.finish()
        raise_first_error(self._parts)

        report = self.reception.report()
        if self._is_starved():
            report["problems"].append(
                "the radio stopped sending samples: check its cable and power"
            )
        return {
            **report,
            "overflows": self.usrp.overflows(),
            "sample_rate": self.usrp.sample_rate(),
        }
