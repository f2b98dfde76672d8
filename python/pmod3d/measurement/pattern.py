"""The test pattern: frames of known bits, in every combination of MODCOD and attenuation.

A round sends one frame of each combination. Each frame's header carries a mark, which gives the
frame's place in the pattern.
"""

import functools
import itertools
import math
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import pmt

from .._native import constellation, link
from ..blocks.streams import DUAL, IteratorSource, Ports, widen_buffers
from ..errors import InputError

_Mark = link.pattern_mark
MOST_ATTENUATION_DB = 100
ENDLESS = 0
_CHUNK_SAMPLES = 1 << 16

# One name, several in a list, or several in one text, such as "4x8, 8x8".
Names = str | float | Sequence[str | float]


def _names(given: Names) -> list[str]:
    if isinstance(given, str) or not isinstance(given, Iterable):
        return re.findall(r"[^\s,]+", str(given))
    return [str(name) for name in given]


def _formats(
    modes: Names,
    schemes: Names,
    packings: Names,
    code_rates: Names,
    constellations: Iterable[constellation],
    pilots: str,
) -> list[Any]:
    """Returns each distinct MODCOD. A mode that lacks a packing is left out, with a warning."""
    formats, refusals = {}, []
    rates = _names(code_rates)
    for mode, scheme, packing, rate in itertools.product(
        _names(modes), _names(schemes), _names(packings), rates
    ):
        # These two calls raise for any other bad value, which is an error in the whole pattern.
        link.format(mode, "paper", rate, pilots, scheme)
        link.format("4x4", packing)
        try:
            made = link.format(mode, packing, rate, pilots, scheme)
        except InputError as error:
            refusals.append(str(error))
        else:
            formats[made.scheme(), made.mode(), made.packing(), made.code_rate()] = made
    for c, rate in itertools.product(constellations, rates):
        made = link.format(c, code_rate=rate, pilots=pilots)
        formats[made.scheme(), made.mode(), made.packing(), made.code_rate()] = made

    if not formats:
        raise InputError(refusals[0] if refusals else "the pattern has no format to send")
    if len(formats) > _Mark.most_formats:
        raise InputError(f"a pattern has at most {_Mark.most_formats} formats, not {len(formats)}")
    for refusal in dict.fromkeys(refusals):
        warnings.warn(f"left out: {refusal}", stacklevel=1)
    return list(formats.values())


def _attenuations(decibels: float | Iterable[float]) -> list[int]:
    """Converts attenuations from dB to the frame header's whole units, and drops duplicates."""
    values = list(decibels) if isinstance(decibels, Iterable) else [decibels]
    for value in values:
        if not 0 <= value <= MOST_ATTENUATION_DB:
            raise InputError(f"an attenuation must be 0 to {MOST_ATTENUATION_DB} dB, not {value:g}")
    units = list(dict.fromkeys(round(value * _Mark.attenuation_units_per_db) for value in values))
    if not 1 <= len(units) <= _Mark.most_steps:
        raise InputError(f"a pattern has 1 to {_Mark.most_steps} attenuations, not {len(units)}")
    return units


@dataclass(frozen=True)
class Pattern:
    formats: list[Any]
    attenuations: list[int]
    rounds: int
    packet_size: int

    def combinations(self) -> int:
        return len(self.formats) * len(self.attenuations)

    def begin_bursts(self, modulator: Any) -> Iterator[int]:
        """Begins each burst in turn on the modulator, and yields its length in samples.

        The caller can then pull that burst's samples from the modulator.
        """
        for number in range(self.rounds) if self.rounds else itertools.count():
            for step, attenuation in enumerate(self.attenuations):
                for index, format in enumerate(self.formats):
                    mark = _Mark(
                        format=index,
                        formats=len(self.formats),
                        step=step,
                        steps=len(self.attenuations),
                        round=number % _Mark.round_limit,
                        rounds=self.rounds,
                        attenuation=attenuation,
                    )
                    yield link.begin_pattern_burst(modulator, format, self.packet_size, mark)


class pattern_source(IteratorSource):
    """Sends a test pattern of known bits, for `measurement_sink` or `pmod3d measure`.

    The pattern goes round every combination of MODCOD and attenuation, one frame of each at a
    time, so that all meet the same channel. It holds up to 256 MODCODs. A mode that lacks one of
    the packings is left out of that packing, with a warning. Each run of the flowgraph starts the
    pattern again.

    `modes`, `schemes`, `packings` and `code_rates` each take one name, a list of names, or one text
    with several, such as "4x8, 8x8".

    Args:
        modes: The modes, each written LxN for L states and N phases.
        schemes: The modulation schemes, such as "3d-pmod", "dual-qam" or "lam".
        packings: The packings of 3D PMod: "paper", "optimized" or "coded".
        code_rates: The LDPC code rates, from 1/4 to 9/10 in steps of 1/120, or "none" for no code.
        attenuations_db: One attenuation below the full level in dB, or a list of up to 64. Each is
            from 0 to 100, is rounded to 0.05 dB, and gives one point of a measured curve.
        frames: The number of frames of each combination. With 0 the pattern never ends.
        symbol_rate: The symbol rate in Hz.
        sample_rate: The sample rate in Hz, from 2 to 1024 times the symbol rate.
        constellations: Your own `constellation` objects, which are sent as well as the schemes,
            at each code rate. The receiver needs the same ones.
        packet_size: The size of each frame's packet in bytes, from 1 to 16384.
        pilots: "dense" for one pilot in 16 symbols, or "sparse" for one in 80.
        roll_off: The roll-off of the root-raised-cosine pulse, from 0.05 to 0.35.

    Outputs:
        0, 1 (complex): The samples of H and V. Each frame is a burst, with the tag tx_sob on its
            first sample and tx_eob on its last.

    >>> round(pmod3d.pattern_source("4x8, 8x8", frames=10).seconds(), 1)
    0.1
    """

    logs_errors = True

    def __init__(
        self,
        modes: Names = "4x8",
        schemes: Names = "3d-pmod",
        packings: Names = "paper",
        code_rates: Names = "none",
        attenuations_db: float | Iterable[float] = 0,
        frames: int = 100,
        symbol_rate: float = 500e3,
        sample_rate: float = 1e6,
        *,
        constellations: Iterable[constellation] = (),
        packet_size: int = 1000,
        pilots: str = "dense",
        roll_off: float = link.default_roll_off,
    ) -> None:
        if frames not in range(_Mark.round_limit):
            raise InputError(f"frames must be 0 to {_Mark.round_limit - 1}, not {frames!r}")
        if packet_size not in range(1, link.max_packet_bytes + 1):
            raise InputError(
                f"a packet holds 1 to {link.max_packet_bytes} bytes, not {packet_size}"
            )
        formats = _formats(modes, schemes, packings, code_rates, constellations, pilots)
        self.pattern = Pattern(
            formats, _attenuations(attenuations_db), int(frames), int(packet_size)
        )
        self._make_modulator = functools.partial(link.modulator, symbol_rate, sample_rate, roll_off)
        self._sample_rate = sample_rate
        self._modulator = self._make_modulator()
        self._untagged_length = 0
        super().__init__("pattern_source", DUAL, self._chunks_of_bursts)
        self._mark = link.sender_mark(self.unique_id(), symbol_rate, sample_rate)
        widen_buffers(self)

    def _chunks_of_bursts(self) -> Iterator[Ports]:
        for length in self.pattern.begin_bursts(self._modulator):
            self._untagged_length = length
            for _ in range(0, length, _CHUNK_SAMPLES):
                yield self._modulator.pull(_CHUNK_SAMPLES)

    def seconds(self) -> float:
        """Returns the length of the whole pattern in seconds, or infinity if it never ends.

        The gaps that a radio puts between bursts are not included.
        """
        pattern = self.pattern
        modulator = self._make_modulator()
        lengths = itertools.islice(pattern.begin_bursts(modulator), len(pattern.formats))
        samples = sum(lengths) * len(pattern.attenuations)
        return samples / self._sample_rate * (pattern.rounds or math.inf)

    def mark_chunk(self, offset: int, length: int) -> None:
        if not self._untagged_length:
            return
        last = offset + self._untagged_length - 1
        self._untagged_length = 0
        for port in (0, 1):
            self.add_item_tag(port, offset, pmt.intern("tx_sob"), pmt.PMT_T)
            self.add_item_tag(port, last, pmt.intern("tx_eob"), pmt.PMT_T)
