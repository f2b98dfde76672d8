"""Trials on packets: the codes alone, and the whole link."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import kernels
from .._native import link
from ..channel_model import LOWEST_SNR_DB, channel_model, random_unitary
from .counts import Counts
from .point import Point

PACKET_BYTES = 1000


@dataclass(frozen=True)
class CodedTrial:
    """LDPC-coded packets through y = Hx + w, perfectly synchronised. Each packet is a group."""

    point: Point

    @property
    def group_bits(self) -> int:
        return 8 * PACKET_BYTES

    @property
    def bits_per_symbol(self) -> float:
        rate: float = link.code_rate(self.point.code_rate).value
        return math.log2(math.prod(map(int, self.point.mode.split("x")))) * rate

    def _format(self) -> Any:
        return link.format(self.point.mode, self.point.packing, self.point.code_rate)

    def check(self) -> str:
        point = self.point
        if point.scheme != "3d-pmod":
            raise ValueError("only 3d-pmod has codes and frames")
        if point.receiver == "cascade-raw" or point.channel != "known":
            raise ValueError("with codes or frames, the receiver always allows for H")
        self._format()
        if point.receiver == "cascade" and point.packing == "coded":
            raise ValueError("with a code, the cascade receiver cannot take a coded packing")
        if point.receiver == "cascade":
            kernels.cascade_demodulate(point.symbols(), [], [])  # refuses or warns
        return ""

    def bound(self) -> float | None:
        return None

    def _engine(self) -> Any:
        return link.payload_code(self._format(), PACKET_BYTES)

    def _carry(self, engine: Any, packet: bytes, rng: np.random.Generator) -> bytes | None:
        """What arrives, right or wrong, or None if nothing does."""
        point, channel = self.point, self.point.matrix()
        seed = int(rng.integers(1 << 63))
        got = kernels.apply_channel(
            *engine.encode(packet), point.snr_db, seed=seed, channel=channel
        )
        return bytes(engine.decode(*got, point.snr_db, channel, point.receiver == "cascade"))

    def run(self, seed: int, batch: range) -> Counts:
        engine, bits, total = self._engine(), self.group_bits, Counts()
        for number in batch:
            rng = np.random.default_rng([seed, number])
            sent = rng.bytes(PACKET_BYTES)
            got = self._carry(engine, sent, rng)
            wrong = bits // 2
            if got is not None and len(got) == len(sent):
                wrong = (int.from_bytes(sent, "big") ^ int.from_bytes(got, "big")).bit_count()
            total += Counts(1, bits, int(wrong > 0), wrong, wrong**2)
        return total


@dataclass(frozen=True)
class LinkTrial(CodedTrial):
    """Lone frames between two radios, each with its own mixing, delay, carrier and clock."""

    def _engine(self) -> Any:
        return link.modulator()

    def _carry(self, engine: Any, packet: bytes, rng: np.random.Generator) -> bytes | None:
        point = self.point
        # Results depend on the order of these draws.
        channel = channel_model(
            symbol_rate=1,
            sample_rate=2,
            cfo_hz=rng.uniform(-0.05, 0.05),
            clock_ppm=rng.uniform(-100, 100),
            delay=rng.uniform(10, 20),
            seed=int(rng.integers(1 << 63)),
            mixing=random_unitary(rng),
            xpd_db=point.xpd_db,
            pdl_db=point.pdl_db,
            snr_db=max(point.snr_db, LOWEST_SNR_DB),
        )
        got = channel.apply(*engine.modulate(self._format(), packet))
        receiver = link.receiver(demodulator=point.receiver)
        frames = receiver.process(*got) + receiver.finish()
        return frames[0]["packet"] if frames else None
