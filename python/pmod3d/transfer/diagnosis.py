"""Says what was seen when nothing decodes."""

from collections.abc import Iterable, Mapping

import numpy as np

from ..recordings.formats import Samples


def lacking_points(names: Iterable[str]) -> list[str]:
    return [
        f"frames use the sender's own constellation {name}, whose points this receiver lacks: "
        "give its file with --constellation"
        for name in names
    ]


class SignalSurvey:
    def __init__(self) -> None:
        self._samples = 0
        self._unusable = 0
        self._energy = np.zeros(2)
        self._peak = np.zeros(2)
        self._at_peak = np.zeros(2)

    def add(self, h: Samples, v: Samples) -> None:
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

    def findings(self, counts: Mapping[str, int]) -> list[str]:
        if self._samples == 0:
            return ["there were no samples"]
        found = []
        if self._unusable:
            share = self._unusable / (4 * self._samples)
            found.append(
                f"{share:.1%} of the values are NaN, infinite or huge: is the format right?"
            )
        if not self._energy.any():
            return [*found, "no signal: both channels are silent"]
        levels = 10 * np.log10(self._energy / self._samples + 1e-30)
        for branch, name in enumerate("HV"):
            share = self._at_peak[branch] / (2 * self._samples)
            if levels[branch] < levels[1 - branch] - 30:
                found.append(f"channel {name} is dead: it is over 30 dB under the other")
            # A tone spends 13% of its time this near its peak, so it is named too.
            elif share > 0.01 and self._samples >= 500:
                found.append(
                    f"channel {name} peaks {share:.0%} of the time: clipping, or a bare tone"
                )
        return [*found, _furthest_stage(counts, levels.tolist())]


def _furthest_stage(counts: Mapping[str, int], levels: list[float]) -> str:
    if counts["frames_failed"]:
        return (
            f"{counts['frames_failed']} headers were read but no payload: the frames are cut "
            "short, or the signal is too weak or distorted for their mode"
        )
    if counts["frames_unknown"]:
        return f"{counts['frames_unknown']} frames are of a later version than this release reads"
    if counts["headers_failed"]:
        return (
            f"{counts['headers_failed']} preambles but no headers: the signal is too weak or cut "
            "short, the carrier is over 5% of the symbol rate off, or I and Q are swapped"
        )
    return (
        "no signal of this link: no preamble, with H at {:.0f} dBFS and V at {:.0f} dBFS. "
        "Check the frequency, the symbol rate, the sample rate and the format".format(*levels)
    )
