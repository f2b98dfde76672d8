"""Parses the numbers in a table's cells, as programs and spreadsheets of any locale write them."""

import re
from collections.abc import Sequence

from ..errors import InputError

_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([.,]\d{3})+")
_PLAIN_WHOLE = re.compile(r"[-+]?\d{1,3}")


def read_number(cell: str) -> complex | None:
    """Parses a real or complex number, or returns None. A comma is read as a decimal comma."""
    plain = re.sub(r"\s*([-+])\s*", r"\1", cell.replace(",", ".").replace("−", "-").lstrip("'"))
    # Python's complex() would also accept "j" and "1_000". It would read "(1.5)", which is a
    # negative number in accounting, as positive.
    is_accounted = plain.startswith("(") and not plain.endswith(("j)", "i)"))
    if "_" in plain or is_accounted or not re.search(r"\d|nan|inf", plain, re.IGNORECASE):
        return None
    try:
        return complex(re.sub(r"(?<=[\d.])\*?[iI](?=\)?$)", "j", plain))
    except ValueError:
        return None


def read_count(cell: str) -> int | None:
    """Parses a whole number whose digits may be grouped in threes, or returns None.

    A form such as 1.2E+08 gives None, because it has lost digits.
    """
    whole = re.fullmatch(r"\+?([0-9]{1,20}|[0-9]{1,3}(?:[,.'\s][0-9]{3}){1,6})([.,]00?)?", cell)
    return int(re.sub(r"\D", "", whole[1])) if whole else None


def refuse_grouped_digits(cells: Sequence[tuple[int, str]]) -> None:
    """Refuses cells that seem to have thousands separators. `cells` holds (line, cell) pairs.

    `read_number` would read 1,024 as 1.024.
    """
    marked = [(line, cell) for line, cell in cells if "," in cell or "." in cell]
    has_both = all(any(mark in cell for _, cell in marked) for mark in ".,")
    are_counts = all(_GROUPED.fullmatch(cell) for _, cell in marked) and any(
        _PLAIN_WHOLE.fullmatch(cell) and abs(int(cell)) > 9 for _, cell in cells
    )
    if marked and (has_both or are_counts):
        line, cell = next((each for each in marked if "," in each[1]), marked[0])
        raise InputError(
            f"line {line}: {cell!r} is ambiguous. Save it without thousands separators"
        )
