import itertools
import json

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d import analysis
from gnuradio.pmod3d.benchmark import goals, peers, signals, timing

from tools.trials.air import delivered, receive
from tools.trials.flowgraphs import command


def test_the_benchmark_reports_every_comparison(uhd_plugin):
    done = command("bench", "--rounds=1", "--seconds=0.005", "--report=-")
    report = json.loads(done.stdout)
    missing = {row.ours for row in goals.COMPARISONS} - {row["ours"] for row in report["ratios"]}
    assert missing == (
        set() if "AVX2" in pmod3d.kernels.simd_targets() else {"channel block, AVX2"}
    )
    ours, peer = (report["speeds"][f"{name} kernel, 16x8"] for name in ("cascade", "joint"))
    (row,) = (row for row in report["ratios"] if row["ours"] == "cascade kernel, 16x8")
    assert row["ratio"] == pytest.approx(ours["median"] / peer["median"])
    assert row["cpu_ratio"] == pytest.approx(ours["per_cpu_second"] / peer["per_cpu_second"])
    assert "this machine holds" in done.stderr and "by CPU time" in done.stderr


def test_rounds_take_the_jobs_forwards_and_backwards_in_turn():
    turns = itertools.count()
    jobs = dict.fromkeys("abc", lambda seconds: next(turns))
    readings = timing.measure(jobs, 3, 0, lambda: None)
    assert readings == {"a": [0, 5, 6], "b": [1, 4, 7], "c": [2, 3, 8]}


def test_the_timed_work_is_real(rng):
    wrong = peers.numpy_errors(pmod3d.constellation(16, 8), 17, 100_000, rng)
    assert wrong / 700_000 == pytest.approx(9.5e-3, rel=0.06)
    frames = receive(signals.default_frames(14))
    assert len(delivered(frames)) == 40
    assert np.mean([frame["snr_db"] for frame in frames]) == pytest.approx(14, abs=0.2)
    assert len(delivered(receive(signals.efficient_frames(9.6, 9.6)))) == signals.EFFICIENT_FRAMES


def test_the_numpy_detector_decides_as_the_kernel_does(rng):
    c = pmod3d.constellation(16, 8)
    channels = rng.standard_normal((500, 2, 4), np.float32).view(np.complex64)
    h, v = rng.standard_normal((2, 1000), np.float32).view(np.complex64)
    sphere, phase = pmod3d.kernels.joint_demodulate(c, h, v, channels)
    assert np.array_equal(peers.numpy_joint(c, h, v, channels), sphere * 8 + phase)


def test_the_weak_frames_are_found_and_lie_just_under_their_threshold():
    threshold_db = analysis.gmi_threshold(pmod3d.constellation(4, 8), "3/4")
    assert threshold_db - signals.WEAK_DEFAULT_DB == pytest.approx(0.5, abs=0.1)
    frames = receive(signals.default_frames(signals.WEAK_DEFAULT_DB))
    assert len(frames) >= signals.DEFAULT_FRAMES and not delivered(frames)
