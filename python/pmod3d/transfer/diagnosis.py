"""Says what is wrong with the samples, and what was seen when nothing decodes."""

from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from ..recordings.formats import Samples
from ..recordings.metadata import LinkRates
from .apparent_rate import LoudestExcerpt, apparent_samples_per_symbol
from .clipping import ClippingMeter
from .failures import Failures, explain_failures

# While frames decode, one piece in this many is enough to show clipping.
_PIECES_A_LOOK = 16
# The receiver undoes a clock that is off by this much.
_RATE_TOLERANCE = 0.0032
# With this many values unusable, the levels of the others say nothing about the signal.
_SHARE_OF_WRONG_FORMAT = 0.01


def lacking_points(names: Iterable[str]) -> list[str]:
    return [
        f"frames use the sender's own constellation {name}, whose points this receiver lacks: "
        "give its file with --constellation"
        for name in names
    ]


def symbol_frames(count: int) -> list[str]:
    explained = f"{count} frames carry a framer's symbols: the synchronizer block reads those"
    return [explained] if count else []


def other_roll_off(corrections: Mapping[str, Any], rates: LinkRates) -> list[str]:
    seen = corrections["sender_roll_off"]
    explained = (
        f"the frames have a roll-off of about {seen:g}, and were read at {rates.roll_off:g}, which "
        "costs SNR: give the sender's with --roll-off"
    )
    return [explained] if seen else []


class SignalSurvey:
    def __init__(self, rates: LinkRates) -> None:
        self._rates = rates
        self._pieces = 0
        self._clipping = (ClippingMeter(), ClippingMeter())
        self._excerpt = LoudestExcerpt()
        self._samples = 0
        self._unusable = 0
        self._energy = np.zeros(2)
        self._peak = np.zeros(2)
        self._at_peak = np.zeros(2)

    def add(self, h: Samples, v: Samples, is_decoding: bool) -> None:
        if not is_decoding or self._pieces % _PIECES_A_LOOK == 0:
            for meter, samples in zip(self._clipping, (h, v), strict=True):
                meter.add(samples)
        self._pieces += 1
        if not is_decoding:
            energy_before = self._energy.sum()
            self._measure_levels(h, v)
            self._excerpt.add(h, v, self._energy.sum() - energy_before)

    def _measure_levels(self, h: Samples, v: Samples) -> None:
        self._samples += len(h)
        for branch, samples in enumerate((h, v)):
            sizes = np.abs(np.ascontiguousarray(samples).view(np.float32))
            peak = sizes.max(initial=0)
            if not peak < 1e8:
                usable = sizes < 1e8
                self._unusable += len(sizes) - np.count_nonzero(usable)
                sizes = sizes[usable]
                peak = sizes.max(initial=0)
            self._energy[branch] += np.einsum("i,i", sizes, sizes)
            if peak > 1.02 * self._peak[branch]:
                self._peak[branch], self._at_peak[branch] = peak, 0
            self._at_peak[branch] += np.count_nonzero(
                sizes >= np.float32(0.98 * self._peak[branch])
            )

    def clipping(self) -> list[str]:
        return [
            f"channel {name} is clipping, in {meter.share():.1%} of its values: lower the gain"
            for name, meter in zip("HV", self._clipping, strict=True)
            if meter.share()
        ]

    def _wrong_rate(self) -> list[str]:
        rates = self._rates
        assumed = rates.sample_rate / rates.symbol_rate
        seen = apparent_samples_per_symbol(self._excerpt.samples())
        if seen is None or abs(seen / assumed - 1) < _RATE_TOLERANCE:
            return []
        return [
            f"the signal seems to have {seen:.4g} samples a symbol, and was read at {assumed:.4g}: "
            f"try --sample-rate {rates.symbol_rate * seen / 1e3:.5g}k, "
            f"or --symbol-rate {rates.sample_rate / seen / 1e3:.5g}k"
        ]

    def findings(self, counts: Mapping[str, int], failures: Failures | None = None) -> list[str]:
        if self._samples == 0:
            return ["there were no samples"]
        unusable = self._unusable / (4 * self._samples)
        not_numbers = f"{unusable:.1%} of the values are NaN, infinite or huge"
        if unusable >= _SHARE_OF_WRONG_FORMAT:
            return [f"{not_numbers}: is the format right?"]
        found = self.clipping() + [not_numbers] * bool(unusable)
        if not self._energy.any():
            return [*found, "no signal: both channels are silent"]
        levels = 10 * np.log10(self._energy / self._samples + 1e-30)
        for branch, name in enumerate("HV"):
            share = self._at_peak[branch] / (2 * self._samples)
            if levels[branch] < levels[1 - branch] - 30:
                found.append(f"channel {name} is dead: it is over 30 dB under the other")
            # A tone spends 13% of its time this near its peak, so it is named too.
            elif share > 0.01 and self._samples >= 500 and not self._clipping[branch].share():
                found.append(
                    f"channel {name} peaks {share:.0%} of the time: clipping, or a bare tone"
                )
        found += self._wrong_rate()
        if failures is None:
            return [*found, _furthest_stage(counts, levels.tolist())]
        is_cause_known = bool(found or failures.corrections["sender_roll_off"])
        return [*found, explain_failures(failures, is_cause_known)]


def _furthest_stage(counts: Mapping[str, int], levels: list[float]) -> str:
    if counts["frames_unknown"]:
        return f"{counts['frames_unknown']} frames are of a later version than this release reads"
    if counts["headers_failed"]:
        return (
            f"{counts['headers_failed']} preambles but no headers, so no SNR was measured: check "
            "the level, the symbol rate and the carrier's offset (see --offset)"
        )
    return (
        "no signal of this link: no preamble, with H at {:.0f} dBFS and V at {:.0f} dBFS. "
        "Check the frequency, the symbol rate, the sample rate and the format".format(*levels)
    )
