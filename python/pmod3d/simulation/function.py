"""`pmod3d.ber`: checks its arguments, and runs the same sweep as the command `pmod3d ber`."""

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
    """Refuses a mode LxN, with N > 1, beside a table of exactly L points.

    The user probably meant the table's rows as L states with N phases each, but points take no
    phases.
    """
    for states, phases in modes:
        if states == len(points.lines) and phases > 1:
            raise InputError(
                f"{points.path} holds points of H and V, so it is {states}x1 and cannot be "
                f"{states}x{phases}. For states, give Stokes vectors. To compare it with the "
                f"shipped {states}x{phases}, give what read_constellation makes of it"
            )


def _modulations(mode: Any, given: Any) -> tuple[list[tuple[int, int]], list[Constellation]]:
    """Returns the shipped modes to simulate, as (L, N), and the user's own constellations.

    `mode` and `given` are the arguments `mode` and `constellation` of `ber`, whose docstring has a
    table of the rules.
    """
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
    """Simulates error rates for every combination of the settings, as `pmod3d ber` does.

    The function and the command give the same counts for the same settings. Each combination is a
    point, which runs until it reaches `min_errors` or `max_bits`. A combination that cannot run,
    such as the cascade receiver on LAM, is left out with a warning.

    `mode` and `constellation` together choose what is simulated. A shipped mode is simulated in
    each `scheme` and `packing`. A table is a file or an array, as `read_constellation` describes.
    The command combines its `--mode` and `--constellation` by rules of its own.

    | `mode` | `constellation` | What is simulated |
    |---|---|---|
    | None | None | The shipped 4x8, or 16x4 if the only packing is "coded" |
    | LxN | None | The shipped LxN |
    | None | Any | Only your constellation |
    | LxN | A table of L states | Only your states, with N phases each |
    | LxN | A table of states that does not fit LxN | Your states, and the shipped LxN |
    | LxN | A table of points, or a `constellation` object | Your points, and the shipped LxN |

    A table of states fits LxN if it has L rows and no column `phases` that differs from N. If no
    mode fits, the table takes N from that column, or else N is 8 (fewer if there would be over 256
    symbols). A table of exactly L points is refused beside LxN with N above 1, because points take
    no phases. Where only your constellation would be simulated, a `scheme` or `packing` other than
    the default adds shipped modes too: those in `mode`, or else the default one (4x8 or 16x4).

    A `receiver` may be your own function `f(points, y, channel, n0)`, for the model y = Hx + w.
    `points` holds the M constellation points, with the shape (M, 2), in the order of their bits.
    `y` holds the received symbols, with the shape (n, 2). `channel` is the (2, 2) matrix H, and
    `n0` is the noise variance on each polarization. The function returns LLRs with the shape
    (n, bits per symbol), positive for 1. It gets the same bits and noise as the joint receiver, and
    is called from `workers` threads at once. If it raises an exception, the finished points are in
    `output` and in the exception's attribute `rows`.

    Each row of the result has the columns below, which are also those of the result file. A column
    that does not apply is empty in a file, and None in Python. A JSON file states the stopping
    rule, the seed and the format once, and has the other columns in a list named `points`.

    - `trial`: The kind of simulation, which sets the group of bits in which errors are counted. A
      group is one symbol for `symbols`, a run of 64 symbols for `runs`, and one packet for `coded`
      and `link`.
    - `scheme`, `mode`, `packing`, `receiver`, `channel`, `code_rate`, `pilots`: The point's
      settings. `packing` is `none` for schemes other than 3D PMod. For your own constellation it is
      the fingerprint of the points.
    - `packet_bytes`: The size of a packet in bytes, without its CRC
    - `receiver_code`: The fingerprint of your own receiver function, or `none`
    - `constellation_file`: The name of the file that your constellation came from. The column is
      present only if some row has such a file.
    - `impairments`: `none`, or a text such as `amplifier=rapp backoff_db=3`. A trace appears as its
      fingerprint.
    - `outdated`: `yes` for a row that an earlier release simulated in another way
    - `snr_db`, `ebn0_db`: Es/N0 and Eb/N0 at the sender's level, before any loss in the channel
    - `received_snr_db`: The mean Es/N0 after the channel's losses, as `pmod3d measure` reports it.
      It is empty if the channel has an amplifier, an echo, IQ imbalance or a converter (ADC).
    - `xpd_db`, `pdl_db`: The XPD and the PDL. An infinite XPD is `inf`, which is a string in JSON.
    - `ber`, `ber_low`, `ber_high`: The bit error rate and the ends of its 95% confidence interval.
      `ber` is empty if there were no errors.
    - `union_bound`: The union bound on the BER, for uncoded symbols and a joint receiver that
      knows H
    - `ser`: The symbol error rate. It is empty for packets.
    - `sphere_ber`, `phase_ber`: The BER of the bits that choose the state, and of the bits that
      choose the phase. Both are empty for packets, for the coded packing and for a scheme without
      states.
    - `packet_loss`: The fraction of packets that are wrong or missed. It is empty without packets.
    - `group_error_rate`: Whichever of `ser` and `packet_loss` applies
    - `groups`, `bits`, `group_errors`, `bit_errors`: How many groups and bits were sent, and how
      many of each were wrong
    - `squared_bit_errors`: The sum over groups of (wrong bits)²
    - `sphere_bit_errors`, `phase_bit_errors`, `symbol_errors`: The counts behind `sphere_ber`,
      `phase_ber` and `ser`. They are 0 where they are not counted.
    - `seed`, `min_errors`, `max_bits`: The arguments of the same names
    - `pmod3d_version`, `date`: The release that simulated the point, and the day in UTC. Both are
      empty for a row from a file of version 1 or 2.
    - `format`, `version`: `pmod3d-ber` and 3

    Args:
        mode: A mode such as "4x8" (L states, N phases), or a list of modes. The table above says
            what None does.
        snr_db: Es/N0 in dB at the sender's level, as a number or a list. If both this and
            `ebn0_db` are None, Es/N0 runs from 0 to 20 dB in steps of 2.
        ebn0_db: Eb/N0 in dB, as a number or a list, in place of `snr_db`. It allows for the code
            rate, but not for the frame's overhead.
        scheme: The modulation scheme, such as "3d-pmod", "dual-qam" or "lam", or a list of them.
            `analysis.scheme_points` describes the schemes.
        packing: The packing of 3D PMod: "paper", "optimized" or "coded", or a list of them.
        constellation: Your own constellation, or a list of them. Each is a `constellation` object,
            a file's name or an array.
        receiver: "joint", "cascade", "cascade-raw" (the cascade without its equaliser) or your own
            function, or a list of them.
        channel: "known" if the receiver knows H, "unknown" if it takes H for the identity, or a
            list of both. "unknown" and "cascade-raw" work only without a code and without `link`.
        code_rate: The LDPC code rate, from 1/4 to 9/10 in steps of 1/120, such as "3/4", or a list
            of rates. "none" simulates uncoded symbols.
        link: Whether to simulate the whole link. Each packet is then a frame of its own, with a
            random mixing, delay, carrier offset and clock error, which the real receiver must
            find. Otherwise the receiver is perfectly synchronised.
        pilots: The frames' pilots: "dense", "sparse" or "auto". For every scheme, "auto" is sparse
            with a code and dense without one.
        packet_size: The size of a packet in bytes, or a list of sizes. It needs a code or `link`.
            None is 1000.
        xpd_db: The cross-polarization discrimination in dB, as a number or a list.
        pdl_db: The polarization-dependent loss in dB, as a number or a list.
        symbol_rate: The symbol rate in Hz, or a list of rates. It sets the scale of the
            impairments that are given in hertz or seconds. None is 500e3.
        roll_off: The roll-off of the pulse, from 0.05 to 0.35, or a list of them. Giving one turns
            `link` on. None is 0.35.
        min_errors: A point ends once this many groups (symbols, runs or packets) are wrong.
        max_bits: A point also ends once this many bits have been sent.
        seed: The seed of the random bits, noise and fading. A point's counts depend only on its
            settings, the seed, `min_errors` and `max_bits`.
        workers: The number of threads. None is one for each usable core.
        scheduler: The address of a Dask scheduler, whose cluster then runs the sweep in place of
            `workers`. None runs it on this machine.
        output: The result file, which is JSON if its name ends in .json and otherwise CSV. Points
            that the file already holds are not simulated again. None writes no file.
        **impairments: Impairments of `radio_channel`, such as `rician_k_db=7`. Each may be a list,
            in which None turns the impairment off. If there is no code, three kinds are simulated
            with an ideal receiver: an amplifier, a trace, and fading without `doppler_hz`,
            `shadowing_seconds` or `blocked_seconds`. Any other impairment, or any impairment with a
            code, turns `link` on for the whole sweep.

    Returns:
        A list with one dictionary for each point. The list has a method
        `.plot(ax=None, of=None, y=None)`, which draws its rows on the Matplotlib axes `ax`, or on
        new ones, and returns the axes. `y` names the column to draw: "ber", "ser", "sphere_ber",
        "phase_ber" or "packet_loss". `of` is another name for `y`. The default is the packet loss
        if every curve has a code, and otherwise the BER. Sums and slices of such lists can plot
        too.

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
    # A scheme or a packing that the user names is simulated in every mode, also in those that only
    # gave a table of states its phases.
    if schemes != ["3d-pmod"] or packings != ["paper"] or not (modes or own):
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
