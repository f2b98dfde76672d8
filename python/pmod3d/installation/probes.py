"""Tries imports and commands in subprocesses, where a broken library can crash without harm."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass

_TIMEOUT_SECONDS = 60
GTK_IMPORT = "import gi; gi.require_version('Gtk', '3.0'); from gi.repository import Gtk"


@dataclass(frozen=True)
class Trial:
    worked: bool
    output: str
    errors: str

    @property
    def cause(self) -> str:
        lines = (self.errors.strip() or self.output).splitlines()
        return lines[-1].strip() if lines else "it ended without a message"


def try_command(command: Sequence[str | os.PathLike[str]]) -> Trial:
    try:
        done = subprocess.run(
            command,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            errors="replace",
            timeout=_TIMEOUT_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return Trial(False, "", str(error))
    return Trial(done.returncode == 0, done.stdout.strip(), done.stderr)


def try_python(code: str, *arguments: str, python: str = sys.executable) -> Trial:
    # `python -c` searches the working directory for modules. A script does not, so remove it.
    return try_command([python, "-c", f"import sys; sys.path[:1] = []; {code}", *arguments])


def gnuradio_python() -> str | None:
    """Returns a python3 that can import GNU Radio, by preference the system's, or None."""
    found = (shutil.which("python3", path=folder) for folder in ["/usr/bin", *os.get_exec_path()])
    pythons = dict.fromkeys(path for path in found if path)
    return next(
        (p for p in pythons if try_python("from gnuradio import gr", python=p).worked), None
    )
