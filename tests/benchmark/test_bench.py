import json

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d.benchmark import peers, signals

from support.air import delivered, receive
from support.flowgraphs import command


def test_the_benchmark_reports_every_comparison():
    done = command("bench", "--rounds=2", "--seconds=0.005", "--report=-")
    report = json.loads(done.stdout)
    assert all(
        speed["low"] <= speed["median"] <= speed["high"] for speed in report["speeds"].values()
    )
    assert {row[side] for row in report["ratios"] for side in ("ours", "peer")} <= set(
        report["speeds"]
    )
    assert "this machine holds" in done.stderr


def test_the_timed_work_is_real(rng):
    wrong = peers.numpy_errors(pmod3d.constellation(16, 8), 17, 100_000, rng)
    assert wrong / 700_000 == pytest.approx(9.5e-3, rel=0.06)
    frames = receive(signals.noisy_frames(14))
    assert len(delivered(frames)) == 40
    assert np.mean([frame["snr_db"] for frame in frames]) == pytest.approx(14, abs=0.2)
