"""Tests what the constant envelope is worth, with shaped pulses and an amplifier per polarization.

The total degradation is the output back-off plus the extra Es/N0 that the distortion costs. The BER
is a union bound on the distorted symbols, so no noise needs to be drawn.
"""

import functools
import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr

from ..analysis.bounds import required_snr
from ..analysis.geometry import Points, bits_of, coordinates, distance_table
from ..analysis.labels import hamming_table
from ..analysis.schemes import TITLES, scheme_constellation
from ..analysis.shaping import amplify
from ..analysis.snr import crossing_db
from .verdicts import TIE_DB, Case, Claim

TARGET_BER = 1e-4
MODES = ("4x4", "4x8", "8x8")
SCHEMES = ("3d-pmod", "dual-qam", "dual-qam-spaced", "dual-psk", "lam")
AMPLIFIERS = {"rapp": "Rapp, smoothness 2", "saleh": "Saleh"}
# Each model's saturated output power, divided by the input power at which it saturates.
_SATURATED_GAIN = {"rapp": 1, "saleh": 1 / 4}
_INPUT_BACKOFFS_DB = (-9, -6, -4, -2, -1, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 14, 16)
_SYMBOLS = 1 << 13
_MARGIN_STEP = 0.001


class OperatingPoint(NamedTuple):
    output_backoff_db: float
    degradation_db: float
    # The saturated energy per symbol of both amplifiers together, over N0. This is what a satellite
    # pays for.
    peak_snr_db: float


def _needed_snr_db(sent: np.ndarray, got: Points, expected: Points) -> float:
    """Returns the Es/N0 in dB, at the amplifiers' input level, that gives TARGET_BER.

    `sent` holds the labels, `got` the distorted symbols without noise, and `expected` the point at
    which the receiver expects each label.
    """
    places = coordinates(expected)
    scores = coordinates(got) @ places.T - (places**2).sum(1) / 2
    leads = scores[np.arange(len(sent)), sent][:, None] - scores
    # The distance from each symbol to its decision boundary with each other label. These margins
    # are gathered in a histogram with narrow bins.
    margins = leads / (distance_table(expected) + np.eye(len(expected)))[sent]
    steps = np.rint(np.clip(margins, 0, 2) / _MARGIN_STEP).astype(int)
    wrong_bits = hamming_table(len(expected))[sent] / (len(sent) * bits_of(expected))
    weights = np.bincount(steps.ravel(), wrong_bits.ravel())
    sizes = _MARGIN_STEP * np.arange(len(weights))
    return crossing_db(lambda snr: TARGET_BER - weights @ ndtr(-sizes * np.sqrt(2 * snr)), 1e-3)


def operating_point(points: Points, amplifier: str, input_backoff_db: float) -> OperatingPoint:
    sent = np.random.default_rng(0).permutation(_SYMBOLS) % len(points)
    got, gains, powers = amplify(points[sent].T, amplifier=amplifier, backoff_db=input_backoff_db)
    saturated_db = input_backoff_db + 10 * math.log10(_SATURATED_GAIN[amplifier])
    peak_snr_db = _needed_snr_db(sent, got.T, points * gains) + saturated_db
    return OperatingPoint(
        output_backoff_db=saturated_db - 10 * math.log10(powers.sum()),
        degradation_db=peak_snr_db - required_snr(points, TARGET_BER),
        peak_snr_db=peak_snr_db,
    )


@functools.cache
def curve(scheme: str, mode: str, amplifier: str) -> list[OperatingPoint]:
    points = scheme_constellation(scheme, mode).points()
    # Beyond saturation a tube's output falls again, so nobody drives it there.
    backoffs = [db for db in _INPUT_BACKOFFS_DB if db >= 0 or amplifier == "rapp"]
    return [operating_point(points, amplifier, backoff) for backoff in backoffs]


def _cases(figure: str, rivals: tuple[str, ...]) -> Iterator[Case]:
    for amplifier in AMPLIFIERS:
        for mode in MODES:
            least = {
                scheme: min(getattr(each, figure) for each in curve(scheme, mode, amplifier))
                for scheme in ("3d-pmod", *rivals)
            }
            ours, rival = least["3d-pmod"], min(rivals, key=least.__getitem__)
            yield Case(
                least[rival] - ours >= TIE_DB,
                f"{amplifier.capitalize()}, {mode}: {ours:.1f} dB against {least[rival]:.1f} dB "
                f"for {TITLES[rival]}",
            )


def judge() -> list[Claim]:
    qam = ("dual-qam", "dual-qam-spaced")
    claims = {
        "Its constant envelope gives less total degradation in the amplifiers than LAM's.": _cases(
            "degradation_db", ("lam",)
        ),
        "The same, against dual QAM.": _cases("degradation_db", qam),
        "All told, it needs less saturated power over N0 than those, and than dual PSK.": _cases(
            "peak_snr_db", SCHEMES[1:]
        ),
    }
    return [Claim(text, list(cases)) for text, cases in claims.items()]
