"""Sets up both channels of one direction of a USRP, so that they stay coherent."""

import contextlib
import math
import os
import time
import warnings
from collections.abc import Callable, Iterator, Sequence

from gnuradio import uhd

from ..errors import InputError
from . import master_clock, sharing
from .settings import Gain, Settings, for_both, gain_in_db, is_share_in_disguise, require_hertz

CHANNELS = (0, 1)
_SUBDEVS = {
    "B210": "A:A A:B",
    "X300": "A:0 B:0",
    "X310": "A:0 B:0",
    "N300": "A:0 A:1",
    "N310": "A:0 A:1",
    "N320": "A:0 B:0",
    "X410": "A:0 A:1",
}
_FREQ_TOLERANCE_HZ = 100
_COMMAND_LEAD_SECONDS = 0.1
_LOCK_SECONDS = 2
# Locking to a 10 MHz reference takes far longer than locking the LO's synthesizer.
_REFERENCE_LOCK_SECONDS = 5


def _require_among(name: str, value: str, options: Sequence[str]) -> None:
    if value not in options:
        raise InputError(f"this USRP has no {name} {value!r}: choose from {', '.join(options)}")


def _advice_on_missing(args: str) -> str:
    if "pmod3d_test" in args and not os.environ.get("UHD_MODULE_PATH"):
        return "The software USRP is there only under ./run rehearse, in a checkout"
    return (
        "Check its power and cable, and that no other program has it open; "
        "uhd_find_devices lists the addresses"
    )


def _comes_true(condition: Callable[[], bool], seconds: float) -> bool:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            return False
        time.sleep(0.02)
    return True


@contextlib.contextmanager
def _uhd_errors(doing: str) -> Iterator[None]:
    try:
        yield
    except RuntimeError as error:
        raise OSError(f"{doing}: {' '.join(str(error).split())}") from None


class Frontend:
    """Opens and configures a gr-uhd source or sink, which becomes the attribute `block`.

    UHD silently clips a setting that is out of range, so this class checks the settings itself.
    """

    def __init__(self, transmit: bool, settings: Settings) -> None:
        self._transmit = transmit
        self._lo_offset = settings.lo_offset
        self._symbol_rate = settings.symbol_rate
        self._roll_off = settings.roll_off
        self.is_streaming = False
        self.has_streamed = False
        radio = self._open(settings.args)
        others = sharing.users_of(radio)
        with _uhd_errors(f"cannot set up the {self._model}"):
            self._select_references(settings, others)
            self._select_channels(settings.subdev or _SUBDEVS.get(self._model.upper(), ""))
            if self._model == "B210":
                self._select_b210_clock(settings, others)
            self._select_rate(settings.sample_rate)
            # A sink schedules its bursts by the radio's time, even across a lock(). So the time
            # must not be reset once another block on this radio has streamed.
            if not any(other.has_streamed for other in others):
                self._reset_time()
            self._select_antennas(settings.antenna)
        self.set_freq(settings.freq)
        self.set_gain(settings.gain)
        sharing.register(self, radio)

    def note_streaming(self, is_streaming: bool) -> None:
        self.is_streaming = is_streaming
        self.has_streamed |= is_streaming

    def follow_new_clock(self) -> None:
        """Restores the rate and the frequency after another block has changed the master clock."""
        self._select_rate(self.sample_rate)
        self.set_freq(self._freq)

    def now(self) -> float:
        return float(self.block.get_time_now().get_real_secs())

    def describe(self) -> str:
        gains = " and ".join(f"{self.block.get_gain(channel):g}" for channel in CHANNELS)
        ports = " and ".join(map(self.block.get_antenna, CHANNELS))
        return (
            f"{self._model} at {self.block.get_center_freq(0) / 1e6:.9g} MHz, "
            f"{self.sample_rate:.9g} samples/s, gains {gains} dB, ports {ports}"
        )

    def set_freq(self, freq: float) -> None:
        require_hertz("freq", freq)
        block = self.block
        with _uhd_errors(f"cannot tune the {self._model}"):
            for limits in map(block.get_freq_range, CHANNELS):
                if not limits.start() <= freq <= limits.stop():
                    span = f"{limits.start() / 1e6:g} to {limits.stop() / 1e6:g} MHz"
                    raise InputError(f"the {self._model} tunes from {span}, not {freq / 1e6:g} MHz")
            # Without an offset, UHD may choose one that the daughterboard needs.
            request = uhd.tune_request(freq, *([self._lo_offset] if self._lo_offset else []))
            block.set_command_time(uhd.time_spec(self.now() + _COMMAND_LEAD_SECONDS))
            try:
                for channel in CHANNELS:
                    block.set_center_freq(request, channel)
            finally:
                block.clear_command_time()
            # Until the timed command has run, the lock sensors still refer to the old frequency.
            time.sleep(_COMMAND_LEAD_SECONDS * 1.1)
            for channel in CHANNELS:
                self._confirm_tuning(freq, channel)
            self._confirm_signal_fits()
        self._freq: float = freq

    def set_gain(self, gain: Gain) -> None:
        with _uhd_errors(f"cannot set the gain of the {self._model}"):
            ranges = [(r.start(), r.stop()) for r in map(self.block.get_gain_range, CHANNELS)]
            if gain is None:
                gain = "0%" if self._transmit else "50%"
            asked = list(zip(for_both("gain", gain), ranges, strict=True))
            gains = [gain_in_db(value, *limits) for value, limits in asked]
            for value, (low, high) in zip(gains, ranges, strict=True):
                if not low <= value <= high:
                    span = f"{low:g} to {high:g} dB"
                    raise InputError(f"the {self._model}'s gain runs from {span}, not {value:g} dB")
            for channel in CHANNELS:
                self.block.set_gain(gains[channel], channel)
            doubtful = (channel for channel in CHANNELS if is_share_in_disguise(asked[channel][0]))
            for value, set_db in {gains[c]: self.block.get_gain(c) for c in doubtful}.items():
                warnings.warn(
                    f"a gain of {value:g} is in dB, and the {self._model} is now at {set_db:g} dB. "
                    f"Did you mean {100 * value:g}%?",
                    stacklevel=1,
                )

    def _open(self, args: str) -> str:
        """Creates `block`, and returns the model and serial number, which identify the radio."""
        stream = uhd.stream_args(cpu_format="fc32", channels=list(CHANNELS))
        with _uhd_errors(f"cannot open the USRP {args!r}"):
            try:
                make = uhd.usrp_sink if self._transmit else uhd.usrp_source
                self.block = make(uhd.device_addr(args), stream)
            except RuntimeError as error:
                if "No devices found" not in str(error):
                    raise
                raise OSError(f"no USRP answers to {args!r}. {_advice_on_missing(args)}") from None
            info = self.block.get_usrp_info(0)
            self._model = info["mboard_id"]
            return f"{self._model} {info['mboard_serial']}"

    def _select_references(self, settings: Settings, others: list[sharing.User]) -> None:
        block = self.block
        for name, wanted, options, current, select in [
            (
                "clock source",
                settings.clock_source,
                block.get_clock_sources,
                block.get_clock_source,
                block.set_clock_source,
            ),
            (
                "time source",
                settings.time_source,
                block.get_time_sources,
                block.get_time_source,
                block.set_time_source,
            ),
        ]:
            # Selecting the current source again would make the radio relock while another block is
            # using it.
            if wanted and not (others and wanted == current(0)):
                _require_among(name, wanted, options(0))
                select(wanted)
        self._wait_for_reference()

    def _wait_for_reference(self) -> None:
        block = self.block
        source = block.get_clock_source(0)
        if source == "internal" or "ref_locked" not in block.get_mboard_sensor_names(0):
            return
        if not _comes_true(
            lambda: block.get_mboard_sensor("ref_locked", 0).to_bool(), _REFERENCE_LOCK_SECONDS
        ):
            raise OSError(f"the {self._model} does not lock to its {source} 10 MHz reference")

    def _select_channels(self, subdev: str) -> None:
        if subdev:
            with _uhd_errors(f"the {self._model} refuses the subdev {subdev!r}"):
                self.block.set_subdev_spec(subdev)
        selected = self.block.get_subdev_spec(0)
        if len(selected.split()) < 2:
            raise InputError(
                f"H and V need two channels, but the {self._model} offers one (subdev {selected!r})"
            )

    def _select_b210_clock(self, settings: Settings, others: list[sharing.User]) -> None:
        wanted = settings.sample_rate
        current = self.block.get_clock_rate()
        is_fixed = "master_clock_rate" in settings.args
        needed = max(wanted, current) if is_fixed else wanted
        # UHD would raise its error only when the stream starts, in a thread where the caller cannot
        # catch it.
        if needed > master_clock.B210_HIGHEST_CLOCK:
            raise InputError(
                "with two channels, a B210's sample rate and master clock are at most "
                f"{master_clock.B210_HIGHEST_CLOCK / 1e6:g} MHz, not {needed / 1e6:g} MHz"
            )
        if is_fixed or (others and master_clock.divides(current, wanted)):
            return
        clock = master_clock.b210_clock([wanted, *(other.sample_rate for other in others)])
        if clock is None or any(other.is_streaming for other in others):
            raise InputError(
                f"the B210 cannot sample at {wanted:.9g} Hz: another block holds its master clock "
                f"at {current / 1e6:g} MHz, so the rate must divide that"
            )
        self.block.set_clock_rate(clock)
        for other in others:
            other.follow_new_clock()

    def _select_rate(self, wanted: float) -> None:
        self.block.set_samp_rate(wanted)
        self.sample_rate: float = float(self.block.get_samp_rate())
        if abs(self.sample_rate - wanted) > master_clock.RATE_TOLERANCE * wanted:
            advice = self._advice(wanted)
            raise InputError(f"the {self._model} cannot sample at {wanted:.9g} Hz: {advice}")
        clock = self.block.get_clock_rate()
        if master_clock.droops(clock, self.sample_rate):
            warnings.warn(
                f"{self.sample_rate:.9g} samples/s is the master clock of {clock / 1e6:g} MHz over "
                "an odd number, so the radio's filter droops and costs SNR: "
                + self._advice(wanted),
                stacklevel=1,
            )

    def _advice(self, wanted: float) -> str:
        clock, offered = self.block.get_clock_rate(), self.block.get_samp_rates()
        rate = master_clock.advised_rate(
            clock, wanted, lambda each: math.isclose(offered.clip(each, True), each)
        )
        return f"use {rate:.9g} samples/s" if rate else f"it offers at most {offered.stop():.9g} Hz"

    def _select_antennas(self, antenna: str | Sequence[str]) -> None:
        for channel, name in enumerate(for_both("antenna", antenna)):
            if name:
                _require_among("antenna", name, self.block.get_antennas(channel))
                self.block.set_antenna(name, channel)

    def _reset_time(self) -> None:
        if self.block.get_time_source(0) in ("internal", "none"):
            self.block.set_time_now(uhd.time_spec(0.0))
        else:
            self.block.set_time_unknown_pps(uhd.time_spec(0.0))

    def _confirm_signal_fits(self) -> None:
        """Checks that the signal, shifted by the LO offset, stays in the master clock's band.

        Without a symbol rate, it assumes half the sample rate. The real signal may be narrower, so
        a failure is then only a warning.
        """
        symbol_rate = self._symbol_rate or self.sample_rate / 2
        clock = self.block.get_clock_rate()
        fault = master_clock.lo_offset_fault(clock, self._lo_offset, symbol_rate, self._roll_off)
        if fault and self._symbol_rate:
            raise InputError(fault)
        if fault:
            warnings.warn(f"{fault}, or give the block its symbol_rate", stacklevel=1)

    def _confirm_tuning(self, freq: float, channel: int) -> None:
        block = self.block
        reached = block.get_center_freq(channel)
        if abs(reached - freq) > _FREQ_TOLERANCE_HZ:
            raise InputError(
                f"the {self._model} reached {reached / 1e6:.9g} MHz, not {freq / 1e6:.9g} MHz, "
                f"with an LO offset of {self._lo_offset / 1e6:g} MHz. The offset and half the "
                "signal's width must stay under half of the master clock, which is "
                f"{block.get_clock_rate() / 1e6:g} MHz"
            )
        if "lo_locked" in block.get_sensor_names(channel) and not _comes_true(
            lambda: block.get_sensor("lo_locked", channel).to_bool(), _LOCK_SECONDS
        ):
            raise OSError(f"the LO of channel {channel} does not lock at {freq / 1e6:g} MHz")
