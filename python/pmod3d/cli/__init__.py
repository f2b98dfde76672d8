"""The pmod3d command.

Each subcommand is a module with the functions `add_arguments` and `run`. The module's docstring is
the description in its --help and in docs/reference.md.
"""

import argparse
import importlib
import os
import sys
import traceback
import warnings
from collections.abc import Sequence

from .._native import __version__
from ..errors import InputError
from ..io import output_log
from .console import note, route_library_logs
from .flags import with_flags
from .parser import Parser

# The exit status that a shell reports for a command that SIGINT ended.
_INTERRUPTED = 130

COMMANDS = {
    "loopback": "send a file or random data through a simulated channel, or one USRP",
    "tx": "send a file or a stream to a recording or a USRP",
    "rx": "receive a file or a stream from a recording or a USRP",
    "link": "run one station of a two-way link, for IP or UDP",
    "channel": "impair a recording",
    "pattern": "send a test pattern to a recording or a USRP",
    "measure": "measure a test pattern's error rates and channel",
    "ber": "simulate error rates",
    "modes": "compare the modes, and pick one for a channel",
    "paper": "reproduce the paper's tables and figures",
    "bench": "measure the speed on this machine",
    "doctor": "check the installation",
    "grc": "open GNU Radio Companion on an example",
}


def _overview() -> Parser:
    """Returns the top-level parser, which only serves --help, --version and unknown commands."""
    parser = Parser(prog="pmod3d", description="3D Polarized Modulation.", allow_abbrev=True)
    parser.add_argument("--version", action="version", version=f"pmod3d {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        commands.add_parser(name, help=summary)
    return parser


def _parse(words: list[str]) -> argparse.Namespace:
    name, *rest = words
    if name not in COMMANDS:
        _overview().parse_args(words)
        _overview().error("the command must come first")
    # Only this command is imported. All of them would load SciPy, Matplotlib and Qt at every start.
    module = importlib.import_module(f".{name}", __name__)
    parser = Parser(prog=f"pmod3d {name}", description=module.__doc__)
    module.add_arguments(parser)
    parser.set_defaults(run=module.run)
    return parser.parse_command(rest)


def _describe(error: OSError) -> str:
    if isinstance(error, BrokenPipeError):
        return "the pipe was closed before all output was written"
    cause = error.strerror or str(error)
    return f"{error.filename}: {cause}" if error.filename else cause


def _say(*sentences: str) -> None:
    for sentence in sentences:
        note(f"pmod3d: {with_flags(sentence)}")


def main(argv: Sequence[str] | None = None) -> int:
    """Runs a command and returns its exit status.

    The status is 0 if all data arrived intact, 1 if not, 2 for bad input, and 70 for a bug.
    """
    words = list(sys.argv[1:] if argv is None else argv) or ["--help"]
    route_library_logs()
    warnings.showwarning = lambda message, *_, **__: _say(f"warning: {message}")
    output_log.clear()
    try:
        args = _parse(words)
        status: int = args.run(args)
        sys.stdout.flush()
    except InputError as error:
        _say(*output_log.partial_outputs(), f"error: {error}")
        return 2
    except OSError as error:
        _say(*output_log.partial_outputs(), f"error: {_describe(error)}")
        # Standard output goes to /dev/null, or Python would retry the failed write as it exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 2
    except KeyboardInterrupt:
        _say("interrupted", *output_log.partial_outputs(), *output_log.unwritten_outputs())
        # A thread may be stuck on a pipe, and Python would wait for it.
        os._exit(_INTERRUPTED)
    except Exception:
        traceback.print_exc()
        bug = "internal error: this is a bug in pmod3d. Please report it, with the lines above"
        _say(*output_log.partial_outputs(), bug)
        return os.EX_SOFTWARE
    _say(*output_log.partial_outputs())
    return status
