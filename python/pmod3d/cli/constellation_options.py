"""The options that choose constellations: one to send, lists of them, or those to receive."""

import argparse
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from .._native import constellation, link
from ..constellation_file.reader import constellation_table
from ..constellation_file.table import ConstellationTable
from ..errors import InputError
from . import options
from .console import note
from .options import SEVERAL, Noted, given

_FILE_FORM = (
    "a CSV, .npy, .npz or .mat table of points, or of states whose number of phases N "
    "comes from --mode"
)
# The overlapping pulses of neighbouring symbols add up to at most this many times one symbol, at
# the default roll-off. The longer pulses of a lower roll-off seldom add up to more.
_PULSE_SUM = 1.6


def _announce(path: str, c: constellation) -> constellation:
    note(f"points  {path} is {link.format(c).packing()}, {c.mode()}")
    return c


def _add_labels_option(group: argparse._ActionsContainer) -> None:
    explained = (
        "a file with the label of each row of --constellation, as numbers or rows of bits; "
        "give one for each constellation file (default: the labels in that file, or else its "
        "row order)"
    )
    group.add_argument("--labels", action="append", metavar="FILE", help=explained)


def _paths(args: argparse.Namespace) -> list[str]:
    return [args.constellation] if isinstance(args.constellation, str) else args.constellation or []


def input_files(args: argparse.Namespace) -> list[str]:
    return [*_paths(args), *(args.labels or [])]


def _tables(args: argparse.Namespace) -> list[ConstellationTable]:
    paths = _paths(args)
    if args.labels and len(args.labels) != len(paths):
        raise InputError("give --labels once for each file of --constellation, or not at all")
    return list(map(constellation_table, paths, args.labels or [None] * len(paths)))


def warn_of_clipping(c: constellation) -> None:
    peak = _PULSE_SUM * link.transmit_gain * np.abs(c.points().view(float)).max()
    if peak > 1:
        note(f"pmod3d: warning: these points may peak at {peak:.2f}, and a radio clips at 1")


def add_mode_options(parser: argparse.ArgumentParser) -> None:
    explained = (
        "the mode: L polarization states with N phases each (default 4x8, or 16x4 with the "
        "coded packing)"
    )
    parser.add_argument(
        "--mode", action=Noted, type=options.mode, default="4x8", metavar="LxN", help=explained
    )
    parser.add_argument(
        "--packing",
        action=Noted,
        type=options.packing,
        choices=link.packings,
        default="paper",
        help="the packing of 3d-pmod, which places the states on the sphere and gives them their "
        "bits (default paper)",
    )
    parser.add_argument(
        "--scheme",
        action=Noted,
        choices=link.schemes,
        default="3d-pmod",
        metavar="NAME",
        help=f"the modulation scheme: {', '.join(link.schemes)} (default 3d-pmod)",
    )
    explained = f"send your own constellation from this file: {_FILE_FORM}"
    parser.add_argument("--constellation", action=Noted, metavar="FILE", help=explained)
    _add_labels_option(parser)


def chosen_modulation(args: argparse.Namespace) -> dict[str, Any]:
    """Returns the arguments `mode`, `packing` and `scheme` for a transmitter or a MODCOD."""
    mode = args.mode if given(args, "--mode") else None
    own = [_announce(table.path, table.build(mode)) for table in _tables(args)]
    return {
        "mode": own[0] if own else "{}x{}".format(*mode) if mode else "auto",
        "packing": args.packing if given(args, "--packing") else "auto",
        "scheme": args.scheme,
    }


def add_list_options(group: argparse._ActionsContainer) -> None:
    group.add_argument(
        "--mode",
        type=options.mode,
        metavar="LxN",
        help="the modes, each of L polarization states with N phases (default 4x8, or 16x4 if "
        "the only packing is coded)",
        **SEVERAL,
    )
    named: list[tuple[str, Callable[[str], str], list[str], str]] = [
        ("--scheme", str, link.schemes, "the modulation schemes"),
        ("--packing", options.packing, link.packings, "the packings of 3d-pmod"),
    ]
    for flag, kind, choices, meaning in named:
        explained = f"{meaning}: {', '.join(choices)} (default {choices[0]})"
        group.add_argument(
            flag, type=kind, choices=choices, metavar="NAME", help=explained, **SEVERAL
        )
    explained = (
        "files with your own constellations, which are used as well as any schemes that "
        f"--scheme names. Each is {_FILE_FORM}"
    )
    group.add_argument(
        "--constellation", nargs="+", action="extend", metavar="FILE", help=explained
    )
    _add_labels_option(group)


@dataclass(frozen=True)
class Lists:
    modes: list[tuple[int, int]]
    schemes: list[str]
    packings: list[str]
    own: list[constellation]


def chosen_lists(args: argparse.Namespace) -> Lists:
    """Resolves the options of `add_list_options`, and reads the constellation files.

    The default scheme is 3D PMod. It is left out if there are files, --packing is not given, and
    every given mode describes one of the files.
    """
    modes = args.mode or []
    files = _tables(args)
    own = []
    for file in files:
        fitting = [mode for mode in modes if file.fits(mode)]
        # A file of states needs a mode. A single mode beside a single file, with no --scheme, can
        # only be meant for that file.
        must_fit = file.has_states or (len(modes) == len(files) == 1 and not args.scheme)
        for mode in (fitting or modes[:1] or [None]) if must_fit else [None]:
            own.append(_announce(file.path, file.build(mode)))
    only_files = files and not args.packing and all(any(f.fits(m) for f in files) for m in modes)
    return Lists(
        modes=modes or [(16, 4) if args.packing == ["coded"] else (4, 8)],
        schemes=args.scheme or ([] if only_files else ["3d-pmod"]),
        packings=args.packing or ["paper"],
        own=own,
    )


def add_known_options(parser: argparse.ArgumentParser) -> None:
    """Adds the options that give a receiver the sender's own constellations."""
    explained = (
        "a file with the sender's own constellation, which frames identify only by a "
        "fingerprint; repeat the option for each further file"
    )
    parser.add_argument("--constellation", action="append", metavar="FILE", help=explained)
    _add_labels_option(parser)
    explained = (
        "optional, because each frame states its own mode; if it is given, each "
        "--constellation file of states is checked against it"
    )
    parser.add_argument("--mode", type=options.mode, metavar="LxN", help=explained)


def known_constellations(args: argparse.Namespace) -> list[constellation]:
    files = _tables(args)
    for file in files:
        if file.has_states and args.mode:
            file.build(args.mode)
    return [c for file in files for c in file.in_every_mode()]
