"""An HTML page with tables, and with figures that are also saved for print."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from typing import BinaryIO, NamedTuple

import matplotlib
from matplotlib.figure import Figure

from ..io.files import open_output

PAGE_NAME = "index.html"
FIGURE_FORMATS = ("png", "pdf", "svg")
_STYLE = """
body { font: 16px/1.45 system-ui, sans-serif; max-width: 72em; margin: 2em auto; padding: 0 1em }
table { border-collapse: collapse; margin: 1em 0; font-variant-numeric: tabular-nums }
th, td { border-bottom: 1px solid #ccc; padding: .3em .8em; text-align: left; vertical-align: top }
td ul { margin: 0; padding: 0; list-style: none; font-size: 85% }
nav ul { columns: 18em }
img { max-width: 100% }
mark { background: #ffe9a8 }
.note { color: #555; font-style: italic; margin-left: .3em }
.holds { color: #146c2e } .fails { color: #b3261e } .in, .undecided { color: #8a5a00 }
"""


class Picture(NamedTuple):
    heading: str
    caption: str
    draw: Callable[[], Figure]


def save_figure(figure: Figure, file: BinaryIO, kind: str, png_dpi: int = 110) -> None:
    # Journals refuse Matplotlib's usual Type 3 fonts.
    with matplotlib.rc_context({"pdf.fonttype": 42}):
        figure.savefig(file, format=kind, dpi=png_dpi if kind == "png" else 200)


def figure_files(names: Iterable[str]) -> list[str]:
    return [f"{name}.{kind}" for name in names for kind in FIGURE_FORMATS]


def write_figures(folder: str, pictures: Mapping[str, Picture]) -> None:
    for name, picture in pictures.items():
        figure = picture.draw()
        for kind in FIGURE_FORMATS:
            with open_output(os.path.join(folder, f"{name}.{kind}")) as file:
                save_figure(figure, file, kind)
            # The first save has laid the figure out. Doing that again would take as long as
            # drawing.
            figure.set_layout_engine(None)


def figure_html(name: str, picture: Picture) -> str:
    heading = escape(picture.heading)
    links = f'<a href="{name}.pdf">PDF</a>, <a href="{name}.svg">SVG</a>'
    return (
        f"<h2>{heading}</h2>\n<p>{escape(picture.caption)} ({links})</p>\n"
        f'<img src="{name}.png" alt="{heading}">'
    )


def table_html(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """Returns an HTML table. The header is escaped here, but the cells must be HTML already."""
    lines = ["".join(f"<th>{escape(name)}</th>" for name in header)]
    lines += ["".join(f"<td>{cell}</td>" for cell in row) for row in rows]
    return "<table>\n" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def _with_contents(parts: Iterable[str]) -> list[str]:
    """Inserts a table of contents, with a link to each <h2> heading, before the first heading."""
    introduction, *sections = "\n".join(parts).split("<h2>")
    headings = (section.partition("</h2>")[0] for section in sections)
    links = "".join(f'<li><a href="#part{k}">{text}</a></li>' for k, text in enumerate(headings))
    anchored = (f'<a id="part{k}"></a><h2>{section}' for k, section in enumerate(sections))
    return [introduction, f"<nav><ul>{links}</ul></nav>", *anchored]


def write_page(folder: str, title: str, parts: Iterable[str]) -> None:
    """Writes index.html in `folder`. The `parts` must be HTML already."""
    lines = [
        '<!DOCTYPE html>\n<html lang="en"><head><meta charset="utf-8">',
        f"<title>{escape(title)}</title><style>{_STYLE}</style></head><body>",
        f"<h1>{escape(title)}</h1>",
        *_with_contents(parts),
        "</body></html>\n",
    ]
    with open_output(os.path.join(folder, PAGE_NAME)) as file:
        file.write("\n".join(lines).encode(errors="replace"))
