"""Lists the public interface, a line for each thing. Run it to print the list for a release."""

import importlib
import inspect
import re
from argparse import ArgumentParser
from pathlib import Path

import yaml
from gnuradio import gr, pmod3d
from gnuradio.pmod3d import cli

LAZY = list(pmod3d._LAZY)
INHERITED = set(dir(gr.block_gateway)) | set(dir(gr.sync_block)) | set(dir(gr.hier_block2))


def _arguments(name, thing):
    """Each with its place, or * if it can only be named, and its default."""
    try:
        parameters = inspect.signature(thing).parameters.values()
        found = [(p.name, p.kind >= p.KEYWORD_ONLY, p.default) for p in parameters]
    except ValueError:  # pybind11 states a signature only in its documentation
        bound = thing.__init__ if inspect.isclass(thing) else inspect.unwrap(thing)
        lines = bound.__doc__.split("\n")
        text = lines[3] if lines[1] == "Overloaded function." else lines[0]
        found = [
            (n, False, d)
            for n, d in re.findall(r"(\w+): [^=:]*?(?:= ([^,)]+)|(?=, \w+:|\) ->))", text)
        ]
    for place, (argument, named_only, default) in enumerate(x for x in found if x[0] != "self"):
        shown = "" if default is inspect.Parameter.empty else str(default)
        yield f"python {name} {'*' if named_only else place} {argument}={shown}"


def _python():
    for prefix, module, names in [
        ("", pmod3d, [*pmod3d.__all__, *LAZY]),
        ("kernels.", pmod3d.kernels, [n for n in dir(pmod3d.kernels) if n[0] != "_"]),
        ("analysis.", pmod3d.analysis, pmod3d.analysis.__all__),
    ]:
        for name in names:
            thing = getattr(module, name)
            yield f"python {prefix}{name}"
            if callable(thing):
                yield from _arguments(prefix + name, thing)
            if inspect.isclass(thing):
                documented = (m for m in dir(thing) if m not in INHERITED and _is_in_the_manual(m))
                yield from (f"python {name}.{method}" for method in documented)


def _is_in_the_manual(method):
    pages = Path(__file__).parents[2].glob("docs/*.md")
    return any(re.search(rf"[`.]{method}[`(]", page.read_text()) for page in pages)


def _choices(action):
    if action.dest == "code_rate":  # there are too many to list, so the usual ones stand for them
        return [action.type(rate) for rate in ("none", "1/4", "1/2", "2/3", "3/4", "5/6", "9/10")]
    return action.choices or ()


def _commands():
    for name in cli.COMMANDS:
        parser = ArgumentParser()
        importlib.import_module(f"{cli.__name__}.{name}").add_arguments(parser)
        for action in parser._actions:
            for flag in action.option_strings or [action.dest]:
                yield f"command {name} {flag} default={action.default}"
                if flag != "--simd":  # its choices are the machine's
                    yield from (f"command {name} {flag} {each}" for each in _choices(action))


def _companion():
    for path in sorted(Path(__file__).parents[2].glob("grc/*.block.yml")):
        block = yaml.safe_load(path.read_text())
        for field in block.get("parameters", ()):
            yield f"grc {block['id']} {field['id']} default={field.get('default')}"
            yield from (f"grc {block['id']} {field['id']} {x}" for x in field.get("options", ()))
        for side in ("inputs", "outputs"):
            for place, port in enumerate(block.get(side, ())):
                yield f"grc {block['id']} {side} {port.get('id', place)}"


def interface():
    return [line.strip() for line in (*_python(), *_commands(), *_companion())]


if __name__ == "__main__":
    print("\n".join(interface()))
