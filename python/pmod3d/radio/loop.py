"""Runs a loopback test on one USRP, which transmits and receives at the same time."""

import contextlib
from collections.abc import Callable, Sequence
from typing import Any

from ..display.window import Window
from ..flowgraphs.reception import Reception
from ..flowgraphs.running import Fallible, Run
from .listener import RadioListener, report_on_radio
from .sender import RadioSender

# Once everything is sent, the test ends after this many seconds of samples without a new frame.
_PATIENCE_SECONDS = 0.5


class RadioLoop:
    """Runs a sender and a listener together.

    The sender starts only once the listener gets samples, so that the first frame is received.
    """

    def __init__(
        self, sender: RadioSender, listener: RadioListener, frames_heard: Callable[[], int]
    ) -> None:
        self.sender = sender
        self.listener = listener
        # Whether the listener had enough time to receive everything that was sent.
        self.has_run_to_end = False
        self._frames_heard = frames_heard
        self._sending: Run | None = None
        self._last_frames = 0
        self._quiet_from = 0

    def _is_over(self) -> bool:
        usrp, frames = self.listener.usrp, self._frames_heard()
        is_sending = self._sending is None or not self._sending.ends_within(0)
        if is_sending or frames != self._last_frames:
            self._last_frames = frames
            self._quiet_from = usrp.sample_count()
        quiet_seconds = (usrp.sample_count() - self._quiet_from) / usrp.sample_rate()
        self.has_run_to_end = quiet_seconds > _PATIENCE_SECONDS
        return self.has_run_to_end

    def run(
        self, on_tick: Callable[[], object], parts: Sequence[Fallible], window: Window | None = None
    ) -> None:
        """Runs the test, and then raises any error that the sender or one of `parts` recorded."""
        with contextlib.ExitStack() as running:

            def tick() -> None:
                if self._sending is None and self.listener.usrp.sample_count() > 0:
                    self._sending = running.enter_context(self.sender.start())
                on_tick()

            self.listener.run(self._is_over, tick, parts, window)
        self.sender.raise_errors()

    def problems(self) -> list[str]:
        return self.sender.problems() + self.listener.problems()

    def report(self, reception: Reception) -> dict[str, Any]:
        sent = self.sender.report()
        frames_sent = sent.pop("frames")
        report = report_on_radio(self.listener, reception)
        # If the run was stopped early, frames still in transit would wrongly count as lost.
        is_countable = self.has_run_to_end and frames_sent > 0
        return {
            **report,
            **sent,
            "problems": report["problems"] + self.sender.problems(),
            "frames_sent": frames_sent,
            "per": max(1 - report["frames_ok"] / frames_sent, 0) if is_countable else None,
            "ber": None,
        }
