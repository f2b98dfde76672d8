"""Remembers which file each custom constellation came from, for use in tables and legends."""

import re

# The key is the fingerprint that identifies the points in frames and results, as in "custom-3fa91".
_file_names: dict[str, str] = {}


def note_file_name(packing: str, name: str) -> None:
    # Special characters are replaced. A plot would read "$" as the start of a formula, and a
    # spreadsheet would do the same with a leading sign.
    _file_names[packing] = re.sub(r"[^\w .+-]|^[ +-]", "_", name)


def file_name_of(packing: str) -> str:
    return _file_names.get(packing, "")


def with_file_name(packing: str) -> str:
    """Appends the file's name to a fingerprint, if known, as in "custom-3fa91 (own.csv)"."""
    return f"{packing} ({_file_names[packing]})" if packing in _file_names else packing
