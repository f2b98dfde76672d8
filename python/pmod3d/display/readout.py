"""Formats the metrics that appear beside the plots."""

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

Metrics = Mapping[str, Any]
# A polarization with an axial ratio above 40 dB is shown as linear.
_LINEAR_DEGREES = math.degrees(math.atan(0.01))


def _decibels(value: float, unit: str = "dB") -> str:
    return f"{value:.1f} {unit}" if math.isfinite(value) else "∞" if value > 0 else "–"


def _level(value: float) -> str:
    return _decibels(value, "dBFS")


def _degrees(value: float) -> str:
    return "–" if math.isnan(value) else f"{round(value, 1) + 0:+.1f}°"


def _ellipticity(value: float) -> str:
    sense = "linear" if abs(value) < _LINEAR_DEGREES else "left" if value > 0 else "right"
    return f"{_degrees(value)} {sense}"


def _error_rate(value: float) -> str:
    return "–" if math.isnan(value) else f"{value:.2e}"


_count = "{:,}".format
_METRICS: dict[str, tuple[str, Callable[[Any], str]]] = {
    "scheme": ("Scheme", str),
    "mode": ("Mode", str),
    "packing": ("Packing", str),
    "code_rate": ("Code rate", str),
    "power_dbfs": ("Power", _level),
    "tilt_deg": ("Tilt", _degrees),
    "ellipticity_deg": ("Ellipticity", _ellipticity),
    "degree_of_polarization": ("Polarized", "{:.1%}".format),
    "level_h_dbfs": ("Level H", _level),
    "level_v_dbfs": ("Level V", _level),
    "snr_db": ("Es/N0", _decibels),
    "evm": ("EVM", "{:.1%}".format),
    "cfo_hz": ("Offset", lambda hertz: f"{round(hertz, 0) + 0:+.0f} Hz"),
    "xpd_db": ("XPD", _decibels),
    "pdl_db": ("PDL", _decibels),
    "v_over_h_db": ("V/H gain", lambda value: f"{round(value, 1) + 0:+.1f} dB"),
    "v_over_h_deg": ("V/H phase", _degrees),
    "isolation_h_db": ("Isolation H", _decibels),
    "isolation_v_db": ("Isolation V", _decibels),
    "isolation_floor_db": ("Isolation floor", _decibels),
    "frames_ok": ("Frames good", _count),
    "frames_failed": ("Frames bad", _count),
    "frames_missed": ("Frames missed", _count),
    "symbols": ("Symbols", _count),
    "missed_symbols": ("Symbols missed", _count),
    "ber": ("BER", _error_rate),
    "sphere_ber": ("Sphere BER", _error_rate),
    "phase_ber": ("Phase BER", _error_rate),
}


def _text(write: Callable[[Any], str], value: object) -> str:
    try:
        return write(value)
    except (TypeError, ValueError):
        return "?"


def merge(reports: Iterable[Metrics]) -> dict[str, Any]:
    """Merges reports into one dictionary, in which the first report with a key wins.

    If several error meters report, their BERs are kept apart by name under "bers".
    """
    reports = list(reports)
    merged = {key: value for report in reversed(reports) for key, value in report.items()}
    bers = {str(report.get("name", "")): report["ber"] for report in reports if "ber" in report}
    if len(bers) > 1:
        merged = {key: value for key, value in merged.items() if not key.endswith("ber")}
        merged["bers"] = bers
    return merged


def describe(metrics: Metrics) -> dict[str, str]:
    known = ((*_METRICS[key], metrics[key]) for key in _METRICS if key in metrics)
    rows = {label: _text(write, value) for label, write, value in known}
    for name, ber in metrics.get("bers", {}).items():
        rows[f"BER {name}"] = _text(_error_rate, ber)
    return rows
