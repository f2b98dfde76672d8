"""`pmod3d loopback --gui`: shows a simulated link on the Poincaré sphere.

The link runs in real time, with random data, until the window is closed.
"""

from collections.abc import Iterator

import numpy as np
from gnuradio import blocks, gr

from .._native import receiver
from ..blocks.streams import IteratorSource, Ports, connect_dual
from ..display.sphere_sink import sphere_sink
from ..display.window import Window
from .ideal_loopback import IdealChain, IdealLink
from .loopback import SimulatedLink
from .running import run_live

_TITLE = "pmod3d loopback"
_IDEAL_CHUNK_BYTES = 1 << 12
_REPORTS_PER_SECOND = 5


def _random_packets(size: int, seed: int) -> IteratorSource:
    def chunks() -> Iterator[Ports]:
        rng = np.random.default_rng(seed)
        while True:
            yield [rng.integers(256, size=size, dtype=np.uint8)]

    return IteratorSource("random_packets", [np.uint8], chunks, "packet_len")


def _connect_paced(top: gr.top_block, source: object, sink: object, rate: float) -> None:
    top.connect(source, blocks.throttle(gr.sizeof_gr_complex, rate), sink)
    top.connect((source, 1), (sink, 1))


def show_link(link: SimulatedLink, packet_size: int, seed: int) -> None:
    top = gr.top_block()
    sphere = sphere_sink()
    demodulator = receiver(
        link.rates.symbol_rate,
        link.rates.sample_rate,
        link.demodulator,
        constellations=link.constellations,
        roll_off=link.rates.roll_off,
    )
    top.connect(_random_packets(packet_size, seed), link.transmitter)
    connect_dual(top, link.transmitter, link.channel)
    _connect_paced(top, link.channel, demodulator, link.rates.sample_rate)
    top.msg_connect(demodulator, "symbols", sphere, "symbols")
    run_live(top, window=Window(_TITLE, sphere.qwidget))


def show_ideal_link(link: IdealLink, symbol_rate: float, seed: int) -> None:
    report_every = max(int(symbol_rate / _REPORTS_PER_SECOND), 1)
    chain = IdealChain(link, _random_packets(_IDEAL_CHUNK_BYTES, seed), report_every)
    sphere = sphere_sink(link.constellation)
    _connect_paced(chain, link.channel, sphere, symbol_rate)
    chain.msg_connect(chain.meter, "figures", sphere, "figures")
    run_live(chain, window=Window(_TITLE, sphere.qwidget))
