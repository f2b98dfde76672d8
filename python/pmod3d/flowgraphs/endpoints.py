"""Where a station's PDUs come from and go to: a tun device, or UDP."""

import contextlib
import errno
import fcntl
import os
import socket
import struct
import sys
import threading
from ipaddress import ip_address
from typing import Any

from .._native import link
from ..blocks.message_sink import MessageSink
from ..blocks.transceiver import transceiver
from ..duplex.packets import MAX_PDU_BYTES
from ..errors import InputError

Address = tuple[str, int]
_TUN_CLONE = "/dev/net/tun"
# From Linux's if_tun.h: the request that attaches a device, for bare IP packets with no prefix.
_TUNSETIFF, _IFF_TUN, _IFF_NO_PI = 0x400454CA, 0x0001, 0x1000
_INTERFACE_REQUEST = struct.Struct("16sH22x")
# The default socket buffer holds 256 datagrams, and overflows when a busy computer pauses. Linux
# grants no more than net.core.rmem_max.
_SOCKET_BUFFER_BYTES = 1 << 21
# Columns of /proc/net/udp.
_INODE_COLUMN = 9
_DROPS_COLUMN = 12


class Endpoint(MessageSink):
    """Connects a station to local traffic.

    A subclass passes the data that arrives locally to the station. The PDUs that the station has
    received come in on the port "pdus", and go to `write`.
    """

    # None while the endpoint works, and afterwards the reason why it stopped.
    end: str | None = None

    def __init__(self, name: str, station: transceiver, destination: str) -> None:
        super().__init__(name, "pdus")
        self._station = station
        self._destination = destination
        self._failures = 0
        self._last_failure = ""

    def write(self, pdu: bytes) -> None:
        raise NotImplementedError

    def take(self, message: object) -> None:
        try:
            self.write(link.packet_of(message))
        except OSError as error:
            self._note_failure(error)

    def _note_failure(self, error: OSError) -> None:
        self._failures += 1
        self._last_failure = error.strerror or str(error)

    def metrics(self) -> dict[str, Any]:
        return self._station.metrics() | {"pdus_undeliverable": self._failures}

    def problems(self) -> list[str]:
        if self.end is not None or not self._failures:
            return [self.end] if self.end else []
        return [
            f"{self._failures} PDUs crossed the link, but {self._destination} did not take them: "
            f"{self._last_failure}"
        ]


def _tun_advice(name: str, error: OSError) -> str:
    if error.errno in (errno.ENOENT, errno.ENODEV):
        return (
            f"{_TUN_CLONE} is missing: run `sudo modprobe tun`, or give the container that device"
        )
    if error.errno == errno.EBUSY:
        return "another program has it"
    if error.errno == errno.EINVAL:
        return "a device of that name exists, but is no tun device with a single queue"
    return (
        f"{error.strerror}. Run this as root, or first make it yours with "
        f"`sudo ip tuntap add {name} mode tun user $USER`. --udp needs no rights"
    )


class TunEndpoint(Endpoint):
    """Carries the IP packets of a Linux tun device.

    GNU Radio's tuntap_pdu is not used, because it overwrites the device's MTU and aborts if the
    device is removed.
    """

    def __init__(self, station: transceiver, name: str) -> None:
        super().__init__("tun_endpoint", station, f"the tun device {name}")
        if sys.platform != "linux":
            raise InputError("--tun needs Linux. On this system, use --udp")
        try:
            self._device = os.open(_TUN_CLONE, os.O_RDWR)
            request = _INTERFACE_REQUEST.pack(name.encode(), _IFF_TUN | _IFF_NO_PI)
            fcntl.ioctl(self._device, _TUNSETIFF, request)
        except OSError as error:
            raise OSError(
                f"cannot open the tun device {name}: {_tun_advice(name, error)}"
            ) from None
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        # No device's MTU is above the longest PDU. A read fails only when the device is gone.
        with contextlib.suppress(OSError):
            while True:
                self._station.send(os.read(self._device, MAX_PDU_BYTES + 1))
        self.end = f"{self._destination} was removed"

    def write(self, pdu: bytes) -> None:
        os.write(self._device, pdu)


def _resolved(address: Address) -> Address:
    try:
        return socket.gethostbyname(address[0]), address[1]
    except (OSError, UnicodeError):
        raise InputError(f"{address[0]!r} is no IPv4 address, nor a host that has one") from None


def _udp_socket() -> socket.socket:
    made = socket.socket(type=socket.SOCK_DGRAM)
    with contextlib.suppress(OSError):
        made.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, _SOCKET_BUFFER_BYTES)
    return made


class UdpEndpoint(Endpoint):
    """Carries UDP datagrams.

    It listens on the socket that it sends from, so that a reply crosses the link too. GNU Radio's
    socket_pdu is not used, because it sends only to whoever wrote to it last.
    """

    def __init__(self, station: transceiver, listen: Address, peer: Address) -> None:
        super().__init__("udp_endpoint", station, "PEER")
        self._peer, (host, port) = _resolved(peer), _resolved(listen)
        # All the sockets in this list listen, and the last one also sends.
        self._sockets = [_udp_socket()]
        try:
            self._sockets[0].bind((host, port))
        except OSError as error:
            raise OSError(f"cannot listen on {host}:{port}: {error.strerror}") from None
        if ip_address(host).is_loopback and not ip_address(self._peer[0]).is_loopback:
            # A socket bound to the loopback address cannot reach another host, so a second one
            # sends. The second is connected, so it accepts datagrams from PEER alone.
            self._sockets.append(_udp_socket())
            try:
                self._sockets[1].connect(self._peer)
            except OSError as error:
                raise OSError(f"cannot send to {self._peer[0]}: {error.strerror}") from None
        for each in self._sockets:
            threading.Thread(target=self._listen, args=[each], daemon=True).start()

    def _listen(self, source: socket.socket) -> None:
        while True:
            try:
                self._station.send(source.recv(MAX_PDU_BYTES))
            except OSError as error:  # A connected socket learns here that a datagram was refused.
                self._note_failure(error)

    def write(self, pdu: bytes) -> None:
        self._sockets[-1].sendto(pdu, self._peer)

    def metrics(self) -> dict[str, Any]:
        metrics = super().metrics()
        return metrics | {"pdus_dropped": metrics["pdus_dropped"] + self._dropped_by_system()}

    def _dropped_by_system(self) -> int:
        """Counts the datagrams that overflowed the sockets, or 0 if the system cannot tell."""
        inodes = {str(os.fstat(each.fileno()).st_ino) for each in self._sockets}
        with contextlib.suppress(OSError), open("/proc/net/udp") as table:
            rows = map(str.split, table)
            return sum(int(row[_DROPS_COLUMN]) for row in rows if row[_INODE_COLUMN] in inodes)
        return 0
