"""Where a station's PDUs come from and go to: a tun device, or UDP."""

import contextlib
import os
import socket
import threading
from ipaddress import ip_address

from gnuradio import gr, network

from .._native import link
from ..blocks.message_sink import MessageSink
from ..blocks.transceiver import transceiver
from ..duplex.packets import MAX_PDU_BYTES
from ..errors import InputError

Address = tuple[str, int]
_TUN_MTU = 1500
_TUN_CLONE = "/dev/net/tun"
# The default holds 256 datagrams, which a busy computer's pause overruns. Linux grants no more
# than net.core.rmem_max.
_SOCKET_BUFFER_BYTES = 1 << 21
_INODE_COLUMN = 9
_DROPS_COLUMN = 12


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
        raise InputError(f"{address[0]!r} is no IPv4 address, nor a host that has one") from None


class UdpEndpoint(MessageSink):
    """One socket for both ways, so that a reply to a datagram's source crosses the link too.

    GNU Radio's socket_pdu sends only to whoever wrote to it last.
    """

    def __init__(self, station: transceiver, listen: Address, peer: Address) -> None:
        super().__init__("udp_endpoint", "pdus")
        self._station = station
        self._peer = _resolved(peer)
        self._socket = socket.socket(type=socket.SOCK_DGRAM)
        with contextlib.suppress(OSError):
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _SOCKET_BUFFER_BYTES)
        self._sender = self._socket
        self.failures = 0
        host, port = _resolved(listen)
        try:
            self._socket.bind((host, port))
        except OSError as error:
            raise OSError(f"cannot listen on {host}:{port}: {error.strerror}") from None
        if ip_address(host).is_loopback and not ip_address(self._peer[0]).is_loopback:
            self._sender = socket.socket(type=socket.SOCK_DGRAM)
            self._sender.connect(self._peer)
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        while True:
            self._station.send(self._socket.recv(MAX_PDU_BYTES))

    def take(self, message: object) -> None:
        try:
            self._sender.sendto(link.packet_of(message), self._peer)
        except OSError:
            self.failures += 1

    def dropped_by_system(self) -> int:
        """The datagrams that came faster than they were read, as far as the system tells."""
        inode = str(os.fstat(self._socket.fileno()).st_ino)
        with contextlib.suppress(OSError), open("/proc/net/udp") as table:
            for row in map(str.split, table):
                if row[_INODE_COLUMN] == inode:
                    return int(row[_DROPS_COLUMN])
        return 0
