"""A USRP's two channels as H and V."""

import numbers
from collections.abc import Sequence

from gnuradio import gr

from .._native import link
from .._native import radio as native
from ..blocks.companion import set_or_log
from ..blocks.streams import DEEP_BUFFER_ITEMS
from ..errors import InputError
from .frontend import CHANNELS, Frontend
from .settings import Gain, Settings
from .watchdog import Watchdog

# For each burst that it sends, gr-uhd copies the tags of all the samples that it is shown.
_SAMPLES_PER_CALL = 1 << 14
_MOST_WAITING_SAMPLES = 1 << 22
# What srsLTE has allowed a B210 to settle in.
LEAD_IN_SECONDS = 400e-6
_LONGEST_LEAD_IN_SECONDS = 0.05
_LEAD_SECONDS = (0.002, 1)


def _checked_seconds(name: str, value: float, least: float, most: float) -> float:
    if not (isinstance(value, numbers.Real) and least <= value <= most):
        raise InputError(f"the {name} must be {least:g} to {most:g} seconds, not {value!r}")
    return value


class _Usrp(gr.hier_block2):
    _transmits: bool
    _set_or_log = set_or_log

    def __init__(
        self,
        args: str,
        freq: float,
        sample_rate: float = 1e6,
        *,
        gain: Gain = None,
        antenna: str | Sequence[str] = "",
        subdev: str = "",
        clock_source: str = "",
        time_source: str = "",
        lo_offset: float = 0.0,
        symbol_rate: float | None = None,
        roll_off: float = link.default_roll_off,
    ) -> None:
        references = (clock_source, time_source)
        settings = Settings(
            args,
            freq,
            sample_rate,
            gain,
            antenna,
            subdev,
            *references,
            lo_offset,
            symbol_rate,
            roll_off,
        )
        self._frontend = Frontend(self._transmits, settings)
        both, none = gr.io_signature(2, 2, gr.sizeof_gr_complex), gr.io_signature(0, 0, 0)
        super().__init__(type(self).__name__, *((both, none) if self._transmits else (none, both)))
        self._wire()

    def _wire(self) -> None:
        raise NotImplementedError

    def sample_rate(self) -> float:
        """The rate that the radio reports."""
        return self._frontend.sample_rate

    def describe(self) -> str:
        """The model and its settings, in a line."""
        return self._frontend.describe()

    def set_freq(self, freq: float) -> None:
        """Tunes both channels at one instant, and waits for the lock."""
        self._frontend.set_freq(freq)

    def set_gain(self, gain: Gain) -> None:
        """In dB, or a share such as "60%"."""
        self._frontend.set_gain(gain)


class usrp_source(_Usrp):
    """Receives H and V, started together. An rx_time tag marks the first sample after a gap.

    `args` is a UHD address, such as "type=b200". Frequencies and rates are in Hz. `gain` is in dB
    or a share such as "60%", and like `antenna` is one value or one for H and one for V.
    `symbol_rate` and `roll_off` serve to check `lo_offset`. A setting that UHD would clip, or a
    rate over 10 ppm off, raises ValueError, and a missing radio or lock OSError.

    Both channels must be on one motherboard, and are tuned and started at one instant. Hardware AGC
    stays off, as it would change the ratio of H to V. Two blocks on one radio share its clock and
    time: on a B210, the second needs a rate that divides the master clock once the first is
    running. A stream that has been idle for a second is started again.

    >>> pmod3d.usrp_source("type=pmod3d_test", freq=2.45e9, gain=(30, 34)).sample_rate()
    1000000.0
    """

    _transmits = False

    def _wire(self) -> None:
        # gr-uhd times the start of two channels itself, and after a B210 has changed its clock.
        frontend = self._frontend
        radio = frontend.block
        watchdog = Watchdog(radio)

        def note_streaming(is_streaming: bool) -> None:
            frontend.note_streaming(is_streaming)
            watchdog.stop()
            # GNU Radio has made the buffers' size a maximum, which would shrink the next ones.
            radio.set_max_output_buffer(-1)

        self._counter = native.overflow_counter(self.sample_rate(), note_streaming, watchdog.start)
        self.connect(radio, self._counter)
        # Room for a quarter of a second, as far as memory allows, rides out a pause downstream.
        room = min(max(int(self.sample_rate() / 4), DEEP_BUFFER_ITEMS), _MOST_WAITING_SAMPLES)
        for channel in CHANNELS:
            radio.set_min_output_buffer(channel, room)
            self.connect((radio, channel), (self, channel))

    def sample_count(self) -> int:
        """How many samples the radio has delivered in this run."""
        return int(self._frontend.block.nitems_written(0))

    def overflows(self) -> int:
        """How many gaps the stream has had."""
        return int(self._counter.overflows())


class usrp_sink(_Usrp):
    """Transmits H and V, as a stream or as bursts that H marks with tx_sob and tx_eob tags.

    A burst with no tx_time of its own leaves `lead` after it came, or right after the one before.

    The other arguments are the source's. Bursts lie at least 100 samples and 0.1 ms apart. Each
    begins with `lead_in` seconds of silence, and ends with 32 samples of it, which empty the
    radio's filters.

    A stream that falls behind is booked anew. With a `lead` under 0.1 s it also takes
    samples at most 15 ms sooner than that. `lock()` cuts the burst under way. It warns once of
    samples beyond the full scale of 1.

    >>> pmod3d.usrp_sink("type=pmod3d_test", freq=2.45e9, gain="60%", lead=0.02).underflows()
    0
    """

    _transmits = True

    def __init__(
        self,
        args: str,
        freq: float,
        sample_rate: float = 1e6,
        *,
        gain: Gain = None,
        antenna: str | Sequence[str] = "",
        subdev: str = "",
        clock_source: str = "",
        time_source: str = "",
        lo_offset: float = 0.0,
        symbol_rate: float | None = None,
        lead_in: float = LEAD_IN_SECONDS,
        roll_off: float = link.default_roll_off,
        lead: float = native.usual_lead_seconds,
    ) -> None:
        self._lead_in = _checked_seconds("lead-in", lead_in, 0, _LONGEST_LEAD_IN_SECONDS)
        self._lead = _checked_seconds("lead", lead, *_LEAD_SECONDS)
        super().__init__(
            args,
            freq,
            sample_rate,
            gain=gain,
            antenna=antenna,
            subdev=subdev,
            clock_source=clock_source,
            time_source=time_source,
            lo_offset=lo_offset,
            symbol_rate=symbol_rate,
            roll_off=roll_off,
        )

    def _wire(self) -> None:
        frontend = self._frontend
        radio = frontend.block
        radio.set_max_noutput_items(_SAMPLES_PER_CALL)
        self._timer = native.burst_timer(
            frontend.sample_rate, frontend.now, frontend.note_streaming, self._lead_in, self._lead
        )
        self._events = native.transmit_events(self._timer)
        for channel in CHANNELS:
            self.connect((self, channel), (self._timer, channel), (radio, channel))
        self.msg_connect(radio, "async_msgs", self._events, "events")

    @property
    def error(self) -> Exception | None:
        """Why the block has ended the stream, if it has."""
        return OSError(self._timer.error()) if self._timer.error() else None

    def sample_count(self) -> int:
        """How many samples the radio has taken in this run, without the added silence."""
        return int(self._timer.signal_samples_in(self._frontend.block.nitems_read(0)))

    def clipped(self) -> int:
        """How many values of I or Q were beyond the radio's full scale."""
        return int(self._timer.clipped())

    def underflows(self) -> int:
        """How often the radio ran out of samples within a burst."""
        return self._events.count_of("underflow")

    def late_packets(self) -> int:
        """How many packets of samples the radio dropped because their time had passed."""
        return self._events.count_of("time_error")

    def sequence_errors(self) -> int:
        """How often packets of samples were lost between the computer and the radio."""
        return self._events.count_of("seq_error")
