"""The receiver gives the packets, counts and corrections that it gave when these were recorded."""

import json
from pathlib import Path

import pytest

from support.receptions import SIGNALS, reception

RECORDED = json.loads((Path(__file__).parents[1] / "data/receptions.json").read_text())


@pytest.mark.parametrize("name", SIGNALS)
def test_a_signal_is_received_as_recorded(name):
    expected = dict(RECORDED[name])
    for key in ("offset_hz", "spurs_hz"):
        expected[key] = pytest.approx(expected[key], abs=1e-3)
    assert reception(name, threads=2) == expected
