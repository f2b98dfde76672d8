"""What is written in C++ has its documentation in the type stubs, where editors find it too."""

import ast
import functools
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any


def _wrapped(function: Callable[..., Any]) -> Callable[..., Any]:
    """The docstring of a C++ function cannot be replaced, but that of a wrapper can."""
    return functools.wraps(function)(lambda *args, **kwargs: function(*args, **kwargs))


def document(things: dict[str, Any], stub_name: str) -> None:
    """Gives each thing the docstring that the stub has under its name."""
    stub = ast.parse(Path(__file__).with_name(stub_name).read_bytes())
    for node in stub.body:
        if isinstance(node, ast.ClassDef | ast.FunctionDef) and things.get(node.name):
            if isinstance(node, ast.FunctionDef):
                things[node.name] = _wrapped(things[node.name])
            things[node.name].__doc__ = ast.get_docstring(node)


def is_read_by_companion() -> bool:
    """Whether this is the process that Companion starts only to collect docstrings."""
    return bool(sys.argv) and Path(sys.argv[0]).name == "extract_docs.py"
