"""What waits and what is in flight, on paths from a bench's to a satellite's."""

import pytest
from gnuradio.pmod3d.duplex.backlog import DEFAULT_QUEUE_BYTES

from support.link_world import FRAME, STEP, PacedWorld


@pytest.mark.parametrize("rate", [90e3, 380e3, 2e6])
@pytest.mark.parametrize("delay", [0.01, 0.27, 1])
def test_a_long_path_carries_the_whole_rate(rate, delay):
    world = PacedWorld(rate, delay=delay)
    world.flood(4)
    # A frame has a header of 35 bytes, and each segment one of 8.
    assert world.flood(3) > (1 - 43 / (rate * FRAME)) * 1000 / 1008 - 0.01
    assert world.metrics(0)["bytes_queued"] < rate * (2 * delay + 0.1)


def test_through_losses_and_an_outage_on_a_long_path_all_arrives_and_memory_is_bounded():
    world = PacedWorld(380e3, delay=0.27, loss=0.1)
    world.flood(3)
    world.loss = [1, 1]
    world.flood(3)
    held = world.metrics(0)["bytes_queued"]
    world.flood(10)
    assert world.metrics(0)["bytes_queued"] == held < 2 << 20
    world.loss = [0.1, 0.1]
    assert world.flood(10) > 0.7
    world.drain()
    assert world.got[1] == world.accepted[0]


def test_a_burst_of_the_queues_size_is_accepted_also_after_an_overload():
    world, count = PacedWorld(90e3), DEFAULT_QUEUE_BYTES // 1008
    for _ in range(2):
        before = len(world.accepted[0])
        for _ in range(count):
            world.offer(0, 1000)
        assert len(world.accepted[0]) == before + count
        world.flood(3)
        world.drain()


def test_under_overload_a_small_pdu_does_not_wait_behind_a_full_queue():
    world = PacedWorld(90e3)
    world.flood(4)
    while not world.stations[0].offer(b"key", world.now):
        world.step()
    offered_at = world.now
    while b"key" not in world.got[1]:
        world.flood(STEP)
    assert world.now - offered_at < 0.1
