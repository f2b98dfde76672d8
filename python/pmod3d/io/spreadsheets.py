"""Tables of text as spreadsheets and editors save them, and as is safe to give to one."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

_SEPARATORS = ",;\t| "


class Row(NamedTuple):
    line: int
    cells: dict[str, str]


def decode_text(content: bytes) -> str:
    if content.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return content.decode("utf-32", "replace")
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace")
    # Without its mark, UTF-16 shows by the zero byte in each plain letter.
    zeros_first, zeros_second = content[0::2].count(0), content[1::2].count(0)
    if max(zeros_first, zeros_second) > len(content) / 4:
        return content.decode("utf-16-be" if zeros_first > zeros_second else "utf-16-le", "replace")
    # Every cell that is read is ASCII, so the code page of someone's notes does not matter.
    return content.decode("utf-8-sig", "replace")


def column_name(cell: str) -> str:
    """In lower case, with underscores for spaces, and no mark of a comment."""
    return re.sub(r"[\s_-]+", "_", cell.strip().lstrip("#%\ufeff").strip().lower())


def _records(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    file = io.StringIO(text, newline=None)
    reader = csv.reader(file, delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            yield reader.line_num, [cell.strip() for cell in cells]
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: {error}") from None


def read_table(
    content: bytes, is_header: Callable[[list[str]], bool]
) -> tuple[Row, list[Row]] | None:
    """The header and the rows under it, or None if no line is a header.

    A title may stand above it. Empty rows, comments and repeats of the header are left out.
    """
    text = decode_text(content).rstrip("\x1a\0")
    for separator in _SEPARATORS:
        records = _records(text, separator)
        for line, cells in records:
            if separator == " " and cells[:1] == ["#"]:  # as NumPy's savetxt marks a header
                cells = cells[1:]
            names = [column_name(cell) for cell in cells]
            if is_header(names):
                header = Row(line, dict(zip(names, cells, strict=True)))
                return header, list(_rows_under(names, line, records))
    return None


def _rows_under(
    names: list[str], header_line: int, records: Iterator[tuple[int, list[str]]]
) -> Iterator[Row]:
    for name in filter(None, names):
        if names.count(name) > 1:
            raise ValueError(f"line {header_line}: two columns are called {name}")
    for line, cells in records:
        if not any(cells) or re.match(r"#(\s|$|[a-z])", cells[0]):
            continue
        if any(cells[len(names) :]):
            raise ValueError(
                f"line {line}: it has more cells than the header. Is a decimal comma unquoted?"
            )
        if [column_name(cell) for cell in cells] != names:
            yield Row(line, dict(zip(names, cells, strict=False)))


def as_cell(value: object) -> object:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return float(f"{value:.6g}") if isinstance(value, float) else value
