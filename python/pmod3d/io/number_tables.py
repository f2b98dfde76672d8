"""A table that holds only numbers, real or complex, as text from a spreadsheet or a script."""

import array
import csv
import io
import itertools
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .spreadsheets import column_name, decode_text

_SEPARATORS = ";\t|, "
_PROBED_LINES = 100
_PROBED_CELLS = 1000
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,]\d{3})+")
_PLAIN_WHOLE = re.compile(r"[-+]?\d{1,3}")


class NumberTable(NamedTuple):
    # Empty without a header.
    names: list[str]
    values: NDArray[Any]
    # That of each row.
    lines: list[int]


def looks_like_text(head: bytes) -> bool:
    """A few letters may be of another code page."""
    text = decode_text(head)
    plain = sum(letter.isascii() and (letter.isprintable() or letter.isspace()) for letter in text)
    numeric = sum(letter in "0123456789.,;+- \t" for letter in text)
    has_lines = "\n" in text or "\r" in text or numeric > 0.8 * len(text)
    return plain > 0.95 * len(text) and has_lines and len(text) >= 16


def _number(cell: str) -> complex | None:
    plain = re.sub(r"\s*([-+])\s*", r"\1", cell.replace(",", ".").replace("−", "-").lstrip("'"))
    # Python would also take "j", "1_000", and an accountant's "(1.5)" as positive.
    is_accounted = plain.startswith("(") and not plain.endswith(("j)", "i)"))
    if "_" in plain or is_accounted or not re.search(r"\d|nan|inf", plain, re.IGNORECASE):
        return None
    try:
        return complex(re.sub(r"(?<=[\d.])\*?[iI](?=\)?$)", "j", plain))
    except ValueError:
        return None


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    lines = (line.strip(" \r\n") for line in io.StringIO(text, newline=None))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield reader.line_num, cells
    except csv.Error as error:
        raise ValueError(f"line {reader.line_num}: {error}") from None


def _is_mostly_words(cells: list[str]) -> bool:
    looked_at = cells[:_PROBED_CELLS]
    return 2 * sum(_number(cell) is None for cell in looked_at) >= len(looked_at)


def _are_column_numbers(cells: list[str], rows_after: list[tuple[int, list[str]]]) -> bool:
    """As pandas heads columns that have no names. Above whole numbers, they may as well be data."""
    numbers = cells[1:] if cells[0] == "" else cells
    if len(cells) < 2 or not all(cell == str(k) for k, cell in enumerate(numbers)):
        return False
    below = (cell for _, row in rows_after for cell in row[:_PROBED_CELLS])
    return cells[0] == "" or not all(cell.lstrip("+-").isdigit() for cell in below)


def counts_rows(column: NDArray[Any]) -> bool:
    return column[0] in (0, 1) and bool((np.diff(column) == 1).all())


def _separator_of(text: str) -> str:
    """The first that cuts a line into cells that are mostly numbers. A lone column needs none."""
    head = "".join(itertools.islice(io.StringIO(text, newline=None), _PROBED_LINES))
    for separator in filter(head.__contains__, _SEPARATORS):
        try:
            for _, cells in _rows(head, separator):
                if len(cells) > 1 and not _is_mostly_words(cells):
                    return separator
        except ValueError:
            continue
    return _SEPARATORS[0]


def _refuse_grouped_digits(first_rows: list[tuple[int, list[str]]]) -> None:
    cells = [(line, cell) for line, row in first_rows for cell in row[:_PROBED_CELLS]]
    marked = [(line, cell) for line, cell in cells if "," in cell or "." in cell]
    has_both = all(any(mark in cell for _, cell in marked) for mark in ".,")
    are_counts = all(_GROUPED.fullmatch(cell) for _, cell in marked) and any(
        _PLAIN_WHOLE.fullmatch(cell) and abs(int(cell)) > 9 for _, cell in cells
    )
    if marked and (has_both or are_counts):
        line, cell = next((each for each in marked if "," in each[1]), marked[0])
        raise ValueError(
            f"line {line}: {cell!r} is ambiguous. Save it without thousands separators"
        )


def _append_row(line: int, cells: list[str], parts: "array.array[float]") -> None:
    value: complex | None
    for cell in cells:
        try:
            value = float(cell.replace("_", "?"))
        except ValueError:
            value = _number(cell)
        if value is None:
            raise ValueError(f"line {line}: {cell[:40]!r} is not a number")
        parts.extend((value.real, value.imag))


def read_numbers(content: bytes) -> NumberTable:
    """A title and a header may stand above it. Any other cell that is no number is refused."""
    text = decode_text(content).rstrip("\x1a\0")
    header: list[str] = []
    parts, width = array.array("d"), 0
    lines: list[int] = []
    first_rows: list[tuple[int, list[str]]] = []
    rows = _rows(text, _separator_of(text))
    head = list(itertools.islice(rows, _PROBED_LINES))
    if head and _are_column_numbers(head[0][1], head[1:]):
        header = head.pop(0)[1]
    for line, cells in itertools.chain(head, rows):
        is_comment = cells[0].startswith(("#", "%")) and not cells[0][1:2].isupper()
        if not lines and (is_comment or _is_mostly_words(cells)):
            header = cells[1:] if cells[0] in ("#", "%") else cells
            continue
        if is_comment or (cells == header and _is_mostly_words(cells)):
            continue
        width = width or len(cells)
        if len(cells) != width:
            raise ValueError(f"line {line}: it has {len(cells)} cells, and those above it {width}")
        _append_row(line, cells, parts)
        lines.append(line)
        if len(lines) <= _PROBED_LINES:
            first_rows.append((line, cells))
    if not lines:
        raise ValueError("line 1: it is text, but holds no table of numbers")
    _refuse_grouped_digits(first_rows)
    values = np.frombuffer(parts, np.complex128).reshape(-1, width)
    is_complex = values.imag.any() or any(
        re.search(r"[\d.][ijIJ]", cell) for cell in first_rows[0][1]
    )
    names = [column_name(cell) for cell in header] if len(header) == width else []
    # The index that pandas and R write.
    if names[:1] == [""] and counts_rows(values[:, 0]):
        names, values = names[1:], values[:, 1:]
    has_names = not all(name.isdigit() for name in names)
    return NumberTable(names if has_names else [], values if is_complex else values.real, lines)
