"""A station of the two-way link, as a block: a transmitter, a receiver and the protocol."""

import math
import secrets
import threading
from dataclasses import asdict
from typing import Any

import pmt
from gnuradio import gr

from .._native import link, receiver, transmitter
from ..duplex.backlog import DEFAULT_QUEUE_BYTES
from ..duplex.packets import Feedback
from ..duplex.station import Outgoing, Station
from ..recordings.metadata import LinkRates
from .message_sink import MessageSink
from .streams import DUAL, WORK_DONE, GuardedBlock, Ports, connect_dual

# A longer frame would carry 2% more, and keep an acknowledgement waiting. At a low rate a frame is
# shorter, since a small PDU waits for the one under way and then for its own.
_MOST_FRAME_SYMBOLS, _FEWEST_FRAME_SYMBOLS, _FRAME_SECONDS = 10_000, 5000, 0.04
# Repeats are cheap, but each holds up the PDUs behind it.
_TARGET_LOSS = 0.01
# How often the protocol runs. Each call of Python costs 0.1 ms.
_TICK_SECONDS = 0.004
_LEAST_TICK_SAMPLES = 256
_ROBUST: dict[str, Any] = {"mode": "4x4", "packing": "coded", "code_rate": "1/4"}
_HIGHEST_SNR_DB = 20
_TYPICAL_BYTES = 4000
_PDUS, _PACKETS, _END = map(pmt.intern, ("pdus", "packets", "end"))


def _buffer_samples(rates: LinkRates) -> int:
    """The transmitter's: a power of two, as GNU Radio makes them, that holds two ticks."""
    tick = max(_TICK_SECONDS * rates.sample_rate, _LEAST_TICK_SAMPLES)
    return 2 << round(math.log2(tick))


def _frame_symbols(rates: LinkRates) -> int:
    wanted = round(_FRAME_SECONDS * rates.symbol_rate)
    return min(max(wanted, _FEWEST_FRAME_SYMBOLS), _MOST_FRAME_SYMBOLS)


def _names_for(snr_db: float | None, length: int) -> dict[str, str]:
    if snr_db is None or snr_db < link.least_threshold_db(link.format(**_ROBUST), length):
        return _ROBUST
    # Frames without a code would bring no advice.
    format = link.fastest_modcod(min(snr_db, _HIGHEST_SNR_DB), length)
    return {"mode": format.mode(), "packing": format.packing(), "code_rate": format.code_rate()}


def _feedback_from(frame: dict[str, Any], length: int) -> Feedback | None:
    """The advice is for this frame's length. As an SNR it serves for any."""
    if frame["packing"] != "coded" or frame["pattern"]:
        return None
    advised = link.format(frame["best_mode"], "coded", frame["best_code_rate"])
    return Feedback(frame["snr_db"], link.least_threshold_db(advised, length))


class _SharedStation:
    """The protocol's state, for three threads. Its clock is the transmitter's stream."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self.lock = threading.Lock()
        self.now = 0.0
        self.formats: dict[str, str | None] = {"tx_format": None, "rx_format": None}

    def offer(self, pdu: bytes) -> bool:
        with self.lock:
            return self.station.offer(pdu, self.now)


class _Arrivals(MessageSink):
    """From the receiver's frames to PDUs."""

    logs_errors = True

    def __init__(self, shared: _SharedStation) -> None:
        super().__init__("transceiver_arrivals", "frames")
        self._shared = shared
        for port in (_PDUS, _END):
            self.message_port_register_out(port)

    def take(self, message: object) -> None:
        frame, packet = link.read_metrics(pmt.car(message)), link.packet_of(message)
        measured = _feedback_from(frame, len(packet))
        has_room = not link.has_slow_subscriber(self.gateway, "pdus")
        shared, due = self._shared, None
        with shared.lock:
            if frame["crc_ok"]:
                due = shared.station.receive(packet, shared.now, measured, has_room)
            elif measured is not None:
                shared.station.note_failed_frame(len(packet), shared.now, measured)
        if due:
            shared.formats["rx_format"] = "{mode} {code_rate}".format(**frame)
        for pdu in due or []:
            self.message_port_pub(_PDUS, link.pdu_of(pdu))


class _Departures(GuardedBlock):
    """Reads the transmitter's stream, and gives it each packet just before the air is free."""

    logs_errors = True

    def __init__(
        self, shared: _SharedStation, arrivals: _Arrivals, rates: LinkRates, pilots: str
    ) -> None:
        super().__init__("transceiver_departures", DUAL[:1], None)
        self._shared = shared
        self._arrivals = arrivals
        self._rates = rates
        self._pilots = pilots
        self.set_output_multiple(_buffer_samples(rates) // 2 - 1)
        # The sample at which the frames that the transmitter was given will end.
        self._busy_until = 0.0
        self.message_port_register_out(_PACKETS)

    def transfer(self, inputs: Ports, outputs: Ports) -> int:
        if self._arrivals.finished():
            return WORK_DONE
        shared, written = self._shared, self.count + len(inputs[0])
        shared.now = self.count / self._rates.sample_rate
        # Any later, and the transmitter would fill its buffer with silence between frames.
        while self._busy_until < written + _buffer_samples(self._rates):
            with shared.lock:
                outgoing = shared.station.next_packet(shared.now, self._room)
            if outgoing is None:
                break
            self._busy_until = max(self._busy_until, written) + self._send(outgoing)
        return len(inputs[0])

    def _symbols(self, names: dict[str, str], length: int) -> int:
        format = link.format(**names, pilots=self._pilots)
        return int(format.burst_symbols(length, self._rates.roll_off))

    def _room(self, snr_db: float | None) -> int:
        symbols = self._symbols(_names_for(snr_db, _TYPICAL_BYTES), _TYPICAL_BYTES)
        return _TYPICAL_BYTES * _frame_symbols(self._rates) // symbols

    def _send(self, outgoing: Outgoing) -> float:
        """Returns how many samples it will take."""
        names = _names_for(outgoing.for_snr_db, len(outgoing.packet))
        data = pmt.cdr(link.pdu_of(outgoing.packet))
        self.message_port_pub(_PACKETS, pmt.cons(pmt.to_pmt(names), data))
        if outgoing.has_data:
            self._shared.formats["tx_format"] = "{mode} {code_rate}".format(**names)
        seconds = self._symbols(names, len(outgoing.packet)) / self._rates.symbol_rate
        return seconds * self._rates.sample_rate


class _Intake(MessageSink):
    """On a thread of its own, so that a flood of PDUs cannot hold up the frames."""

    def __init__(self, shared: _SharedStation) -> None:
        super().__init__("transceiver_intake", "pdus")
        self._shared = shared
        self.malformed = 0

    def take(self, message: object) -> None:
        waiting = [self.delete_head_nowait(_PDUS) for _ in range(self.nmsgs(_PDUS))]
        for each in [message, *waiting]:
            try:
                self._shared.offer(link.packet_of(each))
            except (ValueError, RuntimeError):
                self.malformed += 1


class transceiver(gr.hier_block2):
    """PDUs both ways, over a full-duplex pair of channels to another transceiver.

    Each PDU on the input "pdus", of up to 65535 bytes, leaves the peer's output "pdus" once, whole
    and in order, and each direction adapts its format to its channel. The outputs H and V never
    pause, so a radio or a throttle must set their pace. Rates are in Hz. The other arguments
    are the transmitter's and the receiver's, and so are the ports "frames" and "symbols".

    `queue_bytes` limits the PDUs that wait to be sent. What is in flight does not count. Once the
    queue has overflowed, it accepts only enough to keep the link busy, until the link runs dry.

    With `carries_ip`, the PDUs are IP packets, and wait as in a router. The flows take turns, and
    one whose packets wait too long loses some of them.

    In `metrics()`, `pdus_accepted` is the sum of `pdus_confirmed`, `pdus_unconfirmed` and
    `pdus_expired`. The last are those that `carries_ip` has dropped. `pdus_dropped` counts those
    that were not accepted.

    >>> station = pmod3d.transceiver(reliable=True)
    >>> station.send(b"hello"), station.metrics()["pdus_accepted"]
    (True, 1)
    """

    def __init__(
        self,
        symbol_rate: float = 500e3,
        sample_rate: float = 1e6,
        *,
        reliable: bool = True,
        queue_bytes: int = DEFAULT_QUEUE_BYTES,
        pilots: str = "auto",
        offset_hz: float | None = 0.0,
        threads: int = 0,
        live: bool | None = None,
        roll_off: float = link.default_roll_off,
        carries_ip: bool = False,
    ) -> None:
        rates = LinkRates(symbol_rate, sample_rate, roll_off)
        sender = transmitter(**_ROBUST, continuous=True, pilots=pilots, **asdict(rates))
        sender.set_max_output_buffer(_buffer_samples(rates))
        listener = receiver(
            target_loss=_TARGET_LOSS,
            offset_hz=offset_hz,
            threads=threads,
            live=live,
            **asdict(rates),
        )
        frame_seconds = _frame_symbols(rates) / symbol_rate
        identity = 1 + secrets.randbelow((1 << 32) - 1)
        station = Station(identity, frame_seconds, reliable, queue_bytes, carries_ip=carries_ip)
        self._shared = _SharedStation(station)
        self._intake = _Intake(self._shared)
        self._arrivals = _Arrivals(self._shared)
        self._departures = _Departures(self._shared, self._arrivals, rates, pilots)

        both = gr.io_signature(2, 2, gr.sizeof_gr_complex)
        super().__init__("transceiver", both, both)
        connect_dual(self, self, listener)
        connect_dual(self, sender, self)
        self.connect(sender, self._departures)
        self.msg_connect(listener, "frames", self._arrivals, "frames")
        self.msg_connect(self._departures, "packets", sender, "pdus")
        # It carries nothing, but a block of messages alone ends only when a sender does.
        self.msg_connect(self._arrivals, "end", self._intake, "pdus")
        self.message_port_register_hier_in("pdus")
        self.msg_connect(self, "pdus", self._intake, "pdus")
        for source, port in [(self._arrivals, "pdus"), (listener, "frames"), (listener, "symbols")]:
            self.message_port_register_hier_out(port)
            self.msg_connect(source, port, self, port)

    def send(self, pdu: bytes) -> bool:
        """As a message on "pdus" does. Returns whether the queue had room for it."""
        return self._shared.offer(bytes(pdu))

    def _close(self) -> float:
        """Accepts no more PDUs. Returns the seconds within which the last should be confirmed."""
        with self._shared.lock:
            self._shared.station.close()
            return self._shared.station.patience()

    def metrics(self) -> dict[str, Any]:
        """The state of both directions, and the counts since the start."""
        with self._shared.lock:
            protocol = self._shared.station.metrics(self._shared.now)
        return {**protocol, **self._shared.formats, "pdus_malformed": self._intake.malformed}

    def sample_count(self) -> int:
        """How many samples it has sent, which are its clock."""
        return self._departures.count

    @property
    def error(self) -> Exception | None:
        """Why the block has stopped working, if it has."""
        return self._departures.error or self._arrivals.error or self._intake.error
