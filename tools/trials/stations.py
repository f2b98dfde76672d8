"""Two `pmod3d link` processes, with `pmod3d channel` between them in each direction."""

import contextlib
import json
import os
import socket
import struct
import subprocess
import threading

from .flowgraphs import PMOD3D

LOCAL = "127.0.0.1"
NUMBER = struct.Struct(">Q")


def free_port():
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        probe.bind((LOCAL, 0))
        return probe.getsockname()[1]


def listening_socket():
    made = socket.socket(type=socket.SOCK_DGRAM)
    made.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 1 << 22)
    made.bind((LOCAL, 0))
    return made


class Pair(contextlib.ExitStack):
    """Ends "a" and "b". `inbox[end]` gets what comes out there, unless they carry IP."""

    def __init__(self, folder):
        super().__init__()
        self.folder = folder
        self.links, self.channels = {}, {}
        self.ports = {end: free_port() for end in "ab"}
        self.inbox = {end: self.enter_context(listening_socket()) for end in "ab"}
        self._outbox = self.enter_context(socket.socket(type=socket.SOCK_DGRAM))
        for name in ("a.in", "a.out", "b.in", "b.out"):
            os.mkfifo(folder / name)

    def _run(self, words, log, prefix=()):
        stderr = self.enter_context((self.folder / log).open("a"))
        process = subprocess.Popen([*prefix, *PMOD3D, *map(str, words)], stderr=stderr)
        self.callback(process.wait)
        self.callback(process.kill)
        return process

    def start_link(self, end, *carries, air=None, options=(), prefix=()):
        carries = carries or ["--udp", self.ports[end], self.inbox[end].getsockname()[1]]
        pipes = ["--input", self.folder / f"{end}.in", "--output", self.folder / f"{end}.out"]
        words = [
            "link",
            *carries,
            *(air or pipes),
            *options,
            "--report",
            self.folder / f"{end}.json",
        ]
        self.links[end] = self._run(words, f"{end}.log", prefix)

    def start_channel(self, sender, *options, source=None):
        to = self.folder / ("b.in" if sender == "a" else "a.in")
        words = ["channel", source or self.folder / f"{sender}.out", "--output", to, *options]
        offsets = ["--mixing", "random", "--cfo", "5k", "--clock-ppm", 20, "--seed", ord(sender)]
        self.channels[sender] = self._run([*words, *offsets], "channels.log")

    def start(self, *channel_options):
        for end in "ab":
            self.start_link(end)
            self.start_channel(end, *channel_options)
        self.wait_until_linked()

    def send(self, end, datagram):
        self._outbox.sendto(datagram, (LOCAL, self.ports[end]))

    def wait_until_linked(self):
        """Leaves the inboxes empty."""
        for sender, receiver in ("ab", "ba"):
            inbox = self.inbox[receiver]
            inbox.settimeout(0.02)
            while True:
                assert self.links[sender].poll() is None, self.log(sender)
                self.send(sender, b"?")
                with contextlib.suppress(TimeoutError):
                    inbox.recv(1)
                    break
            inbox.settimeout(None)
            self.send(sender, b"!")
            while inbox.recv(1) != b"!":
                pass

    def cross(self, sender, datagrams):
        """Returns what arrives. Few are under way at a time, so that none is dropped."""
        inbox, room = self.inbox["b" if sender == "a" else "a"], threading.Semaphore(64)

        def send_all():
            for datagram in datagrams:
                room.acquire()
                self.send(sender, datagram)

        threading.Thread(target=send_all, daemon=True).start()
        got = []
        for _ in datagrams:
            got.append(inbox.recv(1 << 16))
            room.release()
        return got

    def log(self, end):
        return (self.folder / f"{end}.log").read_text()

    def stop_link(self, end):
        """Returns its report."""
        self.links[end].terminate()
        self.links[end].wait()
        assert "Traceback" not in self.log(end), self.log(end)
        return json.loads((self.folder / f"{end}.json").read_text())
