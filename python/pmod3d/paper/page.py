"""Gathers the claims, tables and figures in one HTML page."""

import itertools
import math
import string
from dataclasses import dataclass
from functools import partial
from html import escape

from .._native import __version__
from ..analysis.bounds import required_snr
from ..analysis.information import gmi_threshold
from ..analysis.schemes import TITLES, build, title
from ..provenance import provenance
from ..publishing.page import Picture, figure_html, table_html
from ..simulation.impairments import impairments_text
from ..simulation.sweep import Results, Rules
from . import error_figures, fading, geometry_figures, study_figures
from .costs import Costs
from .distances import COLUMNS, TOLERANCE, Cell, table_modes
from .verdicts import TIE_DB, Claim

TITLE = "3D Polarized Modulation, reproduced"
_TABLE_BY_BITS = dict(enumerate(["I", "II", "III", "IV", "V", "VI", "VII"], 2))
RESULTS_NAME = "results.csv"


@dataclass(frozen=True)
class Findings:
    claims: list[Claim]
    cells: list[Cell]
    costs: list[Costs]
    fading: fading.FadingStudy


def pictures(results: Results, faded: fading.FadingStudy) -> dict[str, Picture]:
    """Returns the page's figures, keyed by file name without the extension."""
    compare = partial(error_figures.comparison_figure, results)
    impair = partial(error_figures.impairment_figure, results)
    environments = "; ".join(
        f"{name}: {impairments_text(settings)}" for name, settings in fading.ENVIRONMENTS.items()
    )
    impaired = (
        "5 bits per symbol, with 3D PMod as 4x8. The paper calls H a residual, so on the left "
        "the receiver takes it for I. On the right it knows H. H is not normalised: coupling "
        "adds power, and the single-polarization schemes are horizontal, which PDL does not weaken."
    )
    return {
        "spheres": Picture(
            "Fig. 1: Packings",
            "The packings of Tables VIII to XI, with their labels.",
            partial(geometry_figures.spheres_figure, "3d-pmod", (2, 4, 8, 16)),
        ),
        "distance": Picture(
            "Fig. 4: Distance against efficiency",
            "The best mode of each table. The optimized packing and equal spacing are additions.",
            geometry_figures.distance_figure,
        ),
        "bounds": Picture(
            "Fig. 5: BER and the union bound",
            "The joint receiver. Bars are 95% intervals, mostly smaller than the markers.",
            partial(error_figures.bounds_figure, results),
        ),
        "receivers": Picture(
            "Fig. 6: Receivers",
            "The cascade's BER is the mean of its two branches, weighted by their bits.",
            partial(error_figures.receivers_figure, results),
        ),
        "ring-spheres": Picture(
            "Fig. 7: Rings after Wei et al.",
            "An approximation, since the paper only sketches them. The gap below depends on it.",
            partial(geometry_figures.spheres_figure, "rings", (4, 8)),
        ),
        "rings": Picture(
            "Fig. 8: Against the rings", "The joint receiver.", partial(compare, "rings", 2)
        ),
        "schemes": Picture(
            "Fig. 9: Against other schemes",
            "All with ML detection. Schemes that have the same points hide each other.",
            partial(compare, "schemes", 3),
        ),
        "2d-pmod": Picture(
            "Fig. 10: Against 2D PMod",
            "2D PMod spends one bit on the choice of H or V.",
            partial(compare, "2d-pmod", 2),
        ),
        "pdl": Picture("Fig. 11: BER against PDL", impaired, partial(impair, "pdl", "pdl_db")),
        "xpd": Picture("Fig. 12: BER against XPD", "As above.", partial(impair, "xpd", "xpd_db")),
        "adaptation": Picture(
            "Rate adaptation",
            "Throughput is bits × (1 − SER), without coding.",
            geometry_figures.adaptation_figure,
        ),
        "amplifiers": Picture(
            "Amplifiers",
            "The output back-off plus the Es/N0 that distortion costs, at a BER of 1e-4. Each "
            "polarization has an amplifier of its own, the pulses have a roll-off of 0.35, and the "
            "receiver allows only for each amplifier's mean gain and phase shift.",
            study_figures.amplifiers_figure,
        ),
        "streams": Picture(
            "Two streams",
            "The union bound of each label, for the joint receiver. A wrong state often brings a "
            "wrong phase with it, which limits how much safer the phase can be.",
            study_figures.streams_figure,
        ),
        "fading": Picture(
            "Dual-polarized fading",
            f"Every scheme meets the same {faded.fades} fades, and its receiver knows H. Es/N0 is "
            f"that of the link without shadowing. The settings are examples: {environments}.",
            partial(study_figures.fading_figure, faded),
        ),
    }


def _claims(claims: list[Claim]) -> list[str]:
    def row(claim: Claim) -> list[str]:
        marks = {True: "✓", False: "✗", None: "?"}
        cases = "".join(f"<li>{marks[c.holds]} {escape(c.evidence)}</li>" for c in claim.cases)
        verdict = f'<b class="{claim.verdict}">{claim.verdict.replace(" ", "&nbsp;")}</b>'
        return [escape(claim.text), verdict, f"<ul>{cases}</ul>"]

    return [
        "<h2>Claims about 3D PMod</h2>",
        f"<p>SNRs are the simulated Es/N0 for a BER of 1e-5, and a lead under {TIE_DB:g} dB is a "
        "tie. The bound's six intervals hold together with 95% confidence. The amplifiers are "
        "judged at a BER of 1e-4, each at its best back-off, and the fading at 1e-3.</p>",
        table_html(["Claim", "Verdict", "Evidence"], map(row, claims)),
    ]


def _distances(cells: list[Cell]) -> list[str]:
    reasons = list(dict.fromkeys(cell.reason for cell in cells if cell.reason))
    # The footnotes have letters, because a raised digit would read as a power.
    letters = dict(zip(reasons, string.ascii_lowercase, strict=False))

    def shown(cell: Cell) -> str:
        text = f"{cell.printed:.4f} / {cell.computed:.4f}"
        if not cell.reason:
            return text
        return f'<mark>{text}</mark>&nbsp;<span class="note">({letters[cell.reason]})</span>'

    parts = [
        "<h2>Tables I to VII: Minimum distances</h2>",
        f"<p>Printed / computed. {sum(not cell.reason for cell in cells)} of {len(cells)} cells "
        f"agree to {TOLERANCE:g}. The others are marked, for these reasons:</p>",
        '<ol type="a">' + "".join(f"<li>{escape(reason)}</li>" for reason in reasons) + "</ol>",
    ]
    for bits, table in itertools.groupby(cells, lambda cell: cell.bits):
        rows = itertools.groupby(table, lambda cell: cell.mode)
        parts += [
            f"<h3>Table {_TABLE_BY_BITS[bits]}: {bits} bits</h3>",
            table_html(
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
        table_html(
            ["Bits", "Scheme", "Mode", "Uncoded", "Rate 1/2", "Rate 3/4", "Rate 9/10"],
            (row(bits, *scheme) for bits in range(3, 9) for scheme in schemes),
        ),
    ]


def _fading_ranking(study: fading.FadingStudy) -> str:
    def cell(scheme: str, need: float) -> str:
        level = f"{need:.1f}" if math.isfinite(need) else f"over {fading.HIGHEST_SNR_DB}"
        text = escape(f"{TITLES[scheme]} {level}")
        return f"<b>{text}</b>" if scheme == "3d-pmod" else text

    rows = (
        [place, mode, "; ".join(itertools.starmap(cell, study.ranking(place, mode).items()))]
        for place, mode in itertools.product(fading.ENVIRONMENTS, fading.MODES)
    )
    return table_html(["Fading", "Mode", "Es/N0 in dB for a BER of 1e-3, from the least"], rows)


def _costs(costs: list[Costs]) -> list[str]:
    header = ["Mode", "Joint, as printed", "Joint, closed form", "Cascade", "Search of LAM"]
    return [
        "<h2>The receivers' cost</h2>",
        "<p>Nanoseconds per symbol, on one core of the machine that made this page. Both joint "
        "receivers make the same decisions. A lattice decoder for LAM was not tried.</p>",
        table_html(header, ([mode, *(f"{ns:.2f}" for ns in times)] for mode, *times in costs)),
    ]


def parts(findings: Findings, figures: dict[str, Picture], rules: Rules) -> list[str]:
    return [
        "<p>The results of Henarejos and Pérez-Neira, “3D Polarized Modulation: System Analysis "
        f"and Performance” (arXiv 2007.07675), as gr-pmod3d {__version__} computed them on "
        f"{provenance()['date']}. Each "
        f"point ran to {rules.min_errors} wrong symbols or {rules.max_bits:,} bits, with seed "
        f"{rules.seed}. Tables and figures have the numbers that the paper gives them. "
        f'The counts are in <a href="{RESULTS_NAME}">{RESULTS_NAME}</a>.</p>',
        *_claims(findings.claims),
        *_distances(findings.cells),
        *itertools.starmap(figure_html, figures.items()),
        _fading_ranking(findings.fading),
        *_costs(findings.costs),
        *_coding(),
    ]
