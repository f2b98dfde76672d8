"""Monte Carlo trials on packets: through the LDPC code alone, or through the whole link."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .. import kernels
from .._native import link
from ..analysis.shaping import OVERSAMPLING
from ..channel_model import LOWEST_SNR_DB, channel_model, random_unitary
from ..errors import InputError
from .counts import Counts
from .impairments import DEFAULT_SYMBOL_RATE, channel_settings
from .own_detector import own_llrs
from .point import Point


@dataclass(frozen=True)
class CodedTrial:
    """LDPC-coded packets through y = Hx + w, perfectly synchronised. Each packet is a group."""

    point: Point

    @property
    def group_bits(self) -> int:
        return 8 * self.point.packet_bytes

    @property
    def bits_per_symbol(self) -> float:
        rate: float = link.code_rate(self.point.code_rate).value
        return self.point.bits() * rate

    def check(self) -> str:
        point = self.point
        receiver = "own" if point.has_own_detector() else point.receiver
        if receiver == "cascade-raw" or point.channel != "known":
            raise InputError("with codes or frames, the receiver always allows for H")
        point.frame_format()
        if receiver == "cascade" and point.packing == "coded":
            raise InputError("with a code, the cascade receiver cannot take a coded packing")
        if receiver == "cascade":
            # The empty call raises or warns if the cascade does not suit the constellation.
            kernels.cascade_demodulate(point.symbols(), [], [])
        return ""

    def bound(self) -> float | None:
        return None

    def _code(self) -> Any:
        return link.payload_code(self.point.frame_format(), self.point.packet_bytes)

    def _engine(self) -> Any:
        """Returns the object that `_carry` sends with. It is built once for each batch."""
        return self._code()

    def _carry(self, engine: Any, packet: bytes, rng: np.random.Generator) -> bytes | None:
        """Sends one packet. Returns the decoded bytes, right or wrong, or None if it was missed."""
        point, channel = self.point, self.point.matrix()
        seed = int(rng.integers(1 << 63))
        h, v = engine.encode(packet)
        got = kernels.apply_channel(h, v, point.snr_db, seed=seed, channel=channel)
        if point.has_own_detector():
            y = np.column_stack(engine.data_symbols(*got))
            return bytes(
                engine.decode_llrs(own_llrs(point, y, channel, 10 ** (-point.snr_db / 10)).T)
            )
        return bytes(engine.decode(*got, point.snr_db, channel, point.receiver == "cascade"))

    def run(self, seed: int, batch: range) -> Counts:
        engine, bits, total = self._engine(), self.group_bits, Counts()
        for number in batch:
            rng = np.random.default_rng([seed, number])
            sent = rng.bytes(self.point.packet_bytes)
            got = self._carry(engine, sent, rng)
            # A missed packet counts half of its bits as wrong.
            wrong = bits // 2
            if got is not None and len(got) == len(sent):
                wrong = (int.from_bytes(sent, "big") ^ int.from_bytes(got, "big")).bit_count()
            total += Counts(1, bits, int(wrong > 0), wrong, wrong**2)
        return total


@dataclass(frozen=True)
class LinkTrial(CodedTrial):
    """Single frames between two simulated radios, through the real receiver.

    Each frame has its own random mixing, delay, carrier offset and clock error. If the point sets
    one of these four, its value replaces the random one. Its other impairments are added.
    """

    def _rates(self) -> dict[str, float]:
        given = self.point.impairment_settings()
        symbol_rate = given.get("symbol_rate", DEFAULT_SYMBOL_RATE) if given else 1
        oversampling = OVERSAMPLING if "amplifier" in given else 2
        return {"symbol_rate": symbol_rate, "sample_rate": oversampling * symbol_rate}

    def _modem_settings(self) -> dict[str, float]:
        given = self.point.impairment_settings()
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
        given = channel_settings(point.impairment_settings())
        if point.trace:
            # The trace plays forwards and then backwards. Each packet starts at a random time in
            # that cycle.
            given["trace"] = point.trace.starting_at(rng.uniform(0, 2 * point.trace.seconds()))
        return channel_model(
            xpd_db=point.xpd_db,
            pdl_db=point.pdl_db,
            snr_db=max(point.snr_db, LOWEST_SNR_DB),
            **drawn | given | rates,
        )

    def _carry(self, engine: Any, packet: bytes, rng: np.random.Generator) -> bytes | None:
        point = self.point
        got = self._channel(rng).apply(*engine.modulate(point.frame_format(), packet))
        own = [] if point.own is None else [point.own]
        demodulator = "joint" if point.has_own_detector() else point.receiver
        receiver = link.receiver(
            **self._modem_settings(), demodulator=demodulator, constellations=own
        )
        if point.has_own_detector():
            receiver.keep_symbols()
        frames = receiver.process(*got) + receiver.finish()
        if not frames or len(frames[0]["packet"]) != len(packet):
            return None
        return self._decode_own(frames[0]) if point.has_own_detector() else frames[0]["packet"]

    def _decode_own(self, frame: dict[str, Any]) -> bytes:
        """Decodes a received frame with the user's detector.

        The noise on the equalised symbols is whitened first, so that the detector again sees y = Hx
        + w with white noise.
        """
        covariance = frame["noise_covariance"]
        n0 = np.trace(covariance).real / 2
        channel = np.linalg.inv(np.linalg.cholesky(covariance / n0)).astype(complex)
        llrs = own_llrs(
            self.point, (frame["symbols"] @ channel.T).astype(np.complex64), channel, n0
        )
        return bytes(self._code().decode_llrs(llrs.T))
