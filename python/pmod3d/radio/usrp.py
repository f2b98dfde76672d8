"""The USRP source and sink blocks, which use two channels of one radio as H and V."""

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

# For each burst, gr-uhd copies the tags of all the samples in its work call. Limiting the samples
# per call limits that cost.
_SAMPLES_PER_CALL = 1 << 14
_MOST_WAITING_SAMPLES = 1 << 22
# This is the settling time that srsLTE has used for a B210.
LEAD_IN_SECONDS = 400e-6
_LONGEST_LEAD_IN_SECONDS = 0.05
_LEAD_SECONDS = (0.002, 1)


def _checked_seconds(name: str, value: float, least: float, most: float) -> float:
    if not (isinstance(value, numbers.Real) and least <= value <= most):
        raise InputError(f"the {name} must be {least:g} to {most:g} seconds, not {value!r}")
    return value


class _Usrp(gr.hier_block2):
    """The settings and the methods that the source and the sink share."""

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
        """Returns the sample rate that the radio reports, in Hz."""
        return self._frontend.sample_rate

    def describe(self) -> str:
        """Returns one line of text with the radio's model, frequency, rate, gains and ports."""
        return self._frontend.describe()

    def set_freq(self, freq: float) -> None:
        """Tunes both channels to `freq` in Hz at the same instant, and waits for the LO to lock."""
        self._frontend.set_freq(freq)

    def set_gain(self, gain: Gain) -> None:
        """Sets the gain in dB, or as a percentage of the range such as "60%".

        Give one value for both channels, or a pair for H and V.
        """
        self._frontend.set_gain(gain)


class usrp_source(_Usrp):
    """Receives H and V on two coherent channels of one USRP.

    Both channels must be on one motherboard. They are tuned and started at the same instant.
    Hardware AGC stays off, because it would change the ratio of H to V. If the stream has been idle
    for a second, the block restarts it.

    A setting that UHD would silently clip raises ValueError. A missing radio, or an oscillator that
    does not lock, raises OSError.

    Two blocks on one radio share its clock and its time. On a B210, once the first block is
    running, the second needs a sample rate that divides the master clock.

    Args:
        args: The UHD device address, such as "type=b200".
        freq: The centre frequency in Hz.
        sample_rate: The sample rate in Hz. The radio must reach it within 10 ppm.
        gain: The receive gain in dB, or a percentage of the range such as "60%". Give one value for
            both channels, or a pair for H and V. None is the middle of the range.
        antenna: The name of the antenna port: one for both channels, or a pair for H and V. An
            empty name keeps the radio's current port.
        subdev: The UHD subdevice specification of the two channels, such as "A:A A:B". If it is
            empty, the block chooses by the model for a B210, X300, X310, N300, N310, N320 or X410,
            and keeps UHD's choice for other models.
        clock_source: The source of the 10 MHz reference, such as "external" or "gpsdo". An empty
            name keeps the radio's current source.
        time_source: The source of the PPS time reference, such as "external" or "gpsdo". An empty
            name keeps the radio's current source.
        lo_offset: The offset of the local oscillator from `freq` in Hz, which moves the LO leakage
            away from the signal. With 0, UHD chooses.
        symbol_rate: The symbol rate in Hz. It serves only to check that the signal, shifted by
            `lo_offset`, fits in the band of the master clock. With None, the check assumes half the
            sample rate, and only warns.
        roll_off: The pulse's roll-off factor, from 0.05 to 0.35. It serves only for the check of
            `lo_offset`.

    Outputs:
        0, 1 (complex): The samples of H and V. An `rx_time` tag marks the first sample after a gap,
            such as an overflow.

    >>> pmod3d.usrp_source("type=pmod3d_test", freq=2.45e9, gain=(30, 34)).sample_rate()
    1000000.0
    """

    _transmits = False

    def _wire(self) -> None:
        # gr-uhd itself gives both channels a common start time, and does so after a B210 has
        # changed its master clock.
        frontend = self._frontend
        radio = frontend.block
        watchdog = Watchdog(radio)

        def note_streaming(is_streaming: bool) -> None:
            frontend.note_streaming(is_streaming)
            watchdog.stop()
            # GNU Radio has stored the current buffer size as the block's maximum. That would shrink
            # the buffers that it allocates next, so the maximum is cleared.
            radio.set_max_output_buffer(-1)

        self._counter = native.overflow_counter(self.sample_rate(), note_streaming, watchdog.start)
        self.connect(radio, self._counter)
        # The buffers hold a quarter of a second, within a memory limit, to ride out a pause
        # downstream.
        room = min(max(int(self.sample_rate() / 4), DEEP_BUFFER_ITEMS), _MOST_WAITING_SAMPLES)
        for channel in CHANNELS:
            radio.set_min_output_buffer(channel, room)
            self.connect((radio, channel), (self, channel))

    def sample_count(self) -> int:
        """Returns the number of samples that the radio has delivered in this run."""
        return int(self._frontend.block.nitems_written(0))

    def overflows(self) -> int:
        """Returns the number of gaps in the stream, such as overflows cause."""
        return int(self._counter.overflows())


class usrp_sink(_Usrp):
    """Transmits H and V on two coherent channels of one USRP.

    The input is a continuous stream, or bursts that are marked by `tx_sob` and `tx_eob` tags on H.
    A burst with a `tx_time` tag is sent at that time. Any other burst is sent `lead` seconds after
    it arrives, or directly after the previous burst. The gap before it is then at least 100 samples
    and at least 0.1 ms. Each burst begins with `lead_in` seconds of silence. It ends with 32
    samples of silence, which flush the radio's filters.

    A stream that falls behind the radio's clock is given a new start time. `lock()` cuts off the
    burst that is being sent. The block warns once if I or Q exceeds the full scale of 1.

    Both channels must be on one motherboard. A setting that UHD would silently clip raises
    ValueError. A missing radio, or an oscillator that does not lock, raises OSError.

    Args:
        args: The UHD device address, such as "type=b200".
        freq: The centre frequency in Hz.
        sample_rate: The sample rate in Hz. The radio must reach it within 10 ppm.
        gain: The transmit gain in dB, or a percentage of the range such as "60%". Give one value
            for both channels, or a pair for H and V. None is the lowest gain.
        antenna: The name of the antenna port: one for both channels, or a pair for H and V. An
            empty name keeps the radio's current port.
        subdev: The UHD subdevice specification of the two channels, such as "A:A A:B". If it is
            empty, the block chooses by the model for a B210, X300, X310, N300, N310, N320 or X410,
            and keeps UHD's choice for other models.
        clock_source: The source of the 10 MHz reference, such as "external" or "gpsdo". An empty
            name keeps the radio's current source.
        time_source: The source of the PPS time reference, such as "external" or "gpsdo". An empty
            name keeps the radio's current source.
        lo_offset: The offset of the local oscillator from `freq` in Hz, which moves the LO leakage
            away from the signal. With 0, UHD chooses.
        symbol_rate: The symbol rate in Hz. It serves only to check that the signal, shifted by
            `lo_offset`, fits in the band of the master clock. With None, the check assumes half the
            sample rate, and only warns.
        lead_in: The silence before each burst, in which the amplifier settles, from 0 to 0.05
            seconds.
        roll_off: The pulse's roll-off factor, from 0.05 to 0.35. It serves only for the check of
            `lo_offset`.
        lead: How far ahead of the radio's clock the samples are scheduled, from 0.002 to 1 second.
            Below 0.1 s, the block also limits the latency: it accepts a sample at most `lead` plus
            15 ms before that sample is sent.

    Inputs:
        0, 1 (complex): The samples of H and V. Only the tags on H are used.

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
        """The error that made the block end its stream, or None."""
        return OSError(self._timer.error()) if self._timer.error() else None

    def sample_count(self) -> int:
        """Returns the number of samples that the radio has taken in this run.

        The silence that the block adds around bursts is not counted.
        """
        return int(self._timer.signal_samples_in(self._frontend.block.nitems_read(0)))

    def clipped(self) -> int:
        """Returns the number of I or Q values that exceeded the radio's full scale."""
        return int(self._timer.clipped())

    def underflows(self) -> int:
        """Returns how often the radio ran out of samples within a burst."""
        return self._events.count_of("underflow")

    def late_packets(self) -> int:
        """Returns how many packets of samples the radio dropped because their time had passed."""
        return self._events.count_of("time_error")

    def sequence_errors(self) -> int:
        """Returns how often packets of samples were lost between the computer and the radio."""
        return self._events.count_of("seq_error")
