"""A station of the two-way link, as a hierarchical block.

The protocol itself is `duplex.station.Station`. Three small Python blocks connect it to a
transmitter and a receiver, each on its own thread:

    input "pdus" -> _Intake -> Station -> _Departures -> transmitter -> H, V
    H, V -> receiver -> _Arrivals -> Station -> output "pdus"
"""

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

# A full frame lasts _FRAME_SECONDS, within these limits in symbols. A frame above the upper limit
# would carry only 2% more data, and would delay acknowledgements. At a low symbol rate a frame has
# fewer symbols, because a small PDU waits for the frame on the air and then for its own frame.
_MOST_FRAME_SYMBOLS, _FEWEST_FRAME_SYMBOLS, _FRAME_SECONDS = 10_000, 5000, 0.04
# The frame loss that ACM aims at. A retransmission is cheap, but it delays the PDUs behind it.
_TARGET_LOSS = 0.01
# How often the protocol runs. Each call into Python costs 0.1 ms.
_TICK_SECONDS = 0.004
_LEAST_TICK_SAMPLES = 256
_ROBUST: dict[str, Any] = {"mode": "4x4", "packing": "coded", "code_rate": "1/4"}
_HIGHEST_SNR_DB = 20
_TYPICAL_BYTES = 4000
_PDUS, _PACKETS, _END = map(pmt.intern, ("pdus", "packets", "end"))


def _buffer_samples(rates: LinkRates) -> int:
    """Returns the size of the transmitter's output buffer, which holds about two ticks.

    The size is a power of two, as GNU Radio's buffers are.
    """
    tick = max(_TICK_SECONDS * rates.sample_rate, _LEAST_TICK_SAMPLES)
    return 2 << round(math.log2(tick))


def _frame_symbols(rates: LinkRates) -> int:
    wanted = round(_FRAME_SECONDS * rates.symbol_rate)
    return min(max(wanted, _FEWEST_FRAME_SYMBOLS), _MOST_FRAME_SYMBOLS)


def _names_for(snr_db: float | None, length: int) -> dict[str, str]:
    """Chooses the MODCOD for a packet of `length` bytes. None for the SNR is the most robust."""
    if snr_db is None or snr_db < link.least_threshold_db(link.format(**_ROBUST), length):
        return _ROBUST
    # The SNR is capped to keep the MODCOD coded, since uncoded frames would bring no ACM feedback.
    format = link.fastest_modcod(min(snr_db, _HIGHEST_SNR_DB), length)
    return {"mode": format.mode(), "packing": format.packing(), "code_rate": format.code_rate()}


def _feedback_from(frame: dict[str, Any], length: int) -> Feedback | None:
    """Converts the receiver's best MODCOD into ACM feedback, or returns None if there is none.

    The best MODCOD holds only for this frame's length. Its threshold SNR serves for any length.
    """
    if frame["packing"] != "coded" or frame["pattern"]:
        return None
    advised = link.format(frame["best_mode"], "coded", frame["best_code_rate"])
    return Feedback(frame["snr_db"], link.least_threshold_db(advised, length))


class _SharedStation:
    """The protocol's state, shared by three threads. Time is counted in transmitted samples."""

    def __init__(self, station: Station) -> None:
        self.station = station
        self.lock = threading.Lock()
        self.now = 0.0
        self.formats: dict[str, str | None] = {"tx_format": None, "rx_format": None}

    def offer(self, pdu: bytes) -> bool:
        with self.lock:
            return self.station.offer(pdu, self.now)


class _Arrivals(MessageSink):
    """Passes the receiver's frames to the protocol, and publishes the PDUs that are complete."""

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
    """Gives the transmitter each packet just before the previous frame ends.

    The block reads the transmitter's output stream only to keep time.
    """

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
        # The output sample at which the last frame given to the transmitter will end.
        self._busy_until = 0.0
        self.message_port_register_out(_PACKETS)

    def transfer(self, inputs: Ports, outputs: Ports) -> int:
        if self._arrivals.finished():
            return WORK_DONE
        shared, written = self._shared, self.count + len(inputs[0])
        shared.now = self.count / self._rates.sample_rate
        # Packets are handed over one buffer ahead. If they came later, the transmitter would fill
        # its buffer with silence between frames.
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
        """Returns about how many bytes a full frame holds with the MODCOD for this SNR."""
        symbols = self._symbols(_names_for(snr_db, _TYPICAL_BYTES), _TYPICAL_BYTES)
        return _TYPICAL_BYTES * _frame_symbols(self._rates) // symbols

    def _send(self, outgoing: Outgoing) -> float:
        """Hands a packet to the transmitter, and returns the length of its frame in samples."""
        names = _names_for(outgoing.for_snr_db, len(outgoing.packet))
        data = pmt.cdr(link.pdu_of(outgoing.packet))
        self.message_port_pub(_PACKETS, pmt.cons(pmt.to_pmt(names), data))
        if outgoing.has_data:
            self._shared.formats["tx_format"] = "{mode} {code_rate}".format(**names)
        seconds = self._symbols(names, len(outgoing.packet)) / self._rates.symbol_rate
        return seconds * self._rates.sample_rate


class _Intake(MessageSink):
    """Queues the user's PDUs. It has its own thread, so a flood of PDUs cannot delay frames."""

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
    """One station of a full-duplex link, which exchanges PDUs with another transceiver.

    On a reliable link, each accepted PDU leaves the other station's output `pdus` once, complete
    and in order. Each direction adapts its MODCOD to its own channel. The output streams never
    pause, so a radio or a throttle must set their pace. The link has no encryption or
    authentication.

    `metrics()` returns the state of the link, and counts of what became of the PDUs. `pdus_dropped`
    counts the PDUs that the queue did not accept. `pdus_accepted` is the sum of three counts:

    - `pdus_confirmed`: The other station has acknowledged these PDUs.
    - `pdus_unconfirmed`: These are waiting or in flight, or were lost with `reliable=False`.
    - `pdus_expired`: These IP packets were dropped by `carries_ip`, to keep the delay short.

    Args:
        symbol_rate: The symbol rate of both directions in Hz.
        sample_rate: The sample rate of both directions in Hz, from 2 to 1024 times the symbol rate.
        reliable: Whether lost data is retransmitted. If false, a lost PDU never arrives.
        queue_bytes: The capacity of the queue of PDUs that wait to be sent, from 65543 to 4194304
            bytes. Data in flight does not count. Without `carries_ip`, a PDU that does not fit is
            dropped. After such an overflow, the queue holds only about one frame of data, until it
            has become empty. With `carries_ip`, every PDU is accepted, and the largest flow loses
            its oldest PDUs to make room.
        pilots: The pilot density of the sent frames. "dense" is one pilot in 16 symbols, and
            "sparse" is one in 80. "auto" is dense if frame version 1 can carry the packet, and
            sparse otherwise.
        offset_hz: The received signal's offset from the centre of the band in Hz. None searches the
            whole band.
        threads: The number of decoding threads. 0 uses one for each usable core.
        live: Whether the receiver may shorten or skip its decoding when it falls behind its input.
            None means true if a radio feeds it.
        roll_off: The roll-off factor of the root-raised-cosine pulse, from 0.05 to 0.35. Both ends
            of a link should use the same value.
        carries_ip: Whether the PDUs are IP packets, to be queued as in a router with FQ-CoDel. The
            flows then take turns, so packets of different flows may overtake each other. A flow
            whose packets wait too long loses some of them.

    Inputs:
        0, 1 (complex): The received samples of H and V.
        pdus (message): Optional. The PDUs to send, each of up to 65535 bytes.

    Outputs:
        0, 1 (complex): The samples of H and V to transmit.
        pdus (message): Optional. The PDUs that came from the other station.
        frames (message): Optional. Every received frame whose header was decoded, with the metrics
            of `arrays.Frame` as its metadata.
        symbols (message): Optional. Up to 512 equalised symbols of each received frame, for
            `sphere_sink`.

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
        # This connection carries no messages. It lets the intake finish, because a block with only
        # message ports ends only when a block that sends to it ends.
        self.msg_connect(self._arrivals, "end", self._intake, "pdus")
        self.message_port_register_hier_in("pdus")
        self.msg_connect(self, "pdus", self._intake, "pdus")
        for source, port in [(self._arrivals, "pdus"), (listener, "frames"), (listener, "symbols")]:
            self.message_port_register_hier_out(port)
            self.msg_connect(source, port, self, port)

    def send(self, pdu: bytes) -> bool:
        """Queues a PDU, as a message on the input `pdus` does. Returns whether it was accepted."""
        return self._shared.offer(bytes(pdu))

    def _close(self) -> float:
        """Stops accepting PDUs, and returns the seconds to wait for the last acknowledgement."""
        with self._shared.lock:
            self._shared.station.close()
            return self._shared.station.patience()

    def metrics(self) -> dict[str, Any]:
        """Returns a dictionary with the state of both directions, and the counts since the start.

        The state includes `connected`, `tx_snr_db` and `rx_snr_db` in dB, `round_trip_s` in
        seconds, and the MODCODs `tx_format` and `rx_format`.
        """
        with self._shared.lock:
            protocol = self._shared.station.metrics(self._shared.now)
        return {**protocol, **self._shared.formats, "pdus_malformed": self._intake.malformed}

    def sample_count(self) -> int:
        """Returns the number of samples sent. The protocol's timers use this count as a clock."""
        return self._departures.count

    @property
    def error(self) -> Exception | None:
        """The exception that stopped the block, or None while it works."""
        return self._departures.error or self._arrivals.error or self._intake.error
