"""Simulates an ideal receiver on the measured channel, as the reference for implementation loss.

The ideal receiver is perfectly synchronised and knows H.
"""

import itertools
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from .. import kernels
from .._native import constellation, link, simulation
from ..analysis.geometry import Reals
from .channels import Channels

_LOWEST_SNR_DB, _HIGHEST_SNR_DB = -4, 70
_ENOUGH_SYMBOL_ERRORS, _FEWEST_SYMBOL_ERRORS, _MOST_SYMBOLS = 4000, 30, 1 << 22
_ENOUGH_LOSSES, _MOST_PACKETS = 40, 256


@dataclass(frozen=True)
class IdealCurve:
    """Error rates that fall strictly as the SNR rises.

    Between two points, the inverse Gaussian CDF of the rate is interpolated linearly in dB.
    """

    snrs_db: Reals
    rates: Reals

    @classmethod
    def through(cls, points: list[tuple[float, float]]) -> "IdealCurve":
        snrs_db, rates = np.reshape(points, (-1, 2)).T
        falls = np.diff(np.minimum.accumulate(rates), prepend=1) < 0
        return cls(snrs_db[falls], rates[falls])

    def at(self, snr_db: Reals) -> Reals:
        """Returns the error rate at each SNR, or NaN beyond the ends of the curve."""
        if not len(self.rates):
            return np.full(np.shape(snr_db), np.nan)
        return ndtr(np.interp(snr_db, self.snrs_db, ndtri(self.rates), np.nan, np.nan))

    def snr_db_for(self, rate: float) -> float:
        """Returns the SNR in dB that gives this error rate, or NaN beyond the ends of the curve."""
        if not len(self.rates):
            return math.nan
        return float(np.interp(-ndtri(rate), -ndtri(self.rates), self.snrs_db, np.nan, np.nan))


def _count_symbols(
    c: constellation, receiver: str, channels: Channels, snr_db: float, count: int
) -> tuple[int, float]:
    """Simulates about `count` symbols. Returns the number of wrong ones, and the weighted BER."""
    each = -(-count // len(channels.weights))
    symbols = simulation.symbol_set(c)
    wrong_symbols, ber = 0, 0.0
    for seed, channel in enumerate(channels.matrices()):
        if receiver == "joint":
            trial = simulation.joint(symbols, channel, channel, snr_db, seed)
        else:
            trial = simulation.cascade(c, True, channel, channel, snr_db, seed)
        wrong, sphere, phase, _ = trial.run(0, each)
        wrong_symbols += wrong
        ber += channels.weights[seed] * (sphere + phase) / (each * c.bits_per_symbol())
    return wrong_symbols, ber


def ideal_ber(c: constellation, receiver: str, channels: Channels) -> IdealCurve:
    """Returns the uncoded BER curve of a receiver that knows each of the channel matrices."""
    points = []
    count = 4 * _ENOUGH_SYMBOL_ERRORS
    for snr_db in range(_LOWEST_SNR_DB, _HIGHEST_SNR_DB):
        wrong, ber = _count_symbols(c, receiver, channels, snr_db, count)
        if wrong < _FEWEST_SYMBOL_ERRORS:
            break
        points.append((float(snr_db), ber))
        count = min(math.ceil(count * 2 * _ENOUGH_SYMBOL_ERRORS / wrong), _MOST_SYMBOLS)
    return IdealCurve.through(points)


class _CodedLink:
    def __init__(self, format: Any, length: int, receiver: str, channels: Channels) -> None:
        self._code = link.payload_code(format, length)
        self._packet = np.random.default_rng(0).bytes(length)
        self._symbols = self._code.encode(self._packet)
        self._is_cascade = receiver == "cascade"
        # Steps of the golden ratio spread the packets evenly over the weighted channels, however
        # early `loss` stops.
        shares = np.arange(_MOST_PACKETS + 1) * 0.618034 % 1
        self._channels = channels.matrices()[np.searchsorted(channels.weights.cumsum(), shares)]

    def _loses(self, snr_db: float, number: int) -> bool:
        channel = self._channels[number]
        h, v = self._symbols
        got = kernels.apply_channel(h, v, snr_db, seed=number, channel=channel)
        return bool(self._code.decode(*got, snr_db, channel, self._is_cascade) != self._packet)

    def loss(self, snr_db: float, enough_losses: int = _ENOUGH_LOSSES) -> float:
        lost = 0
        for sent in range(1, _MOST_PACKETS + 1):
            lost += self._loses(snr_db, sent)
            if lost >= enough_losses:
                break
        return lost / sent


def ideal_loss(format: Any, length: int, receiver: str, channels: Channels) -> IdealCurve:
    """Returns the packet loss curve of the MODCOD's own code, with perfect synchronisation.

    `length` is the packet's size in bytes.
    """
    coded = _CodedLink(format, length, receiver, channels)
    levels = range(_LOWEST_SNR_DB, _HIGHEST_SNR_DB)
    snr_db = float(next((db for db in levels if coded.loss(db, 3) < 1), _HIGHEST_SNR_DB) - 1)
    points = []
    for steps_taken in itertools.count():
        loss = coded.loss(snr_db)
        if not loss or snr_db > _HIGHEST_SNR_DB:
            break
        points.append((snr_db, loss))
        # The steps grow, as a code's waterfall needs short ones and the slow fall under fading long
        # ones.
        snr_db += 0.15 * 1.3 ** max(steps_taken - 12, 0)
    return IdealCurve.through(points)
