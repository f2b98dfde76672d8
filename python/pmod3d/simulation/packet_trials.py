"""Trials on packets: the codes alone, and the whole link."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import kernels
from .._native import link
from ..analysis.shaping import OVERSAMPLING
from ..channel_model import LOWEST_SNR_DB, channel_model, random_unitary
from ..errors import InputError
from .counts import Counts
from .impairments import DEFAULT_SYMBOL_RATE, channel_settings, read_impairments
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
        return self.point.bits() * rate

    def check(self) -> str:
        point = self.point
        if point.receiver == "cascade-raw" or point.channel != "known":
            raise InputError("with codes or frames, the receiver always allows for H")
        point.frame_format()
        if point.receiver == "cascade" and point.packing == "coded":
            raise InputError("with a code, the cascade receiver cannot take a coded packing")
        if point.receiver == "cascade":
            kernels.cascade_demodulate(point.symbols(), [], [])  # refuses or warns
        return ""

    def bound(self) -> float | None:
        return None

    def _engine(self) -> Any:
        return link.payload_code(self.point.frame_format(), PACKET_BYTES)

    def _carry(self, engine: Any, packet: bytes, rng: np.random.Generator) -> bytes | None:
        """What arrives, right or wrong, or None if nothing does."""
        point, channel = self.point, self.point.matrix()
        seed = int(rng.integers(1 << 63))
        h, v = engine.encode(packet)
        got = kernels.apply_channel(h, v, point.snr_db, seed=seed, channel=channel)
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
    """Lone frames between two radios, each with its own mixing, delay, carrier and clock.

    The point's impairments replace those, or come on top.
    """

    def _rates(self) -> dict[str, float]:
        given = read_impairments(self.point.impairments)
        symbol_rate = given.get("symbol_rate", DEFAULT_SYMBOL_RATE) if given else 1
        oversampling = OVERSAMPLING if "amplifier" in given else 2
        return {"symbol_rate": symbol_rate, "sample_rate": oversampling * symbol_rate}

    def _modem_settings(self) -> dict[str, float]:
        given = read_impairments(self.point.impairments)
        return self._rates() | {"roll_off": given.get("roll_off", link.default_roll_off)}

    def _engine(self) -> Any:
        return link.modulator(**self._modem_settings())

    def _channel(self, rng: np.random.Generator) -> Any:
        point, rates = self.point, self._rates()
        # Results depend on the order of these draws.
        drawn = {
            "cfo_hz": rng.uniform(-0.05, 0.05) * rates["symbol_rate"],
            "clock_ppm": rng.uniform(-100, 100),
            "delay": rng.uniform(10, 20),
            "seed": int(rng.integers(1 << 63)),
            "mixing": random_unitary(rng),
        }
        return channel_model(
            xpd_db=point.xpd_db,
            pdl_db=point.pdl_db,
            snr_db=max(point.snr_db, LOWEST_SNR_DB),
            **drawn | channel_settings(read_impairments(point.impairments)) | rates,
        )

    def _carry(self, engine: Any, packet: bytes, rng: np.random.Generator) -> bytes | None:
        point = self.point
        got = self._channel(rng).apply(*engine.modulate(point.frame_format(), packet))
        own = [] if point.own is None else [point.own]
        receiver = link.receiver(
            **self._modem_settings(), demodulator=point.receiver, constellations=own
        )
        frames = receiver.process(*got) + receiver.finish()
        return frames[0]["packet"] if frames else None
