"""Prints docs/reference.md: ./run python -m tools.write_reference"""

import ast
import importlib
import inspect
import re
from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from gnuradio import pmod3d
from gnuradio.pmod3d import cli

MODULES = ("arrays", "kernels", "analysis")
# Kernels go by their full names, as two are also blocks.
STUBBED = {
    "kernels." * (path.stem == "kernels") + node.name: node
    for path in sorted(Path(pmod3d.__file__).parent.glob("*.pyi"))
    for node in ast.parse(path.read_bytes()).body
    if isinstance(node, ast.ClassDef | ast.FunctionDef)
}
CHANNEL_ARGUMENTS = inspect.signature(pmod3d.radio_channel).parameters


PYTHON_OPENING = """## Python

The examples assume `import numpy as np`, `from pathlib import Path` and
`from gnuradio import blocks, gr, pmod3d`. In `analysis`:"""
OPENING = """# Reference

`tools/write_reference.py` makes this page of the options and the docstrings.
[Python](#python) follows the commands."""


def public_things() -> Iterator[tuple[str, Any]]:
    for module in (pmod3d, *(getattr(pmod3d, name) for name in MODULES)):
        prefix = module.__name__.removeprefix("gnuradio.")
        for name in dir(pmod3d) if module is pmod3d else getattr(module, "__all__", dir(module)):
            if not name.startswith("_") and callable(getattr(module, name)):
                yield f"{prefix}.{name}", getattr(module, name)


def _stubbed_arguments(function: Any) -> str:
    plain = ast.parse(ast.unparse(function)).body[0].args
    plain.args = [ast.arg(each.arg) for each in plain.args if each.arg != "self"]
    return f"({ast.unparse(plain)})"


def _arguments(function: Any) -> str:
    parameters = inspect.signature(function).parameters.values()
    plain = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(plain))


def _stubbed_calls(name: str, node: ast.ClassDef) -> Iterator[str]:
    bases = [STUBBED[base.id] for base in node.bases if isinstance(base, ast.Name)]
    for method in (each for part in (node, *bases) for each in part.body):
        if isinstance(method, ast.FunctionDef):
            called = name if method.name == "__init__" else f"    .{method.name}"
            yield called + _stubbed_arguments(method)


def _methods(thing: Any) -> Iterator[str]:
    """Those that have a docstring, of the class and of the base that both USRP blocks share."""
    classes = [c for c in getattr(thing, "__mro__", ()) if c is thing or c.__name__ == "_Usrp"]
    for method, function in (item for each in classes for item in vars(each).items()):
        if inspect.isfunction(function) and function.__doc__ and method[0] != "_":
            yield f"    .{method}{_arguments(function)}  # {' '.join(function.__doc__.split())}"


def calls(name: str, thing: Any) -> Iterator[str]:
    """How it is made or called, and then its methods."""
    node = STUBBED.get(name.removeprefix("pmod3d."))
    if isinstance(node, ast.FunctionDef):
        yield name + _stubbed_arguments(node)
    elif isinstance(node, ast.ClassDef):
        yield from _stubbed_calls(name, node)
    elif thing is not pmod3d.arrays.Frame:
        yield name + _arguments(thing)
        yield from _methods(thing)


def python_part() -> Iterator[str]:
    yield PYTHON_OPENING
    yield inspect.getdoc(pmod3d.analysis).partition("\n\n")[2]
    for name, thing in public_things():
        text, _, example = inspect.getdoc(thing).partition(">>> ")
        signatures = (
            "\n".join(calls(name, thing)).replace("500000.0", "500e3").replace("1000000.0", "1e6")
        )
        yield f"### {name.removeprefix('pmod3d.')}"
        if signatures:
            yield f"```\n{signatures}\n```"
        yield text.strip()
        yield f"```pycon\n>>> {example}\n```"


def _option_rows(parser: ArgumentParser) -> Iterator[str]:
    for action in parser._actions:
        if action.dest != "help":
            is_listed = action.choices and not action.metavar and action.dest != "simd"
            value = " or ".join(action.choices) if is_listed else action.metavar or ""
            words = [
                ", ".join(action.option_strings),
                *([value] if isinstance(value, str) else value),
            ]
            shown = " ".join(words).strip() or action.dest.upper()
            is_renamed = (
                action.dest in CHANNEL_ARGUMENTS and action.dest.replace("_", "-") not in shown
            )
            in_python = f" (`{action.dest}`)" * is_renamed
            yield f"| `{shown}`{in_python} | {(action.help or '').replace('%%', '%')} |"


def commands_part() -> Iterator[str]:
    yield "## Commands"
    told: dict[str, str] = {}
    for name in ("channel", *(each for each in cli.COMMANDS if each != "channel")):
        module, parser = importlib.import_module(f"{cli.__name__}.{name}"), ArgumentParser()
        module.add_arguments(parser)
        rows = list(_option_rows(parser))
        # The channel's and the radios' many options are the same in each command that has them.
        shared: dict[str, list[str]] = {}
        for row in (row for row in rows if row in told):
            shared.setdefault(told[row], []).append(re.search(r"--[\w-]+|[A-Z]+", row)[0])
        own = [row for row in rows if told.setdefault(row, name) == name]
        yield f"### pmod3d {name}"
        yield inspect.getdoc(module)
        if own:
            yield "\n".join(["| Option | Meaning |", "|---|---|", *own])
        for other, flags in shared.items():
            listed = ", ".join(f"`{flag}`" for flag in flags)
            yield f"As for [{other}](#pmod3d-{other}): {listed}."


def reference() -> str:
    return "\n\n".join([OPENING, *commands_part(), *python_part()])


if __name__ == "__main__":
    print(reference())
