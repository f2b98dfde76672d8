"""The names of the files that this process has read, for labels that people can recognise."""

import re

# By the fingerprint that frames and results give the points, such as "custom-3fa91".
_file_names: dict[str, str] = {}


def note_file_name(packing: str, name: str) -> None:
    # A plot would take a dollar for a formula, and a spreadsheet a sign at the start.
    _file_names[packing] = re.sub(r"[^\w .+-]|^[ +-]", "_", name)


def file_name_of(packing: str) -> str:
    return _file_names.get(packing, "")


def with_file_name(packing: str) -> str:
    """Such as "custom-3fa91 (own.csv)"."""
    return f"{packing} ({_file_names[packing]})" if packing in _file_names else packing
