"""Prints the report of a reception as a summary for people."""

from typing import Any

from ..constellation_file.file_names import with_file_name
from ..transfer.corrections import describe_corrections
from .console import note, print_problems

_RANGES_SHOWN = 20


def constellation_words(report: dict[str, Any]) -> str:
    if report["scheme"] == "3d-pmod":
        return "{mode}, {packing} packing".format(**report)
    name = with_file_name(report["packing"]) if report["scheme"] == "custom" else report["scheme"]
    return f"{report['mode']}, {name}"


def print_corrections(corrections: dict[str, Any]) -> None:
    for line in describe_corrections(corrections):
        note(f"undone  {line}")


def print_ports(report: dict[str, Any]) -> None:
    # Adding 0 turns a rounded -0.0 into 0.0.
    gain, phase = round(report["v_over_h_db"], 2) + 0, round(report["v_over_h_deg"], 1) + 0
    note(
        f"ports   V against H {gain:+.2f} dB and {phase:+.1f} degrees; isolation of H "
        f"{report['isolation_h_db']:.1f} dB and of V {report['isolation_v_db']:.1f} dB, "
        f"with a noise floor of {report['isolation_floor_db']:.0f} dB"
    )


def print_link(report: dict[str, Any]) -> None:
    lost = report["frames_failed"] + report["headers_failed"] + report["frames_unknown"]
    skipped = f", {report['frames_skipped']} skipped" if report["frames_skipped"] else ""
    note(f"frames  {report['frames_ok']} good, {lost} bad{skipped}")
    if report["mode"] is not None:
        note(f"mode    {constellation_words(report)}, code rate {report['code_rate']}")
        note(
            f"link    SNR {report['snr_db']:.1f} dB, offset {round(report['cfo_hz'])} Hz, "
            f"clock {round(report['clock_ppm'])} ppm, "
            f"XPD {report['xpd_db']:.1f} dB, PDL {report['pdl_db']:.1f} dB, EVM {report['evm']:.1%}"
        )
        print_ports(report)
    if report["scheme"] == "3d-pmod":
        note("best    {best_mode} at code rate {best_code_rate}".format(**report))
    print_corrections(report["corrections"])
    print_problems(report["problems"])


def print_reception(report: dict[str, Any]) -> None:
    print_link(report)
    if "gaps" in report:
        lost = "{bytes_lost} lost in {gaps} gaps".format(**report) if report["gaps"] else "no gap"
        note(f"stream  {report['bytes_received']} bytes, {lost}")
    elif report["complete"]:
        note(f"file    whole, {report['bytes_total']} bytes")
    elif report["bytes_total"] is None:
        note("file    nothing was written")
    else:
        note("file    NOT whole: {bytes_received} of {bytes_total} bytes".format(**report))
    if missing := report["missing"]:
        shown = ", ".join(f"{start}-{end - 1}" for start, end in missing[:_RANGES_SHOWN])
        more = len(missing) - _RANGES_SHOWN
        note(f"missing bytes {shown}" + f" and {more} more ranges: see --report" * (more > 0))
