"""Gathers the claims, tables and figures in one HTML page."""

import itertools
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from html import escape
from typing import NamedTuple

from matplotlib.figure import Figure

from .._native import __version__
from ..analysis.bounds import required_snr
from ..analysis.information import gmi_threshold
from ..analysis.schemes import TITLES, build, title
from ..simulation.sweep import Results, Rules
from . import error_figures, geometry_figures
from .claims import TIE_DB, Claim
from .distances import COLUMNS, TOLERANCE, Cell, table_modes

RESULTS_NAME = "results.csv"
_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; max-width: 72em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0 }
th, td { border-bottom: 1px solid #ccc; padding: .3em .8em; text-align: left; vertical-align: top }
td ul { margin: 0; padding: 0; list-style: none; font-size: 85% }
img { max-width: 100% }
mark { background: #ffe9a8 }
.holds { color: #146c2e } .fails { color: #b3261e } .in, .undecided { color: #8a5a00 }
"""


class Picture(NamedTuple):
    heading: str
    caption: str
    draw: Callable[[], Figure]


def pictures(results: Results) -> dict[str, Picture]:
    """By file name."""
    compare = partial(error_figures.comparison_figure, results)
    impaired = (
        "5 bits a symbol, with 3D PMod as 4x8. The paper calls H a residual, so in the upper row "
        "the receiver takes it for I. In the lower row it knows H. H is not normalised: coupling "
        "adds power, and the single-polarization schemes are horizontal, which PDL does not weaken."
    )
    return {
        "spheres.png": Picture(
            "Packings",
            "The printed packings, with their labels.",
            partial(geometry_figures.spheres_figure, "3d-pmod", (2, 4, 8, 16)),
        ),
        "distance.png": Picture(
            "Distance against efficiency",
            "The best mode of each table. The optimized packing and equal spacing are additions.",
            geometry_figures.distance_figure,
        ),
        "bounds.png": Picture(
            "BER and the union bound",
            "The joint receiver. Bars are 95% intervals, mostly smaller than the markers.",
            partial(error_figures.bounds_figure, results),
        ),
        "receivers.png": Picture(
            "Receivers",
            "The cascade's BER is the mean of its two branches, weighted by their bits.",
            partial(error_figures.receivers_figure, results),
        ),
        "ring-spheres.png": Picture(
            "Rings after Wei et al.",
            "An approximation, since the paper only sketches them. The gap below depends on it.",
            partial(geometry_figures.spheres_figure, "rings", (4, 8)),
        ),
        "rings.png": Picture(
            "Against the rings", "The joint receiver.", partial(compare, "rings", "snr_db", 2)
        ),
        "schemes.png": Picture(
            "Against other schemes",
            "All with ML detection. Schemes that have the same points hide each other.",
            partial(compare, "schemes", "snr_db", 3),
        ),
        "2d-pmod.png": Picture(
            "Against 2D PMod",
            "2D PMod spends one bit on the choice of H or V.",
            partial(compare, "2d-pmod", "snr_db", 2),
        ),
        "pdl.png": Picture("BER against PDL", impaired, partial(compare, "pdl", "pdl_db", 4)),
        "xpd.png": Picture("BER against XPD", "As above.", partial(compare, "xpd", "xpd_db", 4)),
        "adaptation.png": Picture(
            "Rate adaptation",
            "Throughput is bits × (1 − SER), without coding.",
            geometry_figures.adaptation_figure,
        ),
    }


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """The cells are HTML already."""
    lines = ["".join(f"<th>{escape(name)}</th>" for name in header)]
    lines += ["".join(f"<td>{cell}</td>" for cell in row) for row in rows]
    return "<table>\n" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def _claims(claims: list[Claim]) -> list[str]:
    def row(claim: Claim) -> list[str]:
        marks = {True: "✓", False: "✗", None: "?"}
        cases = "".join(f"<li>{marks[c.holds]} {escape(c.evidence)}</li>" for c in claim.cases)
        verdict = f'<b class="{claim.verdict}">{claim.verdict.replace(" ", "&nbsp;")}</b>'
        return [escape(claim.text), verdict, f"<ul>{cases}</ul>"]

    return [
        "<h2>Claims about 3D PMod</h2>",
        f"<p>SNRs are the simulated Es/N0 for a BER of 1e-5, and a lead under {TIE_DB:g} dB is a "
        "tie. The bound's six intervals hold together with 95% confidence.</p>",
        _table(["Claim", "Verdict", "Evidence"], map(row, claims)),
    ]


def _distances(cells: list[Cell]) -> list[str]:
    reasons = list(dict.fromkeys(cell.reason for cell in cells if cell.reason))

    def shown(cell: Cell) -> str:
        text = f"{cell.printed:.4f} / {cell.computed:.4f}"
        if not cell.reason:
            return text
        return f"<mark>{text}</mark><sup>{reasons.index(cell.reason) + 1}</sup>"

    parts = [
        "<h2>Minimum distances</h2>",
        f"<p>Printed / computed. {sum(not cell.reason for cell in cells)} of {len(cells)} cells "
        f"agree to {TOLERANCE:g}. The others are marked, for these reasons:</p>",
        "<ol>" + "".join(f"<li>{escape(reason)}</li>" for reason in reasons) + "</ol>",
    ]
    for bits, table in itertools.groupby(cells, lambda cell: cell.bits):
        rows = itertools.groupby(table, lambda cell: cell.mode)
        parts += [
            f"<h3>{bits} bits</h3>",
            _table(
                ["Mode", *(TITLES[scheme] for scheme in COLUMNS)],
                ([f"{L}x{N}", *map(shown, row)] for (L, N), row in rows),
            ),
        ]
    return parts


def _coding() -> list[str]:
    def row(bits: int, scheme: str, packing: str) -> list[str]:
        modes = {f"{L}x{N}": build(scheme, L, N, packing) for L, N in table_modes(bits)}
        mode = min(modes, key=lambda name: round(required_snr(modes[name]), 4))
        coded = [gmi_threshold(modes[mode], rate) for rate in (1 / 2, 3 / 4, 9 / 10)]
        needs = [f"{need:.1f}" for need in (required_snr(modes[mode]), *coded)]
        return [str(bits), escape(title(scheme, packing)), mode, *needs]

    schemes = [("3d-pmod", "paper"), ("3d-pmod", "optimized"), ("dual-qam-spaced", "paper")]
    return [
        "<h2>With error correction</h2>",
        "<p>The paper has no coding, which changes the ranking. This is the Es/N0 in dB for a "
        "union bound of 1e-5, and at which the GMI reaches each code rate, for the tabled mode "
        "that is best uncoded.</p>",
        _table(
            ["Bits", "Scheme", "Mode", "Uncoded", "Rate 1/2", "Rate 3/4", "Rate 9/10"],
            (row(bits, *scheme) for bits in range(3, 9) for scheme in schemes),
        ),
    ]


def page(claims: list[Claim], cells: list[Cell], figures: dict[str, Picture], rules: Rules) -> str:
    parts = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        f"<title>3D Polarized Modulation, reproduced</title><style>{_STYLE}</style></head><body>",
        "<h1>3D Polarized Modulation, reproduced</h1>",
        "<p>The results of Henarejos and Pérez-Neira, “3D Polarized Modulation: System Analysis "
        f"and Performance” (arXiv 2007.07675), as gr-pmod3d {__version__} computes them. Each "
        f"point ran to {rules.min_errors} wrong symbols or {rules.max_bits:,} bits, with seed "
        f'{rules.seed}. The counts are in <a href="{RESULTS_NAME}">{RESULTS_NAME}</a>.</p>',
        *_claims(claims),
        *_distances(cells),
    ]
    for name, picture in figures.items():
        heading, caption = escape(picture.heading), escape(picture.caption)
        parts.append(f'<h2>{heading}</h2>\n<p>{caption}</p>\n<img src="{name}" alt="{heading}">')
    return "\n".join([*parts, *_coding(), "</body></html>\n"])
