"""The queue of IP packets, with no link behind it."""

import math
import struct

from gnuradio.pmod3d.duplex.backlog import LEAST_QUEUE_BYTES, MOST_QUEUE_BYTES, Pace
from gnuradio.pmod3d.duplex.ip_backlog import IpBacklog, flow_of
from hypothesis import given
from hypothesis import strategies as st

# Here the target is 40 ms, and the interval 100 ms.
PACE = Pace(frame_bytes=7500, frame_seconds=0.02, round_trip_seconds=0.04)


def udp(port, number=0, size=1500, fragment=0):
    header = struct.pack(">BBHHHBBH8s", 0x45, 0, size, 0, fragment, 64, 17, 0, b"fromto..")
    return (header + struct.pack(">HHI", port, 9, number)).ljust(size, b"\0")


def port_of(packet):
    return int.from_bytes(packet[20:22], "big")


def test_flows_differ_by_their_ports_but_fragments_stay_together():
    assert flow_of(udp(1, 5)) == flow_of(udp(1, 6, 100)) != flow_of(udp(2, 5))
    assert flow_of(udp(1, fragment=0x2000)) == flow_of(udp(2, fragment=185))
    version_6 = struct.pack(">IHBB32s", 6 << 28, 8, 6, 64, b"addresses")
    assert flow_of(version_6 + b"port1") == flow_of(version_6 + b"port2")
    assert flow_of(version_6 + b"port") != flow_of(version_6 + b"else")


def test_a_keystroke_passes_a_download_and_two_downloads_take_turns():
    backlog = IpBacklog(MOST_QUEUE_BYTES)
    for port in [1] * 50 + [2] * 50:
        backlog.offer(udp(port), 0)
    assert [port_of(backlog.pop(0, PACE)) for _ in range(40)].count(1) == 20
    backlog.offer(udp(3, size=60), 0)
    assert port_of(backlog.pop(0, PACE)) == 3


def test_a_standing_queue_loses_packets_by_codels_law():
    """RFC 8289: one interval after the wait passes the target, then interval / sqrt(n) apart."""
    backlog, drops = IpBacklog(MOST_QUEUE_BYTES), []
    for _ in range(300):
        backlog.offer(udp(1), 0)
    for millisecond in range(1, 500):
        backlog.offer(udp(1), millisecond / 1000)
        before = backlog.expired
        backlog.pop(millisecond / 1000, PACE)
        drops += [millisecond] * (backlog.expired - before)
    expected = [140 + sum(100 / math.sqrt(k) for k in range(1, n + 1)) for n in range(6)]
    assert all(abs(at - right) <= 1 for at, right in zip(drops, expected, strict=True))


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(28, 30_000), st.integers(0, 1))))
def test_each_packet_leaves_in_its_flows_order_or_is_counted(traffic):
    backlog, got = IpBacklog(LEAST_QUEUE_BYTES), []
    for number, (port, size, pops) in enumerate(traffic):
        assert backlog.offer(udp(port, number, size), number / 10)
        assert backlog.held_bytes <= LEAST_QUEUE_BYTES
        got += filter(None, [backlog.pop(number / 10, PACE) for _ in range(pops)])
    got += iter(lambda: backlog.pop(len(traffic) / 10, PACE), None)
    assert (len(got) + backlog.expired, len(backlog), backlog.held_bytes) == (len(traffic), 0, 0)
    for port in range(6):
        numbers = [packet[24:28] for packet in got if port_of(packet) == port]
        assert numbers == sorted(set(numbers))
