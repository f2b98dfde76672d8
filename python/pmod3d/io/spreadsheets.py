"""Reads text tables such as CSV, in the dialects that spreadsheets, editors and scripts save.

All of the module's text tables are read here.
"""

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
# To detect the layout, the reader looks at this many lines, and at this many cells of a line.
_PROBED_LINES = _PROBED_CELLS = 1000

_Records = Iterator[tuple[int, list[str]]]
HeaderTest = Callable[[list[str]], bool]


class Row(NamedTuple):
    line: int
    cells: list[str]
    # The column names from the header above this row, as `column_name` gives them, or empty.
    names: Sequence[str] = ()

    def by_name(self) -> dict[str, str]:
        return dict(itertools.zip_longest(self.names, self.cells, fillvalue=""))


class Table(NamedTuple):
    # The header's `cells` keep their original spelling. None if the table has no header.
    header: Row | None
    rows: Iterator[Row]


def decode_text(content: bytes) -> str:
    """Decodes UTF-8, -16 or -32 leniently. Only ASCII cells are used, so bad bytes do no harm."""
    return content.decode(json.detect_encoding(content), "replace")


def column_name(cell: str) -> str:
    """Normalises a header cell: lower case, underscores for spaces, and no comment marker."""
    return re.sub(r"[\s_-]+", "_", cell.strip().lstrip("#%\ufeff").strip().lower())


def _records(text: str, separator: str) -> _Records:
    """Yields the line number and the cells of each non-empty line, less trailing empty cells."""
    lines = (line.strip(" \r\n") for line in io.StringIO(text, newline=None))
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            cells = [cell.strip() for cell in cells]
            while cells and not cells[-1]:
                cells.pop()
            # NumPy's savetxt puts "# " before a header. That marker is not a cell of its own.
            if separator == " " and len(cells) > 1 and cells[0] in ("#", "%"):
                cells = [f"# {cells[1]}", *cells[2:]]
            if cells:
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: {error}") from None


def _header(line: int, cells: list[str]) -> Row:
    return Row(line, cells, [column_name(cell) for cell in cells[:_PROBED_CELLS]])


def _is_comment(cells: list[str]) -> bool:
    """Whether a line is a comment. A spreadsheet's error, such as #N/A in capitals, is not."""
    return cells[0].startswith(("#", "%")) and not cells[0][1:2].isupper()


def _are_numbers(cells: list[str]) -> bool:
    looked_at = cells[:_PROBED_CELLS]
    numbers = sum(read_number(cell) is not None for cell in looked_at)
    return 2 * numbers > len(looked_at) and not _is_comment(cells)


def _separator(text: str, fits: Callable[[list[str]], bool]) -> str | None:
    """Returns the first separator that splits some line into cells that `fits` accepts."""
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
    """Yields the data rows. A later header replaces the first, as in concatenated files."""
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
    """Whether `cells` is the header 0, 1, 2, ... that pandas writes for unnamed columns.

    Above rows of whole numbers such a line could equally be data, so it then counts as a header
    only if it begins with pandas's empty index cell.
    """
    numbers = cells[1:] if cells[0] == "" else cells
    if len(cells) < 2 or not all(cell == str(k) for k, cell in enumerate(numbers)):
        return False
    below = (cell for _, row in rows_after for cell in row[:_PROBED_CELLS])
    return cells[0] == "" or not all(cell.lstrip("+-").isdigit() for cell in below)


def _table_of_numbers(records: _Records) -> Table:
    """Reads from the first line of numbers. The line above is the header if it is equally wide."""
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
    """Reads the table under the first line whose column names pass `is_header`.

    If no line passes, the table begins at the first line of numbers. A title may stand above the
    table. Empty rows, comments and repeats of the header are left out.
    """
    text = decode_text(content).rstrip("\x1a\0")
    if separator := _separator(text, lambda cells: is_header(list(_header(0, cells).names))):
        records = _records(text, separator)
        header = next(filter(None, (_named_header(*each, is_header) for each in records)))
        return Table(header, _rows_under(header, records, is_header))
    # A lone column needs no separator.
    return _table_of_numbers(_records(text, _separator(text, _are_numbers) or _SEPARATORS[0]))


def as_cell(value: object) -> object:
    """Prepares a value for CSV. Floats are rounded to six significant digits.

    Text that a spreadsheet would take for a formula gets a leading apostrophe.
    """
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return float(f"{value:.6g}") if isinstance(value, float) else value
