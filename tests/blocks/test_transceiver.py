"""Two transceivers in one flowgraph, whose clock is a throttle."""

import numpy as np
import pmt
import pytest
from gnuradio import blocks, gr, pdu, pmod3d
from gnuradio.pmod3d._native import link

from tools.trials.air import transmit
from tools.trials.flowgraphs import post, source, started, wait_until


class Duplex:
    def __init__(self, snrs_db, rates=(500e3, 1e6), channel=None, **options):
        self.top = gr.top_block()
        self.stations = [pmod3d.transceiver(*rates, **options) for _ in snrs_db]
        self.inboxes = [blocks.message_debug() for _ in snrs_db]
        self.channels = [
            pmod3d.radio_channel(*rates, snr_db=db, mixing="random", seed=seed, **channel or {})
            for seed, db in enumerate(snrs_db)
        ]
        for end, station in enumerate(self.stations):
            air, peer = self.channels[end], self.stations[1 - end]
            throttle = blocks.throttle(gr.sizeof_gr_complex, rates[1])
            self.top.connect((station, 0), (air, 0), (peer, 0))
            self.top.connect((station, 1), (air, 1), (peer, 1))
            self.top.connect(air, throttle, blocks.null_sink(gr.sizeof_gr_complex))
            self.top.msg_connect(station, "pdus", self.inboxes[end], "store")

    def got(self, end):
        inbox = self.inboxes[end]
        return [link.packet_of(inbox.get_message(k)) for k in range(inbox.num_messages())]

    def cross(self, end, pdus):
        before, sender = self.inboxes[1 - end].num_messages(), self.stations[end]
        for each in pdus:
            wait_until(lambda each=each: sender.send(each))
        wait_until(lambda: self.inboxes[1 - end].num_messages() == before + len(pdus))
        return self.got(1 - end)[before:]

    def bits(self, end):
        mode, rate = self.stations[end].metrics()["tx_format"].split()
        return pmod3d.constellation(mode).bits_per_symbol() * link.code_rate(rate).value


def carried_at(snr_db):
    format = link.fastest_modcod(snr_db, 4000)
    return format.constellation().bits_per_symbol() * link.code_rate(format.code_rate()).value


def test_directions_that_are_15_db_apart_each_find_their_format_within_a_second(rng):
    duplex = Duplex([17.5, 2.5])
    with started(duplex.top):
        for end, snr_db in enumerate([17.5, 2.5]):
            pdus = [rng.bytes(size) for size in (0, 1, 1500, 20_000)]
            assert duplex.cross(end, pdus) == pdus
            duplex.stations[end].send(bytes(60_000))
            wait_until(lambda end=end, db=snr_db: duplex.bits(end) >= carried_at(db - 1.4))
            assert duplex.stations[end].sample_count() < 1e6 * (end + 1)
            assert duplex.stations[end].metrics()["tx_snr_db"] == pytest.approx(snr_db, abs=0.7)


def test_nothing_is_lost_to_fading_an_outage_or_a_sudden_fall(rng):
    duplex = Duplex([18, 18], channel={"rician_k_db": 7, "doppler_hz": 3})
    pdus, station = [rng.bytes(size) for size in rng.integers(2000, size=100)], duplex.stations[0]
    with started(duplex.top):
        assert duplex.cross(0, pdus) == pdus
        for channel in duplex.channels:
            channel.set_snr_db(-20)
        assert all(map(station.send, pdus[:50]))
        wait_until(lambda: not station.metrics()["connected"])
        for channel in duplex.channels:
            channel.set_snr_db(8)
        wait_until(lambda: len(duplex.got(1)) == 150)
        assert duplex.cross(0, pdus[50:]) == pdus[50:]
    assert duplex.got(1) == 2 * pdus and station.metrics()["frames_repeated"] > 0


@pytest.mark.parametrize(
    ("rates", "options"),
    [((48e3, 240e3), {"roll_off": 0.1}), ((1e6, 2.5e6), {"pilots": "dense", "reliable": False})],
)
def test_pdus_cross_from_port_to_port_at_other_rates(rates, options):
    duplex = Duplex([14, 14], rates, **options)
    relay = pdu.pdu_set(pmt.intern("by"), pmt.intern("relay"))
    duplex.top.msg_connect(relay, "pdus", duplex.stations[0], "pdus")
    with started(duplex.top):
        post(relay, "pdus", pmt.cons(pmt.make_dict(), pmt.init_f32vector(1, [0.5])))
        post(relay, "pdus", link.pdu_of(b"hello"))
        wait_until(lambda: duplex.got(1))
    assert duplex.got(1) == [b"hello"] and duplex.stations[0].metrics()["pdus_malformed"] == 1


def test_foreign_frames_are_counted_and_the_station_ends_with_its_input(rng):
    top, station = gr.top_block(), pmod3d.transceiver()
    x = np.hstack(
        [
            transmit([b"\xf3\x02" + bytes(50), b"\xf3"]),
            transmit([bytes(99)], "16x4", "1/2", "coded"),
        ]
    )
    for port in (0, 1):
        top.connect(source(x[port]), (station, port))
        top.connect((station, port), blocks.null_sink(gr.sizeof_gr_complex))
    top.run()
    assert station.metrics()["frames_malformed"] == 3 and station.error is None
