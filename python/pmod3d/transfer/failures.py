"""Why frames whose headers were read have no payload, from what was measured on them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

# A threshold is for 1% of the packets, and a frame's training gives its SNR only roughly.
_THRESHOLD_MARGIN_DB = 0.5
_TELLING_LOSS_DB = 1.5
_TELLING_SPREAD_DB = 6
_TELLING_CLOCK_PPM = 200


@dataclass(frozen=True)
class Failures:
    count: int
    # The means of their figures.
    figures: Mapping[str, float]
    # The least Es/N0 that their format needs.
    threshold_db: float
    corrections: Mapping[str, Any]


def _measured_faults(failures: Failures) -> list[str]:
    figures, corrections = failures.figures, failures.corrections
    faults = []
    if share := corrections["pulse_share"]:
        faults.append(f"pulses take {share:.1%} of the samples")
    if abs(figures["clock_ppm"]) > _TELLING_CLOCK_PPM:
        faults.append(f"the sample clock is {figures['clock_ppm']:+.0f} ppm off")
    if gap := corrections["tuner_gap_hz"]:
        faults.append(f"V's tuner lies {gap:+.0f} Hz from H's")
    if drift := figures["drift_hz_per_s"]:
        faults.append(f"the carrier drifts, by {drift:+.3g} Hz/s as far as it was followed")
    if figures["spread_db"] > _TELLING_SPREAD_DB:
        faults.append(f"one polarization is {figures['spread_db']:.0f} dB under the other")
    return faults


def explain_failures(failures: Failures, is_cause_known: bool) -> str:
    """A known cause, such as clipping, lowers the measured SNR, and more gain is no cure."""
    snr_db, loss_db = failures.figures["snr_db"], failures.figures["tracking_loss_db"]
    opening = f"{failures.count} headers were read but no payload"
    needs = (
        f"an SNR of {snr_db:.1f} dB, where their format needs {failures.threshold_db:.1f} or more"
    )
    faults = _measured_faults(failures)
    is_low = snr_db < failures.threshold_db + _THRESHOLD_MARGIN_DB
    if is_low and not is_cause_known:
        return "; ".join([f"{opening}: the signal is too weak, with {needs}", *faults])
    if loss_db > _TELLING_LOSS_DB:
        faults.append(
            f"{loss_db:.1f} dB is lost after each header, as the channel changes too fast or the "
            "frames are cut short"
        )
    if not faults and not is_cause_known:
        faults.append("no fault was measured, so the frames may be damaged in places")
    return "; ".join([f"{opening}, at {needs}", *faults])
