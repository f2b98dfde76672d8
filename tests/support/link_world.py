"""Two stations of the two-way link on a simulated clock, with no signal between them."""

import heapq
import itertools
import random

from gnuradio.pmod3d.duplex.packets import Feedback
from gnuradio.pmod3d.duplex.station import Station

FRAME = 0.02
STEP = 0.005


class World:
    """Stations 0 and 1. Each step, each may send a packet of a length that varies."""

    def __init__(self, seed=0, loss=0, doubling=0, delay=0.01, jitter=0, **options):
        self.random, self.options = random.Random(seed), options
        self.loss, self.doubling, self.delay, self.jitter = [loss] * 2, doubling, delay, jitter
        self.snr_db = [10, 10]
        self.identities, self.order = itertools.count(1), itertools.count()
        self.stations = [self.new_station(), self.new_station()]
        self.now, self.under_way = 0, []
        self.accepted, self.got, self.sent = ([], []), ([], []), ([], [])
        self.has_room = True

    def new_station(self):
        return Station(next(self.identities), FRAME, **self.options)

    def offer(self, end, size):
        pdu = self.random.randbytes(size)
        if self.stations[end].offer(pdu, self.now):
            self.accepted[end].append(pdu)

    def step(self):
        self.now += STEP
        for end in (0, 1):
            self.transmit(end)
        while self.under_way and self.under_way[0][0] <= self.now:
            _, _, to, packet = heapq.heappop(self.under_way)
            measured = Feedback(self.snr_db[1 - to], self.snr_db[1 - to] - 1)
            due = self.stations[to].receive(packet, self.now, measured, self.has_room)
            self.got[to].extend(due or [])

    def transmit(self, end):
        station = self.stations[end]
        if outgoing := station.next_packet(self.now, lambda _: self.random.randint(60, 5000)):
            self.sent[end].append(outgoing)
            self.carry(end, outgoing.packet)

    def carry(self, sender, packet):
        for _ in range(1 + (self.random.random() < self.doubling)):
            if self.random.random() >= self.loss[sender]:
                due = self.now + self.delay + self.jitter * self.random.random()
                heapq.heappush(self.under_way, (due, next(self.order), 1 - sender, packet))

    def run(self, seconds):
        for _ in range(round(seconds / STEP)):
            self.step()

    def drain(self):
        while any(self.metrics(end)["bytes_queued"] for end in (0, 1)):
            self.step()
            assert self.now < 600
        self.run(1)

    def metrics(self, end):
        return self.stations[end].metrics(self.now)


class PacedWorld(World):
    """Each packet takes its time on the air, at `rate` bytes per second."""

    def __init__(self, rate, **options):
        super().__init__(**options)
        self.rate, self.free_at = rate, [0, 0]

    def transmit(self, end):
        while self.free_at[end] <= self.now:
            outgoing = self.stations[end].next_packet(self.now, lambda _: int(self.rate * FRAME))
            if outgoing is None:
                self.free_at[end] = self.now
                return
            self.free_at[end] += len(outgoing.packet) / self.rate
            self.carry(end, outgoing.packet)

    def flood(self, seconds, load=2, size=1000):
        """Offers station 0 `load` times the rate. Returns the share of the rate that arrived."""
        before, owed = self.metrics(1)["bytes_delivered"], 0
        for _ in range(round(seconds / STEP)):
            owed += load * self.rate * STEP
            while owed >= size:
                self.offer(0, size)
                owed -= size
            self.step()
        return (self.metrics(1)["bytes_delivered"] - before) / seconds / self.rate
