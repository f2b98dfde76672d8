"""Copies the docstrings of the C++ classes and functions from the type stubs, at import time.

They are kept in the .pyi stubs so that editors find them too.
"""

import ast
import functools
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any


def _with_docstring(function: Callable[..., Any], text: str | None) -> Callable[..., Any]:
    """Returns a wrapper, because the docstring of a C++ function cannot be replaced."""
    wrapper = functools.wraps(function)(lambda *args, **kwargs: function(*args, **kwargs))
    wrapper.__doc__ = text
    return wrapper


def _document_methods(owner: type, node: ast.ClassDef) -> None:
    for method in node.body:
        if isinstance(method, ast.FunctionDef) and (text := ast.get_docstring(method)):
            wrapper = _with_docstring(getattr(owner, method.name), text)
            is_static = any(ast.unparse(each) == "staticmethod" for each in method.decorator_list)
            setattr(owner, method.name, staticmethod(wrapper) if is_static else wrapper)


def document(things: dict[str, Any], stub_name: str) -> None:
    """Gives each class, method and function in `things` the docstring that the stub has for it."""
    stub = ast.parse(Path(__file__).with_name(stub_name).read_bytes())
    for node in stub.body:
        if isinstance(node, ast.FunctionDef) and node.name in things:
            things[node.name] = _with_docstring(things[node.name], ast.get_docstring(node))
        elif isinstance(node, ast.ClassDef) and node.name in things:
            things[node.name].__doc__ = ast.get_docstring(node)
            _document_methods(things[node.name], node)


def is_read_by_companion() -> bool:
    """Whether this is the process that GNU Radio Companion starts only to collect docstrings."""
    return bool(sys.argv) and Path(sys.argv[0]).name == "extract_docs.py"
