"""Copies the docstrings of the C++ classes and functions from the type stubs, at import time.

They are kept in the .pyi stubs so that editors find them too.
"""

import ast
import functools
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any


def _wrapped(function: Callable[..., Any]) -> Callable[..., Any]:
    """Wraps a C++ function, because only the wrapper's docstring can be replaced."""
    return functools.wraps(function)(lambda *args, **kwargs: function(*args, **kwargs))


def document(things: dict[str, Any], stub_name: str) -> None:
    """Gives each object in `things` the docstring that the stub file has for its name."""
    stub = ast.parse(Path(__file__).with_name(stub_name).read_bytes())
    for node in stub.body:
        if isinstance(node, ast.ClassDef | ast.FunctionDef) and things.get(node.name):
            if isinstance(node, ast.FunctionDef):
                things[node.name] = _wrapped(things[node.name])
            things[node.name].__doc__ = ast.get_docstring(node)


def is_read_by_companion() -> bool:
    """Whether this is the process that GNU Radio Companion starts only to collect docstrings."""
    return bool(sys.argv) and Path(sys.argv[0]).name == "extract_docs.py"
