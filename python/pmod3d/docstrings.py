"""What is written in C++ has its documentation in the type stubs, where editors find it too."""

import ast
import sys
from collections.abc import Mapping
from pathlib import Path


def document(things: Mapping[str, object], stub_name: str) -> None:
    """Gives each thing the docstring that the stub has under its name."""
    stub = ast.parse(Path(__file__).with_name(stub_name).read_bytes())
    for node in stub.body:
        if isinstance(node, ast.ClassDef | ast.FunctionDef) and things.get(node.name):
            things[node.name].__doc__ = ast.get_docstring(node)


def is_read_by_companion() -> bool:
    """Whether this is the process that Companion starts only to collect docstrings."""
    return bool(sys.argv) and Path(sys.argv[0]).name == "extract_docs.py"
