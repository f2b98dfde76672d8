"""Open GNU Radio Companion, with the 3D PMod blocks, on a copy of an example.

The copy is NAME.grc in the working directory. If that file exists, it is opened as it is.
"""

import argparse
import shutil
from pathlib import Path

from ..installation import companion
from ..installation.probes import GTK_IMPORT, try_python
from .console import note

_DEFAULT = "adaptive_link"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    names = sorted(path.stem for path in companion.EXAMPLES.glob("*.grc"))
    parser.add_argument(
        "name",
        nargs="?",
        default=_DEFAULT,
        type=lambda text: text.removesuffix(".grc"),
        choices=names,
        metavar="NAME",
        help=f"the example to open: {', '.join(names)} (default {_DEFAULT})",
    )


def run(args: argparse.Namespace) -> int:
    companion.find_tool("gnuradio-companion")
    window = try_python(f"{GTK_IMPORT}; sys.exit(0 if Gtk.init_check()[0] else 'no display')")
    if not window.worked:
        hint = "Over ssh, use ssh -X" if window.cause == "no display" else "Run pmod3d doctor"
        raise OSError(f"Companion cannot open a window ({window.cause}). {hint}")
    copy = Path(f"{args.name}.grc")
    if copy.exists():
        note(f"opening your {copy}; delete it to start again from the example")
    else:
        shutil.copyfile(companion.EXAMPLES / copy, copy)
        note(f"copied the example to {copy}")
    companion.run_tool("gnuradio-companion", [str(copy.resolve())])
