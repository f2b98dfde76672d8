"""Restarts a USRP's receive stream if it has gone idle.

After an overflow on two channels, UHD restarts the stream with a command timed a few milliseconds
ahead. If that command arrives late, the radio stays idle for ever, and gr-uhd only logs the error.
"""

import contextlib
import threading

from gnuradio import gr, uhd

from .._native import scheduler

# How long to wait for samples. The first wait is longer, as a radio may wait for its next PPS.
_IDLE_SECONDS, _FIRST_SECONDS = 0.75, 2.0
_LOOK_SECONDS = 0.25
_RESTART_LEAD_SECONDS = 0.1


class Watchdog:
    def __init__(self, radio: uhd.usrp_source) -> None:
        self._radio = radio
        self._stopped = threading.Event()
        # This lock keeps a restart command from reaching the radio after the flowgraph has stopped.
        self._commanding = threading.Lock()

    def start(self) -> None:
        """Starts watching. Call it after gr-uhd's block has started and so has a stream."""
        self.stop()
        self._stopped = threading.Event()
        threading.Thread(target=self._watch, args=[self._stopped], daemon=True).start()

    def stop(self) -> None:
        with self._commanding:
            self._stopped.set()

    def _watch(self, stopped: threading.Event) -> None:
        count, due, has_warned = 0, scheduler.live_seconds() + _FIRST_SECONDS, False
        while not stopped.wait(_LOOK_SECONDS):
            before, count = count, self._radio.nitems_written(0)
            if count != before or not scheduler.has_room(self._radio):
                due = scheduler.live_seconds() + _IDLE_SECONDS
            elif scheduler.live_seconds() > due:
                if not has_warned:
                    gr.logger("usrp_source").warn(
                        "the radio's stream is idle, and is started again"
                    )
                due, has_warned = scheduler.live_seconds() + _FIRST_SECONDS, True
                # If the radio does not answer, the restart is tried again at the next deadline.
                with self._commanding, contextlib.suppress(RuntimeError):
                    if not stopped.is_set():
                        self._restart()

    def _restart(self) -> None:
        self._radio.issue_stream_cmd(uhd.stream_cmd_t(uhd.STREAM_MODE_STOP_CONTINUOUS))
        start = uhd.stream_cmd_t(uhd.STREAM_MODE_START_CONTINUOUS)
        start.stream_now = False
        now = self._radio.get_time_now().get_real_secs()
        start.time_spec = uhd.time_spec(now + _RESTART_LEAD_SECONDS)
        self._radio.issue_stream_cmd(start)
