"""Starts GNU Radio's tools so that they find this installation."""

import os
import shutil
import site
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

PACKAGE = Path(__file__).resolve().parent.parent
PACKAGES = PACKAGE.parent.parent
EXAMPLES = PACKAGE / "examples"
BLOCK_TREE = "pmod3d.tree.yml"
_LAUNCHER_MARK = b"A launcher of gr-pmod3d"


def block_folder() -> Path | None:
    """Returns the folder of this installation's Companion block files, or None.

    Every kind of install puts share/ under a prefix that also holds the package.
    """
    folders = (prefix / "share/gnuradio/grc/blocks" for prefix in PACKAGE.parents)
    return next((folder for folder in folders if (folder / BLOCK_TREE).exists()), None)


def find_tool(name: str) -> str:
    """Returns the path of GNU Radio's own program, skipping our launcher of the same name."""
    for folder in [*os.get_exec_path(), *os.defpath.split(os.pathsep)]:
        if path := shutil.which(name, path=folder):
            with open(path, "rb") as file:
                if _LAUNCHER_MARK not in file.read(1000):
                    return path
    raise FileNotFoundError(f"GNU Radio's {name} is not on PATH")


def run_tool(name: str, arguments: Sequence[str]) -> NoReturn:
    """Replaces this process with a GNU Radio tool, with search paths that include this module.

    The tools run on the system's Python, which knows nothing of a venv or a private prefix.
    """
    searched_anyway = str(PACKAGES) in site.getsitepackages([sys.base_prefix])
    additions = {
        "GRC_BLOCKS_PATH": block_folder(),
        "PYTHONPATH": None if searched_anyway else PACKAGES,
    }
    environment = dict(os.environ)
    for variable, folder in additions.items():
        paths = [str(path) for path in (folder, environment.get(variable)) if path]
        if paths:
            environment[variable] = os.pathsep.join(paths)
    tool = find_tool(name)
    os.execve(tool, [tool, *arguments], environment)
