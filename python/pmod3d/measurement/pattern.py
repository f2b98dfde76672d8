"""Known bits through every combination of formats and attenuations, a round at a time."""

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
    """Leaves out, with a warning, the modes that lack a packing."""
    formats, refusals = {}, []
    rates = _names(code_rates)
    for mode, scheme, packing, rate in itertools.product(
        _names(modes), _names(schemes), _names(packings), rates
    ):
        # Any other fault is an error, and not one to leave out.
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
    """In the header's units."""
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
        """The length of each in turn, whose samples can then be pulled from the modulator."""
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
    """A test pattern on H and V, as bursts from tx_sob to tx_eob.

    It sends `frames` of each combination, or with 0 goes on for ever. Each run begins again.

    The arguments are those of `pmod3d pattern`, with rates in Hz.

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
        """How long the whole pattern lasts, without the gaps that a radio puts between bursts."""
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
