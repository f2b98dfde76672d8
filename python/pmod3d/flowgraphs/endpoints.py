"""Where a station's PDUs come from and go to: a tun device, or UDP."""

import contextlib
import errno
import os
import socket

from gnuradio import gr, network

from .._native import link
from ..blocks.message_sink import MessageSink
from ..duplex.packets import MAX_PDU_BYTES

Address = tuple[str, int]
_TUN_MTU = 1500
_TUN_CLONE = "/dev/net/tun"


def _tun_advice(name: str) -> str:
    if not os.path.exists(_TUN_CLONE):
        return (
            f"{_TUN_CLONE} is missing: run `sudo modprobe tun`, or give the container that device"
        )
    return (
        "no right to it, or another program has it. Run this as root, or first make it yours with "
        f"`sudo ip tuntap add {name} mode tun user $USER`. --udp needs no rights"
    )


def connect_tun(top: gr.top_block, station: gr.hier_block2, name: str) -> None:
    try:
        device = network.tuntap_pdu(name, _TUN_MTU, True)
    except RuntimeError:
        raise OSError(f"cannot open the tun device {name}: {_tun_advice(name)}") from None
    top.msg_connect(device, "pdus", station, "pdus")
    top.msg_connect(station, "pdus", device, "pdus")


def _resolved(address: Address) -> Address:
    try:
        return socket.gethostbyname(address[0]), address[1]
    except (OSError, UnicodeError):
        raise ValueError(f"{address[0]!r} is no IPv4 address, nor a host that has one") from None


class DatagramSender(MessageSink):
    """GNU Radio's own UDP client listens on every interface, and turns to whoever writes to it."""

    def __init__(self, peer: Address) -> None:
        super().__init__("datagram_sender", "pdus")
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        self._socket.connect(_resolved(peer))
        self.failures = 0

    def take(self, message: object) -> None:
        datagram = link.packet_of(message)
        try:
            # Reading the error clears it: that nobody listened for the last one must not cost this.
            self._socket.getsockopt(socket.SOL_SOCKET, socket.SO_ERROR)
            self._socket.send(datagram)
        except OSError as error:
            self.failures += error.errno != errno.ECONNREFUSED


def connect_udp(
    top: gr.top_block, station: gr.hier_block2, listen: Address, peer: Address
) -> DatagramSender:
    host, port = _resolved(listen)
    sender = DatagramSender(peer)
    try:
        server = network.socket_pdu("UDP_SERVER", host, str(port), MAX_PDU_BYTES)
    except RuntimeError as error:
        raise OSError(f"cannot listen on {host}:{port}: {error}") from None
    top.msg_connect(server, "pdus", station, "pdus")
    top.msg_connect(station, "pdus", sender, "pdus")
    return sender


def dropped_by_system(listen: Address) -> int:
    """The datagrams that came faster than they were read, as far as the system tells."""
    with contextlib.suppress(OSError), open("/proc/net/udp") as table:
        sockets = [line.split() for line in table]
        return sum(int(row[-1]) for row in sockets if row[1].endswith(f":{listen[1]:04X}"))
    return 0
