"""Describes in words the impairments that a receiver found and corrected."""

import math
from typing import Any

# A spur within this many Hz of the centre is reported as DC.
_DC_HZ = 5


def _channels(has_it: list[bool]) -> str:
    return " and ".join(name for name, has in zip("HV", has_it, strict=True) if has)


def _spur(spur: dict[str, Any]) -> str:
    hertz = spur["frequency_hz"]
    name = "DC" if abs(hertz) < _DC_HZ else f"a tone at {hertz:+.0f} Hz"
    return f"{name} ({spur['level_db']:+.0f} dB)"


def describe_corrections(found: dict[str, Any]) -> list[str]:
    lines = []
    h_hz, v_hz = found["offset_hz"]
    if h_hz != v_hz:
        lines.append(f"an offset of {h_hz:+.0f} Hz from the centre on H, and {v_hz:+.0f} Hz on V")
    elif h_hz:
        lines.append(f"an offset of {h_hz:+.0f} Hz from the centre")
    if any(found["iq_swapped"]):
        lines.append(f"I and Q are swapped on {_channels(found['iq_swapped'])}")
    for name, gain_db, phase in zip("HV", found["iq_gain_db"], found["iq_phase"], strict=True):
        if gain_db or phase:
            degrees = math.degrees(phase)
            lines.append(f"{name} has an IQ imbalance of {gain_db:+.1f} dB and {degrees:+.0f}°")
    if lag := found["lag_samples"]:
        late, early = ("V", "H") if lag > 0 else ("H", "V")
        lines.append(f"{late} is {abs(lag):.0f} samples behind {early}")
    if skew := found["sender_skew"]:
        late, early = ("V", "H") if skew > 0 else ("H", "V")
        lines.append(f"the sender's {late} is {abs(skew):.1f} symbols behind its {early}")
    if ppm := found["clock_ppm"]:
        lines.append(f"the sample clock is {ppm:+.0f} ppm off")
    if gap := found["tuner_gap_hz"]:
        lines.append(f"V's tuner lies about {gap:+.0f} Hz from H's")
    if share := found["pulse_share"]:
        lines.append(f"pulses on {share:.1%} of the samples")
    for channel in "HV":
        if spurs := [_spur(spur) for spur in found["tones"] if spur["channel"] == channel]:
            lines.append(f"{channel} has {', '.join(spurs)}")
    return lines
