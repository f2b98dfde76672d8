"""Send a file, or seeded random data, through a simulated channel and receive it again.

With --uhd the signal goes out of a USRP and back into the same one. Without --uhd, --gain is one
number of dB, which scales the simulated signal and its noise.
"""

import argparse
from typing import Any

from .._native import dual_pol_channel
from .._native import link as native_link
from ..blocks.radio_channel import radio_channel
from ..display.window import require_display
from ..errors import InputError
from ..flowgraphs.ideal_loopback import IdealLink, run_ideal_loopback
from ..flowgraphs.live_loopback import show_ideal_link, show_link
from ..flowgraphs.loopback import SimulatedLink, run_loopback
from ..flowgraphs.payload import open_payload
from ..io.files import check_outputs
from ..transfer.packets import cut_file
from . import (
    console,
    constellation_options,
    impairment_options,
    link_options,
    options,
    radio_options,
    units,
)
from .console import note
from .link_summary import constellation_words, print_reception


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--input", metavar="FILE", help="the file to send (default: random data)")
    parser.add_argument(
        "-o",
        "--output",
        metavar="FILE",
        help="write the received data to this file (default: do not keep it)",
    )
    parser.add_argument(
        "--size",
        type=units.byte_count,
        default=1_000_000,
        metavar="BYTES",
        help="how many bytes of random data to send if there is no --input (default 1M)",
    )
    constellation_options.add_mode_options(parser)
    link_options.add_frame_options(parser)
    link_options.add_rate_options(parser)
    link_options.add_receiver_option(parser)
    parser.add_argument(
        "--ideal",
        action="store_true",
        help="simulate the paper's ideal chain: one sample per symbol, a known channel, no "
        "frames and no coding",
    )
    parser.add_argument(
        "--gui",
        action="store_true",
        help="show the received symbols on a Poincaré sphere, and keep the link running until "
        "the window is closed",
    )
    console.add_report_option(parser)
    options.add_channel_options(parser, snr_db=25, seed=0)
    impairment_options.add_impairment_options(parser, without="--gain")
    radio_options.add_one_radio_options(radio_options.add_radio_options(parser))


def _move_gain_to_channel(args: argparse.Namespace) -> None:
    if len(args.gain) > 1 or isinstance(args.gain[0], str):
        raise InputError("--gain is one number of dB: a share, or one for H and V, needs --uhd")
    args.gain_db = args.gain[0]
    args.gain = None


def _check_radio(args: argparse.Namespace) -> None:
    unusable = [impairment_options.FLAGS[n] for n in impairment_options.given_impairments(args)]
    unusable += options.given(args, "--snr", "--xpd", "--pdl") + ["--ideal"] * args.ideal
    if unusable:
        raise InputError(f"{unusable[0]} is for a simulated channel, and --uhd has a real one")


def _check_ideal(args: argparse.Namespace) -> None:
    unusable = [impairment_options.FLAGS[n] for n in impairment_options.given_impairments(args)]
    if args.code_rate not in (None, "none"):
        unusable.append("--code-rate")
    unusable += options.given(args, "--for-snr", "--pilots") + ["--roll-off"] * bool(args.roll_off)
    if unusable:
        raise InputError(f"--ideal has no frames and no radios, so it cannot take {unusable[0]}")


def _conclude(args: argparse.Namespace, report: dict[str, Any]) -> int:
    speed = report["symbols_per_second"] / 1e6
    note(f"speed   {speed:.3g} Msymbol/s, SIMD target {report['simd_target']}")
    console.write_report(args.report, report)
    if args.gui:
        note("display the link runs on with random data, until the window is closed")
    return 0 if report["complete"] else 1


def _run_ideal(args: argparse.Namespace) -> int:
    channel = dual_pol_channel(args.snr, args.xpd, args.pdl, args.seed)
    format = native_link.modcod(**constellation_options.chosen_modulation(args)).format_for(1)
    link = IdealLink(format.constellation(), channel, args.receiver)
    with open_payload(args.input, args.size, args.seed) as file:
        check_outputs(
            [args.output, args.report], [args.input, *constellation_options.input_files(args)]
        )
        report = run_ideal_loopback(link, file, args.output)

    report |= {"scheme": format.scheme(), "mode": format.mode(), "packing": format.packing()}
    note(f"mode    {constellation_words(report)}, {args.receiver} receiver")
    note(f"channel Es/N0 {args.snr:g} dB, XPD {args.xpd:g} dB, PDL {args.pdl:g} dB")
    note("sent    {bytes} bytes in {symbols} symbols".format(**report))
    split = (
        "" if format.packing() == "coded" else " (sphere {sphere_ber:.3g}, phase {phase_ber:.3g})"
    )
    note(("BER     {ber:.3g}" + split).format(**report))
    note("SER     {ser:.3g}".format(**report))
    status = _conclude(args, report)
    if args.gui:
        show_ideal_link(link, link_options.chosen_rates(args).symbol_rate, args.seed)
    return status


def _run_link(args: argparse.Namespace) -> int:
    rates = link_options.chosen_rates(args)
    transmitter, own = link_options.make_transmitter(args, rates)
    channel = radio_channel(**impairment_options.channel_settings(args, rates))
    link = SimulatedLink(transmitter, channel, rates, args.receiver, own)
    read = [*constellation_options.input_files(args), *impairment_options.input_files(args)]
    check_outputs([args.output, args.report], [args.input, *read])
    with (
        open_payload(args.input, args.size, args.seed) as file,
        cut_file(file, args.packet_size) as packets,
    ):
        report = run_loopback(link, packets, args.output)

    note(f"sent    {packets.total} bytes in {len(packets)} frames, at Es/N0 {args.snr:g} dB")
    print_reception(report)
    ber = "" if report["ber"] is None else f", BER {report['ber']:.3g}"
    note(f"lost    {report['per']:.2%} of the packets{ber}")
    status = _conclude(args, report)
    if args.gui:
        show_link(link, args.packet_size, args.seed)
    return status


def run(args: argparse.Namespace) -> int:
    if args.uhd is None and args.gain is not None:
        _move_gain_to_channel(args)
    on_radio = radio_options.uses_radio(args)
    if on_radio:
        _check_radio(args)
    if args.ideal:
        _check_ideal(args)
    if args.gui:
        require_display()
    if on_radio:
        from . import one_radio  # UHD is slow to import

        return one_radio.loop_file(args)
    return _run_ideal(args) if args.ideal else _run_link(args)
