"""Groups the results into curves against Es/N0, each with the curve of an ideal receiver."""

import itertools
import math
from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from .. import provenance
from ..simulation.counts import Counts
from .frames import ModcodName
from .results import Result, table_csv
from .tally import ModcodTally
from .theory import IdealCurve, ideal_ber, ideal_loss

THEORY_FORMAT, THEORY_VERSION = "pmod3d-theory", 1
_THEORY_COLUMNS = [
    *(*ModcodName._fields, "receiver", "snr_db", "received_snr_db", "ber", "packet_loss"),
    *("source", *provenance.COLUMNS, "format", "version"),
]
# These limits decide whether a point is significant. With fewer errors, or where the curve is flat,
# a point says too little about the implementation loss in dB.
_FEWEST_SYMBOL_ERRORS, _HIGHEST_BER = 50, 0.15
_MISSED_SHARE_OF_BER = 0.2
_FEWEST_LOSSES, _HIGHEST_LOSS = 3, 0.9


class Reading(NamedTuple):
    """A measured point with its 95% interval.

    `rate` is the BER without a code, and the packet loss with one.
    """

    snr_db: float
    rate: float
    low: float
    high: float
    is_significant: bool


def _decibels(value: float) -> str:
    # Adding 0 turns -0 into 0.
    return f"{round(value, 2) + 0.0:.2f}"


def _reading(result: Result, is_coded: bool) -> Reading:
    snr_db = result.channel.snr_db()
    if is_coded:
        lost = result.frames_lost()
        counts = Counts(groups=result.frames_sent, group_errors=lost)
        is_significant = lost >= _FEWEST_LOSSES and counts.group_error_rate <= _HIGHEST_LOSS
        return Reading(snr_db, counts.group_error_rate, *counts.group_interval(), is_significant)
    ber = result.errors.by_frame().ber
    has_errors = result.errors.sums["symbol_errors"] >= _FEWEST_SYMBOL_ERRORS
    # Missed frames are those in the deepest fades, which would have had the most errors. So too
    # many of them make the BER look too low.
    is_complete = result.frames_missed() <= _MISSED_SHARE_OF_BER * ber * result.frames_sent
    is_significant = has_errors and is_complete and ber < _HIGHEST_BER
    return Reading(snr_db, ber, *result.errors.interval(is_coded), is_significant)


@dataclass(frozen=True)
class Curve:
    name: ModcodName
    receiver: str
    format: ModcodTally
    results: list[Result]
    ideal: IdealCurve

    def readings(self) -> list[Reading]:
        heard = (result for result in self.results if result.channel.frames)
        return sorted(_reading(result, self.name.is_coded()) for result in heard)

    def implementation_losses_db(self) -> list[float]:
        """Returns each significant point's SNR minus what an ideal receiver needs for its rate."""
        significant = (each for each in self.readings() if each.is_significant)
        losses = (each.snr_db - self.ideal.snr_db_for(each.rate) for each in significant)
        return [loss for loss in losses if not math.isnan(loss)]

    def loss_text(self) -> str:
        losses = self.implementation_losses_db()
        if not losses:
            return "no point can tell"
        spread = f"{_decibels(min(losses))} to {_decibels(max(losses))} at {len(losses)} points"
        return (
            f"{_decibels(float(np.median(losses)))} ({spread if len(losses) > 1 else 'one point'})"
        )


def _curve(results: list[Result]) -> Curve | None:
    name, receiver, format = results[0].combination.format, results[0].receiver, results[0].format
    if name is None or format is None or not format.was_heard():
        return None
    if name.is_coded():
        ideal = ideal_loss(format.format, name.packet_bytes, receiver, format.channels())
    else:
        ideal = ideal_ber(format.format.constellation(), receiver, format.channels())
    return Curve(name, receiver, format, results, ideal)


def make_curves(results: list[Result], executor: Executor) -> list[Curve]:
    groups = itertools.groupby(results, lambda each: (each.combination.format, each.receiver))
    return list(filter(None, executor.map(_curve, [list(group) for _, group in groups])))


def theory_csv(curves: list[Curve], settings: Mapping[str, object]) -> bytes:
    """Returns theory.csv, which has a row for each point of each ideal curve.

    Every row repeats those of the `settings` for which the file has a column.
    """
    shared = {name: x for name, x in settings.items() if name in _THEORY_COLUMNS}
    shared |= {"format": THEORY_FORMAT, "version": THEORY_VERSION}
    rows = (
        curve.name._asdict()
        | {"receiver": curve.receiver, "snr_db": snr_db, "received_snr_db": snr_db}
        | {"packet_loss" if curve.name.is_coded() else "ber": rate, **shared}
        for curve in curves
        for snr_db, rate in zip(curve.ideal.snrs_db, curve.ideal.rates, strict=True)
    )
    return table_csv(_THEORY_COLUMNS, rows)


def short_names(names: list[ModcodName]) -> tuple[str, dict[ModcodName, str]]:
    """Returns a title of what all the MODCODs share, and for each a label of what sets it apart."""
    shared = [word for word in names[0].words() if all(word in name.words() for name in names)]
    labels = {
        name: ", ".join(word for word in name.words() if word not in shared) or name.mode
        for name in names
    }
    return ", ".join(shared), labels
