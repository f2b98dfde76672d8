"""`pmod3d ber` as a function."""

import inspect
import math
import numbers
import os
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._native import constellation as Constellation
from .._native import link as native_link
from ..constellation_file.reader import constellation_table
from ..constellation_file.table import ConstellationTable
from ..errors import InputError
from ..io.files import check_outputs
from .impairments import choose_link
from .own_detector import Detector
from .plan import Plan
from .result_file import ResultFile
from .resumable import run_and_save
from .rows import Rows, rows_of
from .sweep import Rules
from .trials import RECEIVERS
from .workers import cluster_workers, local_workers

_Names = str | Iterable[str]


def _listed(given: Any) -> list[Any]:
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def _choices(name: str, given: _Names, known: Collection[str]) -> list[str]:
    names = _listed(given)
    if not names or not all(isinstance(each, str) and each in known for each in names):
        raise InputError(f"{name} must be one or more of {', '.join(known)}, not {given!r}")
    return names


def _receivers(given: Any) -> list[str | Detector]:
    listed = [given] if callable(given) else _listed(given)
    for each in filter(inspect.isclass, listed):
        raise TypeError(f"receiver is the class {each.__name__}: give an object of it")
    if not listed or not all(
        callable(x) or (isinstance(x, str) and x in RECEIVERS) for x in listed
    ):
        raise InputError(
            f"receiver must be one or more of {', '.join(RECEIVERS)}, or functions "
            f"f(points, y, channel, n0), not {given!r}"
        )
    return listed


def _decibels(name: str, given: ArrayLike) -> list[float]:
    values = _listed(given)
    if not values or not all(isinstance(each, numbers.Real) and each == each for each in values):
        raise InputError(f"{name} must be one or more numbers, not {given!r}")
    return list(dict.fromkeys(round(float(each), 6) + 0.0 for each in values))


def _refuse_unused_phases(points: ConstellationTable, modes: list[tuple[int, int]]) -> None:
    """As many states as it has rows suggest that the mode was meant for it."""
    for states, phases in modes:
        if states == len(points.lines) and phases > 1:
            raise InputError(
                f"{points.path} holds points of H and V, so it is {states}x1 and cannot be "
                f"{states}x{phases}. For states, give Stokes vectors. To compare it with the "
                f"shipped {states}x{phases}, give what read_constellation makes of it"
            )


def _modulations(mode: Any, given: Any) -> tuple[list[tuple[int, int]], list[Constellation]]:
    """The shipped modes, and the user's own constellations."""
    named = [] if mode is None else _listed(mode)
    own = [each for each in named if isinstance(each, Constellation)]
    shipped = [Constellation(str(each)) for each in named if each not in own]
    modes = [(each.L(), each.N()) for each in shipped]
    is_table = not isinstance(given, list | tuple) or all(np.ndim(row) == 1 for row in given)
    taken = []
    for each in [] if given is None else [given] if is_table else given:
        if isinstance(each, Constellation):
            own.append(each)
            continue
        table = constellation_table(each)
        fitting = [mode for mode in modes if table.has_states and table.fits(mode)]
        own += [table.build(mode) for mode in fitting] or [table.build()]
        taken += fitting
        if not table.has_states:
            _refuse_unused_phases(table, modes)
    return [mode for mode in modes if mode not in taken], own


def _whole(name: str, value: float, least: int) -> int:
    if not (
        isinstance(value, numbers.Real)
        and least <= float(value) < 2**63
        and float(value).is_integer()
    ):
        raise InputError(f"{name} must be a whole number from {least} on, not {value!r}")
    return int(value)


def ber(
    mode: _Names | None = None,
    snr_db: ArrayLike | None = None,
    *,
    ebn0_db: ArrayLike | None = None,
    scheme: _Names = "3d-pmod",
    packing: _Names = "paper",
    constellation: Any = None,
    receiver: str | Detector | Iterable[str | Detector] = "joint",
    channel: _Names = "known",
    code_rate: Any = "none",
    link: bool = False,
    pilots: str = "auto",
    packet_size: ArrayLike | None = None,
    xpd_db: ArrayLike = math.inf,
    pdl_db: ArrayLike = 0,
    symbol_rate: ArrayLike | None = None,
    roll_off: ArrayLike | None = None,
    min_errors: int = 200,
    max_bits: float = 1e9,
    seed: int = 0,
    workers: int | None = None,
    scheduler: str | None = None,
    output: str | os.PathLike[str] | None = None,
    **impairments: Any,
) -> Rows:
    """Simulates every combination of the settings, as `pmod3d ber` does, with the same counts.

    Give Es/N0 or Eb/N0 in dB (default: 0 to 20 in steps of 2). `constellation` is one or a list of
    your own: objects, or files and arrays as `read_constellation` describes. `mode` gives a table
    of states its N if it fits, and otherwise adds a shipped one. Without either it is 4x8. The
    impairments are `radio_channel`'s. Each may be a list, in which None turns it off. So may
    `symbol_rate`, `roll_off` and `packet_size`, which is in bytes (default 1000).

    A `receiver` may be your own function `f(points, y, channel, n0)`, for y = Hx + w. `points` is
    (M, 2), in the order of their bits. `y` is (n, 2), `channel` is the (2, 2) matrix H, and `n0` is
    the noise's variance on each polarization. It returns LLRs, (n, bits), positive for 1. It gets
    the same bits and noise as the joint receiver, and is called from `workers` threads at once. If
    it raises an exception, the finished points are in `output`, and in the exception's `rows`.

    It returns a list with `.plot(ax=None, of=None, y=None)`, which draws the rows that the list
    holds. `y` is "ber", "ser", "sphere_ber", "phase_ber" or "packet_loss". By default it is the
    packet loss if every curve has a code, and otherwise the BER. Sums and slices of such lists can
    plot too. The dictionaries have the columns of the result file. As JSON, that file has the
    stopping rule, the seed and the format once, and the others in a list `points`. A column that
    does not apply is empty in a file, and None in Python.

    - `trial`: What a group of bits is. It is a symbol for `symbols`, a run of 64 symbols for
      `runs`, and a packet for `coded` and `link`.
    - `scheme`, `mode`, `packing`, `receiver`, `channel`, `code_rate`, `pilots`: `packing` is `none`
      for other schemes, and the fingerprint of your own points
    - `packet_bytes`: The size of a packet, without its CRC
    - `receiver_code`: `none`, or the fingerprint of your own function
    - `constellation_file`: The name of their file, if any row has one
    - `impairments`: `none`, or such as `amplifier=rapp backoff_db=3`. A trace goes by its
      fingerprint.
    - `outdated`: `yes` for a row that an earlier release simulated in another way
    - `snr_db`, `ebn0_db`: At the sender's level, before any loss in the channel
    - `received_snr_db`: The mean Es/N0 behind the channel's losses, as `measure` reports it. It is
      empty behind an amplifier, an echo, IQ imbalance or a converter.
    - `xpd_db`, `pdl_db`: Infinite XPD is `inf`, which is a string in JSON
    - `ber`, `ber_low`, `ber_high`: With its 95% interval. `ber` is empty without errors.
    - `union_bound`: For the joint receiver that knows H
    - `ser`: The symbol error rate. It is empty for packets.
    - `sphere_ber`, `phase_ber`: The BER of the bits that choose the state, and of those that choose
      the phase. They are empty for packets, for the coded packing and for a scheme without states.
    - `packet_loss`: The share of packets that are wrong or missed. It is empty without packets.
    - `group_error_rate`: Whichever of `ser` and `packet_loss` applies
    - `groups`, `bits`, `group_errors`, `bit_errors`, `squared_bit_errors`: The counts. The last
      is the sum over groups of (wrong bits)².
    - `sphere_bit_errors`, `phase_bit_errors`, `symbol_errors`: 0 where they are not counted
    - `seed`, `min_errors`, `max_bits`: As given
    - `pmod3d_version`, `date`: The release that simulated the point, and the day in UTC. They are
      empty for a row from a file of version 1 or 2.
    - `format`, `version`: `pmod3d-ber` and 3

    >>> rows = pmod3d.ber(["2x4", "4x8"], snr_db=[8, 10, 12], min_errors=1000)
    >>> f"{rows[-1]['ber']:.0e}", rows.plot().get_ylabel()
    ('1e-02', 'BER')
    """
    if snr_db is not None and ebn0_db is not None:
        raise InputError("give snr_db or ebn0_db, not both")
    level, levels = ("snr_db", snr_db) if ebn0_db is None else ("ebn0_db", ebn0_db)
    schemes = _choices("scheme", scheme, native_link.schemes)
    packings = _choices("packing", packing, native_link.packings)
    modes, own = _modulations(mode, constellation)
    # Beside one's own points, a scheme or a packing that is named asks for a shipped mode too.
    if not modes and (not own or schemes != ["3d-pmod"] or packings != ["paper"]):
        modes = _modulations(mode, None)[0] or [(16, 4) if packings == ["coded"] else (4, 8)]
    code_rates = [native_link.format(code_rate=each).code_rate() for each in _listed(code_rate)]
    chosen = choose_link(impairments, code_rates, link, symbol_rate, roll_off)
    points = Plan(
        modes=modes,
        schemes=schemes,
        packings=packings,
        constellations=own,
        receivers=_receivers(receiver),
        channels=_choices("channel", channel, ("known", "unknown")),
        code_rates=code_rates,
        pilots=_choices("pilots", [pilots], ("auto", "dense", "sparse"))[0],
        whole_link=chosen.whole_link,
        impairments=chosen.impairments,
        packet_sizes=[_whole("packet_size", x, 1) for x in _listed(packet_size) if x is not None],
        levels_db=_decibels(level, range(0, 21, 2) if levels is None else levels),
        levels_are_ebn0=ebn0_db is not None,
        xpds_db=_decibels("xpd_db", xpd_db),
        pdls_db=_decibels("pdl_db", pdl_db),
    ).points()
    rules = Rules(
        _whole("seed", seed, 0),
        _whole("min_errors", min_errors, 1),
        _whole("max_bits", max_bits, 1),
    )
    path = None if output is None else os.fspath(output)
    check_outputs([path])
    file = None if path is None else ResultFile(path, rules)
    known = file.results if file else {}
    try:
        with cluster_workers(scheduler) if scheduler else local_workers(workers) as pool:
            missing = [point for point in points if point not in known]
            run_and_save(missing, rules, pool, known, file, lambda done: None)
    except BaseException as error:
        vars(error)["rows"] = rows_of(points, known, rules, file, level)
        raise
    return rows_of(points, known, rules, file, level)
