"""`rx --uhd` holds a link that moves, with no option."""

import json

import pytest

from tools.trials.air import transmit
from tools.trials.faults import FORMATS
from tools.trials.flowgraphs import command
from tools.trials.motion import in_motion


@pytest.mark.parametrize("motions", [("pass", "off centre"), ("retune", "pulses")], ids=", ".join)
def test_98_percent_arrive(rng, radio, tmp_path, motions):
    format, threshold_db = FORMATS[1]
    x = transmit([rng.bytes(300) for _ in range(150)], **format)
    y, sps = in_motion(rng, x, threshold_db + 3, motions)
    y.T.tofile(radio.folder / "loop")
    rates = ["--symbol-rate", 1e6 / sps, "--sample-rate", "1M", "--duration", y.shape[1] / 1e6]
    outputs = ["--output", tmp_path / "out", "--report", "-"]
    done = command("rx", *radio.flags(loop="fast"), *rates, *outputs, status=1)
    assert json.loads(done.stdout)["frames_ok"] >= 147
