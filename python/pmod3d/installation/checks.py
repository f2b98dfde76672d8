"""The checks of `pmod3d doctor`. None of them looks for a radio."""

import os
import shlex
import shutil
import site
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from . import companion
from .companion import PACKAGE, PACKAGES
from .probes import GTK_IMPORT, gnuradio_python, try_command, try_python

OK, NOTE, PROBLEM = "ok", "note", "PROBLEM"
_REINSTALL = "build and install gr-pmod3d again"
_LIBRARIES = {
    "scipy": "python3-scipy",
    "matplotlib": "python3-matplotlib",
    "tqdm": "python3-tqdm",
    "soundfile": "python3-soundfile",
    "PyQt5.QtWidgets": "python3-pyqt5",
    "gnuradio.uhd": "gnuradio",
}


@dataclass(frozen=True)
class Finding:
    level: str
    subject: str
    text: str
    fix: str = ""


def _gnuradio() -> Finding:
    trial = try_python("from gnuradio import gr; print(gr.version())")
    if trial.worked:
        return Finding(OK, "GNU Radio", f"{trial.output}, on {sys.executable}")
    text = f"{sys.executable} cannot import it: {trial.cause}"
    package = Path(try_python("import gnuradio; print(gnuradio.__file__)").output)
    if package.is_file() and not (package.parent / "gr").exists():
        fix = f"delete {package}, which hides GNU Radio's own package"
    elif any(word in trial.errors for word in ("NumPy", "numpy", "_ARRAY_API")):
        fix = "GNU Radio needs the NumPy that it was built with (see the next line)"
    elif python := gnuradio_python():
        fix = f"install into a venv made by: {python} -m venv --system-site-packages FOLDER"
    else:
        fix = "install GNU Radio 3.10: sudo apt install gnuradio"
    return Finding(PROBLEM, "GNU Radio", text, fix)


def _numpy() -> Finding:
    code = "import numpy; print(numpy.__version__, numpy.__path__[0])"
    trial = try_python(code)
    if not trial.worked:
        fix = "sudo apt install python3-numpy, and give a venv --system-site-packages"
        return Finding(PROBLEM, "NumPy", trial.cause, fix)
    version, _, folder = trial.output.partition(" ")
    # Isolated from the venv, the user's site folder and PYTHONPATH, Python finds the NumPy that GNU
    # Radio was built with.
    system = try_command([os.path.realpath(sys.executable), "-I", "-c", code])
    theirs, _, their_folder = system.output.partition(" ")
    hides_theirs = system.worked and folder != their_folder
    same_major = theirs.split(".")[0] == version.split(".")[0]
    if hides_theirs and not (same_major and try_python("from gnuradio import gr").worked):
        text = f"{version} in {folder} hides the system's {theirs}, which GNU Radio needs"
        fix = f"{shlex.quote(sys.executable)} -m pip uninstall numpy"
        return Finding(PROBLEM, "NumPy", text, fix)
    return Finding(OK, "NumPy", version)


def _bindings() -> Finding:
    code = "sys.path.insert(0, sys.argv[1]); from gnuradio import pmod3d; print(pmod3d.__version__)"
    trial = try_python(code, str(PACKAGES))
    if trial.worked:
        return Finding(OK, "Bindings", f"{trial.output}, in {PACKAGE}")
    if "unknown base type" in trial.errors:
        fix = f"they were built with another pybind11 or compiler than GNU Radio: {_REINSTALL}"
        fix += ", with the system's pybind11-dev and g++"
    elif "libgnuradio-pmod3d" in trial.cause:
        fix = f"the library was moved or removed: {_REINSTALL}, and move a prefix only as a whole"
    else:
        fix = f"GNU Radio or Python may have changed since the build: {_REINSTALL}"
    return Finding(PROBLEM, "Bindings", trial.cause, fix)


def _copies() -> Finding:
    code = "sys.path.append(sys.argv[1]); import gnuradio; print(*gnuradio.__path__, sep='\\n')"
    folders = try_python(code, str(PACKAGES)).output.splitlines()
    copies = dict.fromkeys(Path(folder, "pmod3d").resolve() for folder in folders)
    found = [str(copy) for copy in copies if (copy / "__init__.py").exists()]
    if len(found) > 1:
        text = f"{found[0]} hides {', '.join(found[1:])}"
        return Finding(PROBLEM, "Copies", text, "uninstall all but one")
    return Finding(OK, "Copies", "only one is installed")


def _search_path() -> Finding:
    """Checks that the user's own scripts can import the package.

    The launchers find the package by themselves, but scripts depend on Python's search path.
    """
    python = shutil.which("python3")
    if python and try_python("from gnuradio import pmod3d", python=python).worked:
        return Finding(OK, "Your scripts", f"{python} imports gnuradio.pmod3d")
    text = f"the first python3 on PATH ({python}) cannot import gnuradio.pmod3d"
    if str(PACKAGES) not in [*site.getsitepackages(), site.getusersitepackages()]:
        fix = f"{sys.executable} does not search that prefix. Install to /usr/local or a venv, or: "
        fix += f"export PYTHONPATH={shlex.quote(str(PACKAGES))}"
    else:
        fix = f"run them with {sys.executable}"
    return Finding(NOTE, "Your scripts", text, fix)


def _blocks() -> Finding:
    folder, grcc = companion.block_folder(), shutil.which("grcc")
    if folder is None:
        return Finding(PROBLEM, "Blocks", "Companion's block files are missing", _REINSTALL)
    if grcc is None:
        return Finding(PROBLEM, "Blocks", "grcc is not on PATH", "sudo apt install gnuradio")
    with tempfile.TemporaryDirectory() as scratch:
        trial = try_command([grcc, "-o", scratch, companion.EXAMPLES / "loopback.grc"])
        # grcc leaves out blocks that it does not know, and still reports success.
        found = any(b"pmod3d.modulator(" in path.read_bytes() for path in Path(scratch).iterdir())
    if found:
        return Finding(OK, "Blocks", f"{grcc} finds them in {folder}")
    launchers = folder.parents[3] / "bin"
    if Path(grcc).parent.resolve() == launchers:
        text = f"{grcc} cannot compile an example: {trial.cause}"
        return Finding(PROBLEM, "Blocks", text, _REINSTALL)
    fix = "open Companion with `pmod3d grc`, or put its launchers first: "
    fix += f"export PATH={shlex.quote(str(launchers))}:$PATH"
    return Finding(NOTE, "Blocks", f"{grcc} does not find them in {folder}", fix)


def _gtk() -> Finding:
    trial = try_python(GTK_IMPORT)
    if trial.worked:
        return Finding(OK, "Companion", "GTK 3 is there")
    return Finding(PROBLEM, "Companion", trial.cause, "sudo apt install gir1.2-gtk-3.0")


def _libraries() -> Finding:
    if try_python(f"import {', '.join(_LIBRARIES)}").worked:
        return Finding(OK, "Libraries", ", ".join(_LIBRARIES))
    missing = [name for name in _LIBRARIES if not try_python(f"import {name}").worked]
    if missing == ["PyQt5.QtWidgets"] and try_python("import PyQt6.QtWidgets").worked:
        return Finding(OK, "Libraries", ", ".join(_LIBRARIES).replace("PyQt5", "PyQt6"))
    fix = f"sudo apt install {' '.join(_LIBRARIES[name] for name in missing)}"
    return Finding(PROBLEM, "Libraries", f"cannot import {', '.join(missing)}", fix)


def findings() -> Iterator[Finding]:
    """Runs the checks in stages.

    It stops after a stage with a problem, since the later checks would only repeat that problem.
    """
    for stage in [
        (_gnuradio, _numpy),
        (_bindings, _copies),
        (_search_path, _blocks, _gtk, _libraries),
    ]:
        failed = False
        for check in stage:
            yield (finding := check())
            failed |= finding.level == PROBLEM
        if failed:
            return


def _for_this_system(fix: str) -> str:
    if fix.startswith("sudo apt install") and Path(sys.base_prefix, "conda-meta").is_dir():
        return "conda install -c conda-forge gnuradio scipy matplotlib-base tqdm pysoundfile"
    return fix


def report() -> int:
    """Prints the findings, and returns 1 if any is a problem."""
    problems = 0
    for finding in findings():
        problems += finding.level == PROBLEM
        print(f"{finding.level:8}{finding.subject:14}{finding.text}", file=sys.stderr)
        if finding.fix:
            print(f"{'':8}{'  to fix':14}{_for_this_system(finding.fix)}", file=sys.stderr)
    return 1 if problems else 0
