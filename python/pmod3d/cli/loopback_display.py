"""`pmod3d loopback --gui`: the same link once more, in real time and without an end."""

import argparse
import itertools
from collections.abc import Callable

import numpy as np
from gnuradio import blocks, gr

from .._native import receiver
from ..blocks.streams import IteratorSource, connect_dual
from ..display.sphere_sink import sphere_sink
from ..display.window import Window
from . import link_options
from .console import note
from .ideal_loopback import IdealChain
from .live import run_live


def _random_packets(size: int, seed: int) -> IteratorSource:
    rng = np.random.default_rng(seed)
    pieces = ([rng.integers(256, size=size, dtype=np.uint8)] for _ in itertools.count())
    return IteratorSource("random_packets", [np.uint8], pieces, "packet_len")


def _watch(top: gr.top_block, make_widget: Callable[[], object]) -> None:
    note("display the link runs on with random data, until the window is closed")
    run_live(top, window=Window("pmod3d loopback", make_widget))


def show_link(args: argparse.Namespace) -> None:
    rates = link_options.chosen_rates(args)
    top, sphere = gr.top_block(), sphere_sink()
    source = _random_packets(args.packet_size, args.seed)
    transmitter = link_options.make_transmitter(args, *rates)
    channel, demodulator = link_options.make_channel(args, *rates), receiver(*rates, args.receiver)
    top.connect(source, transmitter)
    connect_dual(top, transmitter, channel)
    top.connect(channel, blocks.throttle(gr.sizeof_gr_complex, rates[1]), demodulator)
    top.connect((channel, 1), (demodulator, 1))
    top.msg_connect(demodulator, "symbols", sphere, "symbols")
    _watch(top, sphere.qwidget)


def show_ideal(args: argparse.Namespace) -> None:
    symbol_rate, _ = link_options.chosen_rates(args)
    source = _random_packets(1 << 12, args.seed)
    chain = IdealChain(args, source, report_every=max(int(symbol_rate / 5), 1))
    sphere = sphere_sink(chain.constellation)
    chain.connect(chain.channel, blocks.throttle(gr.sizeof_gr_complex, symbol_rate), sphere)
    chain.connect((chain.channel, 1), (sphere, 1))
    chain.msg_connect(chain.meter, "figures", sphere, "figures")
    _watch(chain, sphere.qwidget)
