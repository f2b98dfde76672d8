"""The contents of a measurement's HTML page."""

from collections.abc import Iterator
from functools import partial
from html import escape

from .._native import __version__
from ..provenance import provenance
from ..publishing.page import Picture, figure_html, table_html
from . import figures
from .curves import Curve
from .results import Result
from .survey import Survey

TITLE = "3D Polarized Modulation, measured"
RESULTS_NAME, FRAMES_NAME, THEORY_NAME = "results.csv", "frames.csv", "theory.csv"
SUMMARY_HEADER = ["format", "receiver", "Es/N0 dB", "frames", "missed", "implementation loss dB"]
# Each entry has the file's name, the heading, the receiver, and whether the curves have a code.
_CURVE_FIGURES = [
    ("ber", "BER", "joint", False),
    ("ber-cascade", "BER of the cascade receiver", "cascade", False),
    ("loss", "Packet loss", "joint", True),
    ("loss-cascade", "Packet loss of the cascade receiver", "cascade", True),
]
FIGURE_NAMES = [*(each[0] for each in _CURVE_FIGURES), "channel", "spectrum", "sphere"]


def _curve_pictures(curves: list[Curve]) -> Iterator[tuple[str, Picture]]:
    for name, heading, receiver, is_coded in _CURVE_FIGURES:
        chosen = [c for c in curves if (c.receiver, c.name.is_coded()) == (receiver, is_coded)]
        caption = "Markers are measured, with 95% intervals. Lines are theory, on the measured H. "
        caption += "Missed frames count as lost." if is_coded else "Missed frames do not count."
        if chosen:
            yield name, Picture(heading, caption, partial(figures.curves_figure, chosen))


def pictures(survey: Survey, curves: list[Curve]) -> dict[str, Picture]:
    """Returns the page's figures, keyed by file name without the extension."""
    constellations = {curve.name[:3]: curve for curve in curves}
    shown = list(constellations.values())[: figures.MOST_SPHERES]
    left_out = len(constellations) - len(shown)
    return {
        **dict(_curve_pictures(curves)),
        "channel": Picture(
            "The channel against time",
            "Means over neighbouring frames, in which the stronger ones count for more.",
            partial(figures.history_figure, survey.history),
        ),
        "spectrum": Picture(
            "Spectrum",
            "As received, and averaged over all the attenuations.",
            partial(figures.spectrum_figure, survey.spectrum, survey.rates.sample_rate),
        ),
        "sphere": Picture(
            "Poincaré sphere",
            "Equalised symbols at the least attenuation. Crosses are ideal. The far side is pale."
            + f" {left_out} more constellations are not shown." * (left_out > 0),
            partial(figures.spheres_figure, {curve.name: curve.format for curve in shown}),
        ),
    }


def summary_rows(curves: list[Curve]) -> list[list[str]]:
    """Returns a row for each curve, with the columns of SUMMARY_HEADER."""
    rows = []
    for curve in curves:
        levels = [each.snr_db for each in curve.readings()]
        span = f"{levels[0]:.1f}" + f" to {levels[-1]:.1f}" * (len(levels) > 1)
        sent = sum(result.frames_sent for result in curve.results)
        missed = sum(result.frames_missed() for result in curve.results)
        name = ", ".join(curve.name.words()[:3])
        rows.append([name, curve.receiver, span, str(sent), str(missed), curve.loss_text()])
    return rows


def _introduction(survey: Survey, results: list[Result], source: str) -> str:
    joint = [result for result in results if result.receiver == "joint"]
    return (
        f"<p>{escape(source)}: {survey.seconds():.3g} s at {survey.rates.symbol_rate:,.0f} symbols "
        f"a second and a roll-off of {survey.rates.roll_off:g}, "
        f"measured by gr-pmod3d {__version__} on {provenance()['date']}. "
        f"{sum(each.frames_sent for each in joint):,} frames were sent in {len(joint)} "
        f"combinations, and "
        f"{sum(each.frames_missed() for each in joint):,} were missed. The counts are in "
        f'<a href="{RESULTS_NAME}">{RESULTS_NAME}</a>, the theory is in '
        f'<a href="{THEORY_NAME}">{THEORY_NAME}</a>, and each frame is in '
        f'<a href="{FRAMES_NAME}">{FRAMES_NAME}</a>.</p>'
    )


def parts(
    survey: Survey,
    results: list[Result],
    curves: list[Curve],
    shown: dict[str, Picture],
    source: str,
) -> list[str]:
    pictured = [figure_html(name, picture) for name, picture in shown.items()]
    curve_figures = len(dict(_curve_pictures(curves)))
    return [
        _introduction(survey, results, source),
        *(f"<p><mark>Problem: {escape(problem)}</mark></p>" for problem in survey.problems()),
        *pictured[:curve_figures],
        "<h2>Implementation loss</h2>",
        "<p>How much more Es/N0 the receiver had than an ideal one needs for the same BER, or with "
        "a code for the same packet loss. The ideal one is perfectly synchronised and knows H. "
        "This is the median over the points that have enough errors, and few missed frames.</p>",
        table_html(SUMMARY_HEADER, ([*map(escape, row)] for row in summary_rows(curves))),
        *pictured[curve_figures:],
    ]
