"""List each mode's minimum distance, required SNR and PAPR, and pick the best for a channel."""

import argparse
import math
from dataclasses import asdict

from .._native import channel_matrix
from ..analysis.modes import ModeMetrics, best_mode, rank_modes
from ..analysis.schemes import PACKINGS, UNCODED_PACKINGS
from ..io.files import check_outputs
from . import console, options, units
from .tables import format_table


def add_arguments(parser: argparse.ArgumentParser) -> None:
    for flag, default, meaning in [
        (
            "--snr",
            None,
            "name the best uncoded mode for this Es/N0, in dB (default: only list the modes)",
        ),
        ("--xpd", math.inf, "cross-polarization discrimination in dB (default inf)"),
        ("--pdl", 0.0, "polarization-dependent loss in dB (default 0)"),
    ]:
        parser.add_argument(flag, type=units.decibels, default=default, metavar="DB", help=meaning)
    parser.add_argument(
        "--ber",
        type=units.positive,
        default=1e-5,
        help="the uncoded BER for which each mode's required Es/N0 is computed (default 1e-5)",
    )
    parser.add_argument(
        "--packing",
        type=options.packing,
        choices=PACKINGS,
        help="list only the modes of this packing (default: paper and optimized)",
    )
    explained = (
        "with --snr, list every mode (default: only the best for each number of bits per symbol)"
    )
    parser.add_argument("--all", action="store_true", help=explained)
    console.add_report_option(parser)


def _table(modes: list[ModeMetrics], best: ModeMetrics | None) -> str:
    header = ["mode", "packing", "bits", "distance", "Es/N0 dB", "PAPR H", "PAPR V"]
    header += ["shaped H", "shaped V"]
    rows = [
        [m.mode, m.packing, str(m.bits), f"{m.min_distance:.4f}"]
        + [f"{value:.2f}" for value in (m.required_snr_db, m.papr_h_db, m.papr_v_db)]
        + [f"{value:.1f}" for value in (m.shaped_papr_h_db, m.shaped_papr_v_db)]
        + ["yes" if m.suits_cascade else "no", "<- best" if m is best else ""]
        for m in modes
    ]
    return format_table([*header, "cascade", ""], rows, left=2)


def _best_of_each_size(modes: list[ModeMetrics]) -> list[ModeMetrics]:
    sizes = sorted({m.bits for m in modes})
    return [min((m for m in modes if m.bits == n), key=lambda m: m.required_snr_db) for n in sizes]


def _advice(modes: list[ModeMetrics], best: ModeMetrics | None, snr_db: float) -> str:
    if best is None:
        least = min(m.required_snr_db for m in modes)
        return (
            f"No mode fits {snr_db:g} dB uncoded: the most robust needs {least:.2f} dB. "
            "With a code, tx --for-snr needs far less."
        )
    return (
        f"Best uncoded at {snr_db:g} dB: --mode {best.mode} --packing {best.packing} "
        f"({best.bits} bits per symbol, {snr_db - best.required_snr_db:.2f} dB to spare)"
    )


def run(args: argparse.Namespace) -> int:
    check_outputs([args.report])
    channel = channel_matrix(args.xpd, args.pdl)
    packings = [args.packing] if args.packing else UNCODED_PACKINGS
    modes = rank_modes(packings, args.ber, channel)
    best = None if args.snr is None else best_mode(modes, args.snr)

    show = console.note if args.report == "-" else print
    if args.snr is not None:
        show(_advice(modes, best, args.snr))
    is_short = args.snr is not None and not args.all
    show(_table(_best_of_each_size(modes) if is_short else modes, best))
    console.note(
        f"\nEs/N0 is for a union bound of {args.ber:g}, with XPD {args.xpd:g} dB, "
        f"PDL {args.pdl:g} dB and the joint receiver.\n"
        "PAPR is the symbols' peak over their mean power, in dB. An amplifier sees that of the "
        "shaped signal.\nCascade says whether that receiver suits the mode."
        + " These are the best of each size: --all lists the rest."
        * is_short
    )
    settings = {"snr_db": args.snr, "xpd_db": args.xpd, "pdl_db": args.pdl, "ber": args.ber}
    metrics = {"best": best and asdict(best), "modes": [asdict(m) for m in modes]}
    console.write_report(args.report, settings | metrics)
    return 0
