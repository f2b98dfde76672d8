"""`pmod3d link` on a tun device and with a peer beyond the loopback, in a namespace of its own."""

import json
import shutil
import subprocess
import sys

import pytest

from tools.trials.flowgraphs import wait_until
from tools.trials.stations import Pair

UNSHARE = ["unshare", "--map-root-user", "--net"]
# Asks through the link, and is itself the server on the other side.
ASK = """
import socket, sys
client, server = (socket.socket(type=socket.SOCK_DGRAM) for _ in range(2))
client.bind(("127.0.0.1", 5001)), server.bind(("10.9.0.2", 5003))
client.sendto(b"request", ("127.0.0.1", 5000))
server.sendto(b"reply", server.recvfrom(99)[1])
print(client.recv(99).decode())
"""
SEND = "import socket; socket.socket(type=2).sendto(bytes(20_000), ('10.73.0.2', 9))"


class Namespace:
    """It lasts as long as the process that holds it."""

    def __init__(self, stack):
        words = [*UNSHARE, "sh", "-c", "echo; exec cat"]
        holder = stack.enter_context(
            subprocess.Popen(words, stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        )
        if not holder.stdout.readline():
            pytest.skip("this user may not make a network namespace")
        self.prefix = ["nsenter", "--preserve-credentials", "-U", "-n", "-t", str(holder.pid)]

    def run(self, *words):
        return subprocess.check_output([*self.prefix, *words], text=True)

    def ip(self, *commands):
        return [self.run("ip", *each.split()) for each in commands][-1]


@pytest.fixture
def pair(tmp_path):
    if not all(map(shutil.which, ("ip", "unshare", "nsenter"))):
        pytest.skip("this needs iproute2 and util-linux")
    with Pair(tmp_path) as made:
        yield made


def test_replies_return_from_a_peer_beyond_the_loopback(pair):
    inside = Namespace(pair)
    inside.ip("link set lo up", "address add 10.9.0.2/32 dev lo")
    for end, addresses in (("a", [5000, 5001]), ("b", [5002, "10.9.0.2:5003"])):
        pair.start_link(end, "--udp", *addresses, prefix=inside.prefix)
        pair.start_channel(end, "--snr", 14)
    wait_until(lambda: all("rtt" in pair.log(end) for end in "ab"))
    assert inside.run(sys.executable, "-c", ASK) == "reply\n"
    # The socket that faces the peer is connected, so it takes nothing from other hosts.
    rows = [row.split() for row in inside.run("cat", "/proc/net/udp").splitlines()[1:]]
    assert {row[1][:8] for row in rows if row[2] == "00000000:0000"} == {"0100007F"}


def test_a_tun_device_keeps_its_mtu_carries_long_packets_and_may_be_removed(pair):
    spaces = {end: Namespace(pair) for end in "ab"}
    if subprocess.call(["test", "-w", "/dev/net/tun"]):
        pytest.skip("this user may not open /dev/net/tun")
    for host, (end, inside) in enumerate(spaces.items(), 1):
        inside.ip("tuntap add pmod0 mode tun", f"address add 10.73.0.{host}/24 dev pmod0")
        inside.ip("link set pmod0 mtu 30000 up")
        pair.start_link(end, "--tun", "pmod0", prefix=inside.prefix)
        pair.start_channel(end, "--snr", 14)
    wait_until(lambda: all("rtt" in pair.log(end) for end in "ab"))
    spaces["a"].run(sys.executable, "-c", SEND)

    def device():
        return json.loads(spaces["b"].ip("-json -stats link show pmod0"))[0]

    wait_until(lambda: device()["stats64"]["rx"]["bytes"] >= 20_028)
    assert device()["mtu"] == 30_000
    spaces["b"].ip("link delete pmod0")
    assert pair.links["b"].wait() == 1
    assert pair.stop_link("b")["problems"][0] == "the tun device pmod0 was removed"
