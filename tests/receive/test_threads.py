"""Any number of threads gives what one gives, to the last bit."""

import os

import numpy as np
import pytest
from gnuradio.pmod3d._native import link

from support.traffic import rough_traffic
from tools.trials.air import delivered, transmit, with_offsets
from tools.trials.faults import FAULTS, with_faults


def outcome(y, sps, threads, cuts=(), offset_hz=None):
    receiver = link.receiver(1, sps, offset_hz=offset_hz, threads=threads)
    chunks = np.split(y, sorted(cuts), axis=1)
    frames = [frame for chunk in chunks for frame in receiver.process(*chunk)] + receiver.finish()
    return frames, receiver.counts(), receiver.corrections()


@pytest.mark.parametrize("threads", [2, 3, 16])
def test_rough_traffic_gives_the_same_frames_in_the_same_order(threads):
    rng = np.random.default_rng(threads)
    y = with_offsets(rng, 13)(rough_traffic(rng, 150), rng)
    alone = outcome(y, 2, 1)
    assert alone[1]["frames_ok"] > 50 and alone[1]["frames_failed"] > 30
    assert outcome(y, 2, threads) == alone
    assert outcome(y, 2, threads, rng.integers(y.shape[1], size=20)) == alone


@pytest.mark.parametrize("fault", FAULTS)
def test_so_does_a_fault_that_sets_in_halfway(rng, fault):
    y, sps = with_faults(rng, rough_traffic(rng, 40), 14, [fault], many_samples=6)
    if sps == 2:
        y = np.hstack([with_offsets(rng, 14)(rough_traffic(rng, 30), rng), y])
    alone = outcome(y, sps, 1)
    assert len(delivered(alone[0])) > 10
    assert outcome(y, sps, 4) == alone


def test_a_receiver_serves_one_stream_after_another(rng):
    packets = [rng.bytes(300) for _ in range(60)]
    x, receiver = transmit(packets), link.receiver(threads=3)
    for _ in range(3):
        assert delivered(receiver.process(*x) + receiver.finish()) == packets


@pytest.mark.parametrize("threads", [-1, 257])
def test_a_bad_number_of_threads_is_refused(threads):
    with pytest.raises(ValueError, match=f"threads must be 1 to 256, or 0 .*, not {threads}"):
        link.receiver(threads=threads)


def test_long_gaps_between_bursts_change_nothing_either(rng):
    packets = [rng.bytes(1000) for _ in range(12)]
    gaps = rng.choice([3000, 40_000, 300_000], len(packets))
    bursts = [
        np.pad(transmit([p]), ((0, 0), (gap, 0))) for p, gap in zip(packets, gaps, strict=True)
    ]
    y = with_offsets(rng, 13)(np.hstack(bursts), rng)
    alone = outcome(y, 2, 1)
    assert delivered(alone[0]) == packets
    assert outcome(y, 2, 3) == alone


def test_the_cores_are_those_that_the_process_may_run_on(tmp_path):
    allowed = os.sched_getaffinity(0)
    assert link.usable_cores(str(tmp_path)) == len(allowed)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        assert link.usable_cores(str(tmp_path)) == 1
    finally:
        os.sched_setaffinity(0, allowed)


@pytest.mark.parametrize(
    ("files", "cores"),
    [
        ({"cpu.max": "50000 100000"}, 1),
        ({"cpu.max": "max 100000"}, np.inf),
        ({"a/cpu.max": "100000 100000", "a/b/cpu.max": "800000 100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "100000", "cpu/cpu.cfs_period_us": "100000"}, 1),
        ({"cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "100000"}, np.inf),
    ],
)
def test_a_container_s_quota_limits_the_cores(tmp_path, files, cores):
    contents = {f"sys/fs/cgroup/{name}": text for name, text in files.items()}
    for name, text in {**contents, "proc/self/cgroup": "0::/a/b"}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert link.usable_cores(str(tmp_path)) == min(cores, len(os.sched_getaffinity(0)))
