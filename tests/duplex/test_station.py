"""The protocol of the two-way link, on packets that are lost, doubled and delayed."""

import struct

import pytest
from gnuradio.pmod3d.duplex import packets
from gnuradio.pmod3d.duplex.packets import Feedback
from gnuradio.pmod3d.duplex.station import Station
from hypothesis import given, settings
from hypothesis import strategies as st

from support.link_world import FRAME, STEP, World

CHANNELS = st.fixed_dictionaries(
    {
        "seed": st.integers(0, 1000),
        "loss": st.floats(0, 0.7),
        "doubling": st.floats(0, 0.5),
        "delay": st.floats(0, 0.6),
        "jitter": st.sampled_from([0, 0.02, 0.5]),
        "first_number": st.sampled_from([0, 2**16 - 5, 2**32 - 20]),
    }
)
SIZES = st.one_of(st.integers(0, 100), st.integers(0, 65_535))
TRAFFIC = st.lists(st.tuples(st.integers(0, 1), SIZES, st.integers(0, 5)), max_size=80)


def play(world, traffic):
    for end, size, steps in traffic:
        world.offer(end, size)
        world.run(steps * STEP)
    world.drain()


@settings(max_examples=150)
@given(CHANNELS, TRAFFIC)
def test_each_accepted_pdu_arrives_once_whole_and_in_order(channel, traffic):
    world = World(**channel)
    play(world, traffic)
    assert world.got == world.accepted[::-1]
    assert sum(
        world.metrics(end)["pdus_dropped"] + len(world.accepted[end]) for end in (0, 1)
    ) == len(traffic)


def is_subsequence(part, whole):
    rest = iter(whole)
    return all(item in rest for item in part)


@given(CHANNELS, TRAFFIC)
def test_without_reliability_nothing_is_repeated_doubled_or_out_of_order(channel, traffic):
    world = World(**channel, reliable=False)
    play(world, traffic)
    for end in (0, 1):
        assert is_subsequence(world.got[1 - end], world.accepted[end])
        segments = [s for out in world.sent[end] for s in packets.decode(out.packet).segments]
        assert sum(len(s.data) for s in segments) == sum(map(len, world.accepted[end]))


def test_without_reliability_the_losses_are_counted():
    world = World(reliable=False)
    world.run(0.2)
    world.loss = [0.3, 0]
    play(world, [(0, 3000, 2)] * 200)
    assert 50 < len(world.got[1]) == 200 - world.metrics(1)["pdus_lost"] < 150


@given(CHANNELS, st.integers(0, 1), st.integers(1, 60))
def test_after_a_restart_the_rest_arrives(channel, restarted, step):
    """What the old station took but never confirmed may come to the new one too."""
    world, other = World(**{**channel, "jitter": 0}), 1 - restarted
    for _ in range(40):
        world.offer(other, 3000)
        world.offer(restarted, 3000)
    world.run(step * STEP)
    world.stations[restarted] = world.new_station()
    before = world.got[restarted].copy()
    world.got[restarted].clear()
    world.accepted[restarted].clear()
    play(world, [(0, 500, 1), (1, 500, 1)] * 5)
    sent, after = world.accepted[other], world.got[restarted]
    assert before == sent[: len(before)] and after == sent[-len(after) :]
    assert len(before) + len(after) >= len(sent)
    assert world.got[other][-5:] == world.accepted[restarted]


def test_only_what_is_lost_is_repeated():
    world = World(loss=0.2)
    play(world, [(0, 1000, 2)] * 1000)
    assert sum(len(out.packet) for out in world.sent[0]) < 1.1 * 1000 * 1000 / 0.8 + 33 * len(
        world.sent[0]
    )
    assert world.metrics(0)["frames_repeated"] > 100


def test_small_pdus_share_a_packet():
    world = World()
    play(world, [(0, 10, 0)] * 1000)
    assert sum(out.has_data for out in world.sent[0]) < 20


def test_each_direction_starts_robust_climbs_and_falls_back_by_itself():
    world = World()
    world.snr_db = [20, 5]

    def formats_after(seconds):
        for _ in range(round(seconds / STEP)):
            world.offer(0, 10)
            world.offer(1, 10)
            world.step()
        return [sent[-1].for_snr_db for sent in world.sent]

    assert formats_after(STEP) == [None, None]
    assert formats_after(0.1) == [19, 4]
    world.snr_db[0] = 10
    assert formats_after(0.05) == [9, 4]
    world.loss = [0, 1]
    assert formats_after(0.5) == [None, None]
    assert not world.metrics(0)["connected"]
    world.loss = [0, 0]
    assert formats_after(0.1) == [9, 4]


def test_the_round_trip_is_measured_on_an_idle_link_with_few_packets():
    world = World(delay=0.25)
    world.run(5)
    assert world.metrics(0)["round_trip_s"] == pytest.approx(0.51, abs=0.011)
    assert len(world.sent[0]) < 5 * 21


def test_a_slow_reader_holds_the_sender_back_and_loses_nothing():
    world = World()
    world.run(0.2)
    world.has_room = False
    accepted = []
    for _ in range(4000):
        world.offer(0, 1000)
        world.step()
        accepted.append(len(world.accepted[0]))
    # It holds a full queue, and what went out before the sender found that nothing is confirmed.
    assert not world.got[1] and accepted[1000] == accepted[-1] < 300
    assert world.metrics(0)["pdus_dropped"] == 4000 - accepted[-1]
    world.has_room = True
    world.drain()
    assert world.got[1] == world.accepted[0]


def test_a_station_ignores_its_own_echo():
    station = Station(7, FRAME)
    station.offer(b"mine", 0)
    packet = station.next_packet(0, lambda _: 1000).packet
    assert station.receive(packet, 0, Feedback(30, 29)) is None
    station.note_failed_frame(100, 0, Feedback(2, 1))
    metrics = station.metrics(0)
    assert (metrics["echoes"], metrics["rx_snr_db"], metrics["bytes_queued"]) == (1, None, 12)


def test_a_packet_is_as_the_manual_specifies():
    header = bytes.fromhex("f3 01 01 00000009 00000007 00000005 00010002 00000000")
    header += (1).to_bytes(8, "big") + struct.pack(">hh", 1250, 1100)
    station = Station(7, FRAME)
    station.next_packet(0, lambda _: 1000)
    first, second = (
        struct.pack(">HHHH", 2, 5, at, len(d)) + d for at, d in [(2, b"llo"), (0, b"he")]
    )
    assert station.receive(header + first + second, 0.03, Feedback(-1.5, 3)) == [b"hello"]
    assert station.metrics(0.03)["tx_snr_db"] == 12.5
    answer = bytes.fromhex("f3 01 00 00000007 00000009 00000001 00000000 00000005")
    answer += (1).to_bytes(8, "big") + struct.pack(">hh", -150, 300)
    assert station.next_packet(0.04, lambda _: 1000).packet == answer


@settings(max_examples=300)
@given(
    st.integers(0, 1000),
    st.lists(st.tuples(st.integers(0, 70), st.integers(0, 255)), max_size=6),
    st.integers(0, 200),
)
def test_a_damaged_packet_raises_nothing_and_holds_bounded_memory(seed, changes, length):
    world = World(seed)
    for _ in range(10):
        world.offer(0, 12)
        world.offer(1, 9000)
        world.step()
    damaged = bytearray(world.sent[0][-1].packet.ljust(71 if seed % 2 else 0, b"\0"))
    for place, value in changes:
        damaged[place % len(damaged)] = value
    data = bytes(damaged[:length])
    due = world.stations[1].receive(data, world.now)
    metrics = world.metrics(1)
    assert (due is None) == bool(metrics["frames_malformed"] + metrics["echoes"])
    assert sum(map(len, due or [])) <= len(data)
    world.run(0.2)


@given(st.binary(max_size=120))
def test_any_bytes_behind_the_mark_decode_to_what_encodes_to_them_or_are_refused(rest):
    try:
        packet = packets.decode(b"\xf3\x01\x01" + rest)
    except ValueError:
        return
    assert packets.decode(packets.encode(packet)).segments == packet.segments


def test_a_peer_cannot_make_a_station_hold_more_than_a_few_megabytes():
    station = Station(7, FRAME)
    for number in range(300):
        segment = packets.Segment(number + 1, 65_535, 0, b"x")
        station.receive(
            packets.encode(packets.Packet(True, 9, 7, number, 0, 0, 0, None, [segment])), 0
        )
    assert station.metrics(0)["frames_malformed"] == 300 - (8 << 20) // (65_535 + 8)


def test_a_pdu_that_is_too_long_and_a_queue_that_is_too_short_are_refused():
    station = Station(7, FRAME)
    assert not station.offer(bytes(65_536), 0) and station.metrics(0)["pdus_too_long"] == 1
    with pytest.raises(ValueError, match="the queue must hold 65543 to"):
        Station(7, FRAME, queue_bytes=1000)


@given(CHANNELS, TRAFFIC, st.booleans(), st.booleans())
def test_every_accepted_pdu_is_accounted_for_at_any_time(channel, traffic, reliable, carries_ip):
    world = World(**channel, reliable=reliable, carries_ip=carries_ip)
    for end, size, steps in traffic:
        world.offer(end, size)
        world.run(steps * STEP)
        sender, got = world.metrics(end), world.got[1 - end]
        fates = sum(sender[f"pdus_{fate}"] for fate in ("confirmed", "unconfirmed", "expired"))
        assert fates == sender["pdus_accepted"] == len(world.accepted[end])
        if not carries_ip:
            bytes_known = sender["bytes_confirmed"] + sender["bytes_unconfirmed"]
            assert bytes_known == sum(map(len, world.accepted[end]))
        # Without reliability, a packet that is overtaken is acknowledged but comes too late.
        if reliable or not channel["jitter"]:
            assert sender["pdus_confirmed"] <= len(got)
            assert sender["bytes_confirmed"] <= sum(map(len, got))
