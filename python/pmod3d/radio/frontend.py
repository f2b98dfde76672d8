"""Sets up both channels of one direction of a USRP, so that they stay coherent."""

import contextlib
import math
import numbers
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from gnuradio import uhd

CHANNELS = (0, 1)
_SUBDEVS = {
    "B210": "A:A A:B",
    "X300": "A:0 B:0",
    "X310": "A:0 B:0",
    "N300": "A:0 A:1",
    "N310": "A:0 A:1",
}
# UHD would object only as the stream starts, in a thread where nobody can catch it.
_B210_MAX_RATE = 30.72e6
# A tenth of the clock error that the receiver allows.
_RATE_TOLERANCE = 10e-6
_FREQ_TOLERANCE_HZ = 100
_COMMAND_LEAD_SECONDS = 0.1
_LOCK_SECONDS = 2
# A reference takes far longer than a synthesizer.
_REFERENCE_LOCK_SECONDS = 5

Gain = float | Sequence[float] | None


def _for_both(name: str, value: Any) -> list[Any]:
    values = [value] if isinstance(value, str | numbers.Real) else list(value)
    if len(values) not in (1, 2):
        raise ValueError(f"{name} takes one value, or one for H and one for V, not {len(values)}")
    return [values[0], values[-1]]


def _require_among(name: str, value: str, options: Sequence[str]) -> None:
    if value not in options:
        raise ValueError(f"this USRP has no {name} {value!r}: choose from {', '.join(options)}")


def _require_positive(name: str, value: float) -> None:
    if not (isinstance(value, numbers.Real) and 0 < value < math.inf):
        raise ValueError(f"{name} must be set to a number of Hz above 0, not {value}")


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
    """Opens a gr-uhd source or sink as `block`. UHD clips in silence, so settings are checked."""

    def __init__(
        self,
        transmit: bool,
        args: str,
        freq: float,
        sample_rate: float,
        gain: Gain,
        antenna: str | Sequence[str],
        subdev: str,
        clock_source: str,
        time_source: str,
        lo_offset: float,
    ) -> None:
        _require_positive("freq", freq)
        _require_positive("sample_rate", sample_rate)
        if not math.isfinite(lo_offset):
            raise ValueError(f"lo_offset must be a finite number, not {lo_offset}")
        antennas = _for_both("antenna", antenna)
        self._transmit, self._lo_offset = transmit, lo_offset
        self._open(args)
        with _uhd_errors(f"cannot set up the {self._model}"):
            self._select_references(clock_source, time_source)
            self._select_channels(subdev or _SUBDEVS.get(self._model.upper(), ""))
            self._select_rate(sample_rate, fixed_clock="master_clock_rate" in args)
            self._reset_time()
            for channel, name in enumerate(antennas):
                if name:
                    _require_among("antenna", name, self.block.get_antennas(channel))
                    self.block.set_antenna(name, channel)
        self.set_freq(freq)
        self.set_gain(gain)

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
        _require_positive("freq", freq)
        block = self.block
        with _uhd_errors(f"cannot tune the {self._model}"):
            for limits in map(block.get_freq_range, CHANNELS):
                if not limits.start() <= freq <= limits.stop():
                    span = f"{limits.start() / 1e6:g} to {limits.stop() / 1e6:g} MHz"
                    raise ValueError(f"the {self._model} tunes from {span}, not {freq / 1e6:g} MHz")
            # Without an offset, UHD may choose one that the daughterboard needs.
            request = uhd.tune_request(freq, *([self._lo_offset] if self._lo_offset else []))
            block.set_command_time(uhd.time_spec(self.now() + _COMMAND_LEAD_SECONDS))
            try:
                for channel in CHANNELS:
                    block.set_center_freq(request, channel)
            finally:
                block.clear_command_time()
            # Until the command has run, the sensors speak of the old frequency.
            time.sleep(_COMMAND_LEAD_SECONDS * 1.1)
            for channel in CHANNELS:
                self._confirm_tuning(freq, channel)

    def set_gain(self, gain: Gain) -> None:
        with _uhd_errors(f"cannot set the gain of the {self._model}"):
            ranges = [(r.start(), r.stop()) for r in map(self.block.get_gain_range, CHANNELS)]
            if gain is None:
                gain = [low if self._transmit else (low + high) / 2 for low, high in ranges]
            gains = _for_both("gain", gain)
            for value, (low, high) in zip(gains, ranges, strict=True):
                if not low <= value <= high:
                    span = f"{low:g} to {high:g} dB"
                    raise ValueError(f"the {self._model}'s gain runs from {span}, not {value:g} dB")
            for channel in CHANNELS:
                self.block.set_gain(gains[channel], channel)

    def _open(self, args: str) -> None:
        stream = uhd.stream_args(cpu_format="fc32", channels=list(CHANNELS))
        with _uhd_errors(f"cannot open the USRP {args!r}"):
            try:
                make = uhd.usrp_sink if self._transmit else uhd.usrp_source
                self.block = make(uhd.device_addr(args), stream)
            except RuntimeError as error:
                if "No devices found" not in str(error):
                    raise
                raise OSError(
                    f"no USRP answers to {args!r}. Check its power and cable, and that no other "
                    "program has it open; uhd_find_devices lists the addresses"
                ) from None
            self._model = self.block.get_usrp_info(0)["mboard_id"]

    def _select_references(self, clock_source: str, time_source: str) -> None:
        block = self.block
        if clock_source:
            _require_among("clock source", clock_source, block.get_clock_sources(0))
            block.set_clock_source(clock_source)
        if time_source:
            _require_among("time source", time_source, block.get_time_sources(0))
            block.set_time_source(time_source)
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
            raise ValueError(
                f"H and V need two channels, but the {self._model} offers one (subdev {selected!r})"
            )

    def _select_rate(self, wanted: float, fixed_clock: bool) -> None:
        if self._model == "B210":
            needed = max(wanted, self.block.get_clock_rate() if fixed_clock else 0)
            if needed > _B210_MAX_RATE:
                raise ValueError(
                    "with two channels, a B210's sample rate and master clock are at most "
                    f"{_B210_MAX_RATE / 1e6:g} MHz, not {needed / 1e6:g} MHz"
                )
        self.block.set_samp_rate(wanted)
        self.sample_rate = float(self.block.get_samp_rate())
        if abs(self.sample_rate - wanted) > _RATE_TOLERANCE * wanted:
            raise ValueError(
                f"the {self._model} cannot sample at {wanted:.9g} Hz: "
                f"the nearest rate it offers is {self.sample_rate:.9g} Hz"
            )

    def _reset_time(self) -> None:
        if self.block.get_time_source(0) in ("internal", "none"):
            self.block.set_time_now(uhd.time_spec(0.0))
        else:
            self.block.set_time_unknown_pps(uhd.time_spec(0.0))

    def _confirm_tuning(self, freq: float, channel: int) -> None:
        block = self.block
        reached = block.get_center_freq(channel)
        if abs(reached - freq) > _FREQ_TOLERANCE_HZ:
            raise ValueError(
                f"the {self._model} reached {reached / 1e6:.9g} MHz, not {freq / 1e6:.9g} MHz, "
                f"with an LO offset of {self._lo_offset / 1e6:g} MHz"
            )
        if "lo_locked" in block.get_sensor_names(channel) and not _comes_true(
            lambda: block.get_sensor("lo_locked", channel).to_bool(), _LOCK_SECONDS
        ):
            raise OSError(f"the LO of channel {channel} does not lock at {freq / 1e6:g} MHz")
