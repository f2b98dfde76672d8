"""Run one station of a two-way link that carries IP packets or UDP datagrams.

The link has no encryption or authentication. It runs on a USRP, or on two pipes of samples that
stand in for one.
"""

import argparse
import math
import os
import re
import time
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from ..blocks.transceiver import transceiver
from ..duplex.backlog import DEFAULT_QUEUE_BYTES, MOST_QUEUE_BYTES
from ..errors import InputError
from ..flowgraphs import endpoints
from ..flowgraphs.station import LiveStation, run_on_pipes
from ..io.files import check_outputs
from ..io.pipes import is_pipe
from ..recordings.metadata import LinkRates
from . import console, link_options, radio_options, units
from .status_line import StatusLine

_RADIO_FREQUENCIES = ("tx_freq", "rx_freq")
_STRAY_ECHOES = 2


def _address(text: str) -> endpoints.Address:
    match = re.fullmatch(r"(?:([^:\s]+):)?([0-9]{1,5})", text.strip())
    if not match or not 0 < int(match[2]) < 1 << 16:
        raise argparse.ArgumentTypeError(f"{text!r} is not [HOST:]PORT, with a port of 1 to 65535")
    return match[1] or "127.0.0.1", int(match[2])


def _interface(text: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][\w.-]{0,14}", text, re.ASCII):
        raise argparse.ArgumentTypeError(f"{text!r} is no name of up to 15 letters, such as pmod0")
    return text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = (
        "pmod3d link (--tun NAME | --udp LISTEN PEER)\n"
        "       (--uhd ARGS --tx-freq HZ --rx-freq HZ | --input IN --output OUT) [options]"
    )
    data = parser.add_mutually_exclusive_group()
    data.add_argument(
        "--tun",
        type=_interface,
        metavar="NAME",
        help="carry the IP packets of this Linux tun device, such as pmod0",
    )
    data.add_argument(
        "--udp",
        type=_address,
        nargs=2,
        metavar=("LISTEN", "PEER"),
        help="carry the UDP datagrams that arrive at LISTEN, and deliver those from the other "
        "station to PEER. Each is [HOST:]PORT (default host: 127.0.0.1)",
    )
    parser.add_argument(
        "--input",
        metavar="IN",
        help="in place of a radio, read the received samples from this named pipe, or - for "
        "standard input, as cf32 with H and V interleaved",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="in place of a radio, write the samples to send to this named pipe, or - for "
        "standard output, in real time, as cf32 with H and V interleaved",
    )
    parser.add_argument(
        "--unreliable",
        action="store_true",
        help="do not retransmit lost data (default: retransmit it)",
    )
    parser.add_argument(
        "--queue",
        type=units.byte_count,
        metavar="BYTES",
        help="the most data that may wait to be sent, in bytes (default 128KiB, or 4MiB with "
        "--tun)",
    )
    explained = (
        "the frames' pilots: dense is one symbol in 16 and follows a fast channel, and sparse "
        "is one in 80 (default sparse)"
    )
    parser.add_argument("--pilots", choices=["sparse", "dense"], default="sparse", help=explained)
    link_options.add_rate_options(parser)
    explained = (
        "the offset of the other station's signal from the centre of the band, in Hz (default 0)"
    )
    parser.add_argument("--offset", type=units.hertz, metavar="HZ", help=explained)
    console.add_report_option(parser)
    radio = radio_options.add_radio_options(parser, has_one_frequency=False)
    for flag, use in [("--tx-freq", "send on"), ("--rx-freq", "listen on")]:
        radio.add_argument(
            flag,
            type=units.positive_hertz,
            metavar="HZ",
            help=f"the centre frequency to {use}, in Hz (required with --uhd)",
        )
    radio_options.add_rx_gain_option(radio)
    radio_options.add_lead_option(radio)


def _check_options(args: argparse.Namespace) -> None:
    if args.tun is None and args.udp is None:
        raise InputError("name what the link carries: --tun NAME, or --udp LISTEN PEER")
    if args.udp and args.udp[0] == args.udp[1]:
        raise InputError("LISTEN and PEER must differ, or each datagram would go straight back")
    pipes = [path for path in (args.input, args.output) if path is not None]
    if len(pipes) != (2 if args.uhd is None else 0):
        raise InputError("name either a radio (--uhd), or both --input and --output")
    if args.uhd is not None and None in (args.tx_freq, args.rx_freq):
        raise InputError("--uhd needs --tx-freq and --rx-freq: there is no default frequency")
    if args.uhd is None:
        for_radio = argparse.Namespace(**vars(args) | {"duration": None})
        radio_options.refuse_radio_options(for_radio, *_RADIO_FREQUENCIES)
        for path in pipes:
            if path != "-" and not is_pipe(path):
                raise InputError(f"{path} is no named pipe: make it with mkfifo, or give -")
        if args.input != "-" != args.output and os.path.samefile(*pipes):
            raise InputError("--input and --output must be two pipes")
    check_outputs([args.report, "-" if args.output == "-" else None])


def _direction(metrics: dict[str, Any], side: str, bits_per_second: float) -> str:
    snr_db = metrics[f"{side}_snr_db"]
    snr = "no signal" if snr_db is None else f"{snr_db:.1f} dB"
    parts = (side, snr, metrics[f"{side}_format"], f"{bits_per_second / 1e3:.0f} kbit/s")
    return " ".join(filter(None, parts))


def _hears_itself(metrics: dict[str, Any]) -> bool:
    return bool(metrics["echoes"] > max(metrics["frames_heard"], _STRAY_ECHOES))


class _Status:
    """Builds the status line. The bit rates in it are means since the previous call."""

    def __init__(self, metrics: Callable[[], dict[str, Any]]) -> None:
        self._metrics = metrics
        self._before = metrics()
        self._before_time = time.monotonic()

    def __call__(self) -> str:
        metrics, seconds = self._metrics(), time.monotonic() - self._before_time
        sent, delivered = (
            8 * (metrics[key] - self._before[key]) / seconds
            for key in ("bytes_sent", "bytes_delivered")
        )
        self._before = metrics
        self._before_time += seconds
        round_trip_s = metrics["round_trip_s"] if metrics["connected"] else None
        round_trip = "none" if round_trip_s is None else f"{1e3 * round_trip_s:.0f} ms"
        counts = ((metrics[f"pdus_{kind}"], kind) for kind in ("dropped", "expired"))
        dropped = "".join(f", {count} {kind}" for count, kind in counts if count)
        return (
            f"{_direction(metrics, 'tx', sent)}, {metrics['frames_repeated']} repeats{dropped} | "
            f"{_direction(metrics, 'rx', delivered)}, {metrics['frames_missed']} missed | "
            f"rtt {round_trip}{' | hears mostly its own echo' * _hears_itself(metrics)}"
        )


def _run(args: argparse.Namespace, rates: LinkRates, live: LiveStation) -> list[str]:
    if args.uhd is None:
        run_on_pipes(live, args.input, args.output, rates.sample_rate)
        return []
    from ..radio.station import run_on_radio  # UHD is slow to import
    from ..radio.usrp import usrp_sink, usrp_source

    lead = args.lead or radio_options.SHORT_LEAD_SECONDS
    sink = radio_options.open_radio(usrp_sink, args, rates, freq=args.tx_freq, lead=lead)
    own = {"freq": args.rx_freq, "gain": args.rx_gain, "antenna": None}
    return run_on_radio(live, radio_options.open_radio(usrp_source, args, rates, **own), sink)


def _problems_of(report: dict[str, Any]) -> list[str]:
    problems = []
    if _hears_itself(report):
        problems.append(
            "it heard mostly its own echo: {echoes} of its own frames, and {frames_heard} of "
            "another station's. Keep its transmitter out of its receiver".format(**report)
        )
    elif report["round_trip_s"] is None:
        problems.append("no other station answered: check both directions, and the rates")
    if report["pdus_unconfirmed"]:
        problems.append(
            "the other station never confirmed {pdus_unconfirmed} accepted PDUs, of "
            "{bytes_unconfirmed} bytes".format(**report)
        )
    return problems


def _summarize(report: dict[str, Any]) -> None:
    expired = ", {pdus_expired} dropped to keep the wait short" * bool(report["pdus_expired"])
    lines = [
        "taken   {pdus_accepted} PDUs; {pdus_dropped} more dropped at a full queue",
        "sent    {pdus_confirmed} PDUs of {bytes_confirmed} bytes confirmed, {pdus_unconfirmed} "
        "unconfirmed" + expired + "; {frames_repeated} frames of repeats",
        "got     {pdus_delivered} PDUs of {bytes_delivered} bytes, {pdus_lost} lost; "
        "{frames_missed} frames missed, {frames_malformed} malformed, {echoes} echoes",
    ]
    for line in lines:
        console.note(line.format(**report))
    console.print_problems(report["problems"])


def run(args: argparse.Namespace) -> int:
    _check_options(args)
    rates = link_options.chosen_rates(args)
    usual_queue = MOST_QUEUE_BYTES if args.tun else DEFAULT_QUEUE_BYTES
    station = transceiver(
        **asdict(rates),
        reliable=not args.unreliable,
        queue_bytes=usual_queue if args.queue is None else args.queue,
        pilots=args.pilots,
        offset_hz=args.offset or 0.0,
        carries_ip=bool(args.tun),
    )
    endpoint = (
        endpoints.TunEndpoint(station, args.tun)
        if args.tun
        else endpoints.UdpEndpoint(station, *args.udp)
    )
    line = StatusLine(_Status(endpoint.metrics))
    samples = (args.duration or math.inf) * rates.sample_rate
    live = LiveStation(
        station, lambda: station.sample_count() > samples or bool(endpoint.end), line.update
    )
    live.top.msg_connect(station, "pdus", endpoint, "pdus")
    with line:
        radio_problems = _run(args, rates, live)

    report = endpoint.metrics()
    report["problems"] = [*endpoint.problems(), *radio_problems, *_problems_of(report)]
    _summarize(report)
    console.write_report(args.report, report)
    return 1 if report["problems"] else 0
