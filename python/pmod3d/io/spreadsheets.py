"""The one reader of tables in text, as spreadsheets, editors and scripts save them."""

import csv
import io
import itertools
import json
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..errors import InputError
from .cells import read_number

_SEPARATORS = ";\t|, "
# A table begins within this many lines, and the first cells of a line show what it is.
_PROBED_LINES = _PROBED_CELLS = 1000

_Records = Iterator[tuple[int, list[str]]]
HeaderTest = Callable[[list[str]], bool]


class Row(NamedTuple):
    line: int
    cells: list[str]
    # Those of the header above it, as `column_name` gives them. Empty if there is none.
    names: Sequence[str] = ()

    def by_name(self) -> dict[str, str]:
        return dict(itertools.zip_longest(self.names, self.cells, fillvalue=""))


class Table(NamedTuple):
    # Its cells are as they were written.
    header: Row | None
    rows: Iterator[Row]


def decode_text(content: bytes) -> str:
    """Every cell that is read is ASCII, so the code page of someone's notes does not matter."""
    return content.decode(json.detect_encoding(content), "replace")


def column_name(cell: str) -> str:
    """In lower case, with underscores for spaces, and no mark of a comment."""
    return re.sub(r"[\s_-]+", "_", cell.strip().lstrip("#%\ufeff").strip().lower())


def _records(text: str, separator: str) -> _Records:
    """The lines that are not empty, without the empty cells at their ends."""
    lines = (line.strip(" \r\n") for line in io.StringIO(text, newline=None))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            # NumPy's savetxt puts "# " before a header, which is no cell of its own.
            if separator == " " and len(cells) > 1 and cells[0] in ("#", "%"):
                cells = [f"# {cells[1]}", *cells[2:]]
            if cells:
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _header(line: int, cells: list[str]) -> Row:
    return Row(line, cells, [column_name(cell) for cell in cells[:_PROBED_CELLS]])


def _is_comment(cells: list[str]) -> bool:
    """A spreadsheet's errors, such as #N/A, are in capitals."""
    return cells[0].startswith(("#", "%")) and not cells[0][1:2].isupper()


def _are_numbers(cells: list[str]) -> bool:
    looked_at = cells[:_PROBED_CELLS]
    numbers = sum(read_number(cell) is not None for cell in looked_at)
    return 2 * numbers > len(looked_at) and not _is_comment(cells)


def _separator(text: str, fits: Callable[[list[str]], bool]) -> str | None:
    """The first that cuts some line into cells that fit."""
    head = "".join(itertools.islice(io.StringIO(text, newline=None), _PROBED_LINES))
    for separator in filter(head.__contains__, _SEPARATORS):
        try:
            if any(len(cells) > 1 and fits(cells) for _, cells in _records(head, separator)):
                return separator
        except InputError:
            continue
    return None


def _named_header(line: int, cells: list[str], is_header: HeaderTest) -> Row | None:
    header = _header(line, cells)
    if not is_header(list(header.names)):
        return None
    for name in filter(None, header.names):
        if header.names.count(name) > 1:
            raise InputError(f"line {line}: two columns are called {name}")
    return header


def _rows_under(header: Row, records: _Records, is_header: HeaderTest) -> Iterator[Row]:
    """Files that were joined have a header for each part."""
    for line, cells in records:
        if another := _named_header(line, cells, is_header):
            header = another
        elif not _is_comment(cells):
            if len(cells) > len(header.names):
                raise InputError(
                    f"line {line}: it has more cells than the header. Is a decimal comma unquoted?"
                )
            yield Row(line, cells, header.names)


def _are_column_numbers(cells: list[str], rows_after: list[tuple[int, list[str]]]) -> bool:
    """As pandas heads columns that have no names. Above whole numbers, they may as well be data."""
    numbers = cells[1:] if cells[0] == "" else cells
    if len(cells) < 2 or not all(cell == str(k) for k, cell in enumerate(numbers)):
        return False
    below = (cell for _, row in rows_after for cell in row[:_PROBED_CELLS])
    return cells[0] == "" or not all(cell.lstrip("+-").isdigit() for cell in below)


def _table_of_numbers(records: _Records) -> Table:
    """Its header is the line above the first numbers, if that has as many cells."""
    header, head = None, []
    for line, cells in records:
        if _are_numbers(cells):
            head = [(line, cells), *itertools.islice(records, _PROBED_LINES)]
            break
        header = _header(line, cells)
    if len(head) > 1 and _are_column_numbers(head[0][1], head[1:]):
        header = _header(*head.pop(0))
    repeated = header.cells if header and not _are_numbers(header.cells) else None
    if header and not (head and len(header.cells) == len(head[0][1])):
        header = None
    rows = (
        Row(line, cells, header.names if header else ())
        for line, cells in itertools.chain(head, records)
        if not _is_comment(cells) and cells != repeated
    )
    return Table(header, rows)


def read_table(content: bytes, is_header: HeaderTest = lambda names: False) -> Table:
    """The table under the first line whose column names pass `is_header`.

    If no line does, the table begins with the first line of numbers. A title may stand above it.
    Empty rows, comments and repeats of the header are left out.
    """
    text = decode_text(content).rstrip("\x1a\0")
    if separator := _separator(text, lambda cells: is_header(list(_header(0, cells).names))):
        records = _records(text, separator)
        header = next(filter(None, (_named_header(*each, is_header) for each in records)))
        return Table(header, _rows_under(header, records, is_header))
    # A lone column needs no separator.
    return _table_of_numbers(_records(text, _separator(text, _are_numbers) or _SEPARATORS[0]))


def as_cell(value: object) -> object:
    """Text that a spreadsheet would take for a formula gets an apostrophe before it."""
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return float(f"{value:.6g}") if isinstance(value, float) else value
