"""Running sums over the received frames, for each combination and for each MODCOD."""

import collections
import dataclasses
import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..analysis.bounds import GramBound
from ..simulation.counts import Counts
from .channels import Channels, ChannelSample
from .frames import PatternFrame

_KEPT_FRAMES = 4


@dataclass
class ErrorTally:
    """The error counts of one receiver, for one combination."""

    sums: collections.Counter[str] = field(default_factory=collections.Counter)

    def add(self, errors: dict[str, int], packet_bits: int) -> None:
        self.sums.update(errors)
        self.sums.update(frames=1, bits=packet_bits, squared_wrong_bits=errors["wrong_bits"] ** 2)

    def failed(self) -> int:
        return self.sums["frames"] - self.sums["crc_ok"]

    def by_frame(self) -> Counts:
        sums = self.sums
        return Counts(
            sums["frames"],
            sums["bits"],
            self.failed(),
            sums["wrong_bits"],
            sums["squared_wrong_bits"],
        )

    def interval(self, is_coded: bool) -> tuple[float, float]:
        """Returns the 95% confidence interval of the BER.

        With a code, bit errors cluster by frame. Without one they cluster by symbol, and also by
        frame if the channel varies, so the result covers both intervals.
        """
        by_frame = self.by_frame()
        if is_coded:
            return by_frame.interval()
        low, high = dataclasses.replace(
            by_frame,
            groups=self.sums["symbols"],
            squared_bit_errors=self.sums["squared_symbol_errors"],
        ).interval()
        if by_frame.bit_errors and by_frame.groups > 1:
            frame_low, frame_high = by_frame.interval()
            return min(low, frame_low), max(high, frame_high)
        return low, high

    def label_ber(self, label: str) -> float | None:
        """Returns the BER of the "sphere" or "phase" bits before decoding, or None if it is 0."""
        wrong = self.sums[f"{label}_bit_errors"]
        return wrong / self.sums[f"{label}_bits"] if wrong else None


@dataclass
class CombinationTally:
    frames: int = 0
    snr_sum: float = 0
    bound_sum: float = 0
    xpd_db_sum: float = 0
    pdl_db_sum: float = 0
    receivers: dict[str, ErrorTally] = field(
        default_factory=lambda: collections.defaultdict(ErrorTally)
    )

    def add(self, frame: PatternFrame, bound: float) -> None:
        self.frames += 1
        self.snr_sum += frame.snr()
        self.bound_sum += bound
        self.xpd_db_sum += frame.metrics["xpd_db"]
        self.pdl_db_sum += frame.metrics["pdl_db"]
        for receiver, errors in frame.errors.items():
            self.receivers[receiver].add(errors, 8 * frame.length)

    def snr_db(self) -> float:
        return 10 * math.log10(max(self.snr_sum / self.frames, 1e-30))


class ModcodTally:
    """Keeps the symbols and channel matrices of one MODCOD, for the figures and the theory.

    Only the least attenuated frames are used, because their estimates are the best.
    """

    def __init__(self, frame: PatternFrame) -> None:
        self.format: Any = frame.format
        self.receivers = list(frame.errors)
        self.bound = GramBound(frame.format.constellation())
        self._attenuation_db = math.inf
        self._channels = ChannelSample()
        self._symbols: collections.deque[NDArray[np.complex64]] = collections.deque(
            maxlen=_KEPT_FRAMES
        )

    def add(self, frame: PatternFrame) -> None:
        if frame.mark.attenuation_db > self._attenuation_db:
            return
        if frame.mark.attenuation_db < self._attenuation_db:
            self._attenuation_db = frame.mark.attenuation_db
            self._channels = ChannelSample()
            self._symbols.clear()
        self._symbols.append(frame.metrics["symbols"])
        self._channels.add(frame.gram)

    def was_heard(self) -> bool:
        return bool(self._symbols)

    def symbols(self) -> NDArray[np.complex64]:
        return np.vstack(self._symbols)

    def channels(self) -> Channels:
        return self._channels.channels()

    def bounds_at(self, snrs_db: Iterable[float]) -> list[float]:
        grams, weights = self.channels()
        snrs = (10 ** (db / 10) for db in snrs_db)
        return [float(weights @ [self.bound(gram * snr) for gram in grams]) for snr in snrs]
