"""Prints docs/reference.md: ./run python -m tools.write_reference"""

import ast
import importlib
import inspect
import re
import textwrap
from argparse import ArgumentParser
from collections.abc import Iterable, Iterator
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
`from gnuradio import blocks, gr, pmod3d`. A method `set_X` without a description changes the
argument X while the flowgraph runs.

These rules hold for all functions in `analysis`:"""
OPENING = """# Reference

This page lists the [commands](#commands) with their options, and then the blocks and functions in
[Python](#python). The [overview](overview.md#terms) defines the terms.
`tools/write_reference.py` generates the page from the help texts and the docstrings."""
COMMANDS_OPENING = """## Commands

Where an option of the channel has another name as an argument in Python, that name follows it in
brackets. The options `--snr`, `--xpd` and `--pdl` are `snr_db`, `xpd_db` and `pdl_db` in Python."""
# The sections of a docstring that are lists, with the headings of their tables.
TABLES = {
    "Args": ["Argument", "Default", "Meaning"],
    "Inputs": ["Input port", "Meaning"],
    "Outputs": ["Output port", "Meaning"],
}
SECTION = re.compile(r"^(Args|Inputs|Outputs|Returns):\n((?:    .*\n?)+)", re.MULTILINE)


def public_things() -> Iterator[tuple[str, Any]]:
    for module in (pmod3d, *(getattr(pmod3d, name) for name in MODULES)):
        prefix = module.__name__.removeprefix("gnuradio.")
        for name in dir(pmod3d) if module is pmod3d else getattr(module, "__all__", dir(module)):
            if not name.startswith("_") and callable(getattr(module, name)):
                yield f"{prefix}.{name}", getattr(module, name)


def _stubbed_defaults(function: ast.FunctionDef) -> dict[str, str | None]:
    names = [each.arg for each in function.args.args if each.arg != "self"]
    defaults = [ast.unparse(each) for each in function.args.defaults]
    return dict(zip(names, [None] * (len(names) - len(defaults)) + defaults, strict=True))


def _stubbed_arguments(function: ast.FunctionDef) -> str:
    pairs = _stubbed_defaults(function).items()
    return f"({', '.join(name if value is None else f'{name}={value}' for name, value in pairs)})"


def _signature(function: Any) -> inspect.Signature:
    parameters = inspect.signature(function).parameters.values()
    plain = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return inspect.Signature(plain)


def _stubbed_functions(node: ast.ClassDef | ast.FunctionDef) -> list[ast.FunctionDef]:
    if isinstance(node, ast.FunctionDef):
        return [node]
    bases = [STUBBED[base.id] for base in node.bases if isinstance(base, ast.Name)]
    members = (each for part in (node, *bases) for each in part.body)
    return [each for each in members if isinstance(each, ast.FunctionDef)]


def constructors(name: str, thing: Any) -> Iterator[tuple[str, dict[str, str | None]]]:
    """Each way to call it, as the text of its arguments and as their defaults."""
    if node := STUBBED.get(name.removeprefix("pmod3d.")):
        for function in _stubbed_functions(node):
            if function is node or function.name == "__init__":
                yield _stubbed_arguments(function), _stubbed_defaults(function)
    elif thing is not pmod3d.arrays.Frame:
        signature = _signature(thing)
        parts = (str(each).partition("=") for each in signature.parameters.values())
        yield str(signature), {name: value or None for name, _, value in parts}


def methods(name: str, thing: Any) -> Iterator[tuple[str, str]]:
    """Each method with its arguments, and its docstring."""
    if node := STUBBED.get(name.removeprefix("pmod3d.")):
        for each in _stubbed_functions(node):
            if each is not node and each.name != "__init__":
                yield each.name + _stubbed_arguments(each), ast.get_docstring(each) or ""
    # Both USRP blocks have most of their methods from one base class.
    classes = [c for c in getattr(thing, "__mro__", ()) if c is thing or c.__name__ == "_Usrp"]
    for method, function in (item for each in classes for item in vars(each).items()):
        if not node and inspect.isfunction(function) and function.__doc__ and method[0] != "_":
            yield f"{method}{_signature(function)}", function.__doc__


def entries(section: str) -> dict[str, str]:
    """An entry of a docstring's section is "name: meaning", and may go on in indented lines."""
    found = re.findall(r"^    (\S.*?): (.*(?:\n {8}.*)*)", section, re.MULTILINE)
    return {name: " ".join(meaning.split()) for name, meaning in found}


def _table(headings: list[str], rows: Iterable[Iterable[str]]) -> str:
    lines = [" | ".join(cell.replace("|", "\\|") for cell in row) for row in (headings, *rows)]
    lines.insert(1, " | ".join(["---"] * len(headings)))
    return "\n".join(f"| {line} |" for line in lines)


def _section(title: str, body: str, defaults: dict[str, str | None]) -> str:
    if title == "Returns":
        return f"**Returns:** {' '.join(body.split())}\n"
    rows = [[f"`{name}`", meaning] for name, meaning in entries(body).items()]
    if title == "Args" and not defaults:
        return _table(["Field", "Meaning"], rows) + "\n"
    if title == "Args":
        for row, name in zip(rows, entries(body), strict=True):
            needed = "" if name.startswith("*") else "required"
            row.insert(1, needed if defaults.get(name) is None else f"`{defaults[name]}`")
    return _table(TABLES[title], rows) + "\n"


def _description(name: str, thing: Any) -> Iterator[str]:
    text, _, example = inspect.getdoc(thing).partition(">>> ")
    forms = list(constructors(name, thing))
    defaults = {key: value for _, each in forms for key, value in each.items()}
    yield f"### {name.removeprefix('pmod3d.')}"
    if forms:
        calls = (textwrap.fill(name + each, 100, subsequent_indent="    ") for each, _ in forms)
        yield "\n".join(["```", *calls, "```"])
    yield SECTION.sub(lambda found: _section(*found.groups(), defaults), text).strip()
    if rows := [[f"`{call}`", " ".join(doc.split())] for call, doc in methods(name, thing)]:
        yield _table(["Method", "Meaning"], rows)
    yield f"```pycon\n>>> {example}\n```"


def python_part() -> Iterator[str]:
    yield PYTHON_OPENING
    yield inspect.getdoc(pmod3d.analysis).partition("\n\n")[2]
    for name, thing in public_things():
        for part in _description(name, thing):
            is_example = part.startswith("```pycon")
            yield (
                part
                if is_example
                else part.replace("500000.0", "500e3").replace("1000000.0", "1e6")
            )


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
    yield COMMANDS_OPENING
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
            yield f"It also has these options of [{other}](#pmod3d-{other}): {listed}."


def reference() -> str:
    return "\n\n".join([OPENING, *commands_part(), *python_part()])


if __name__ == "__main__":
    print(reference())
