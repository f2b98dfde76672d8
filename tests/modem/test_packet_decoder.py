"""Finding frames and decoding them are separate, and a frame's result depends on it alone."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

import stages
from support.parts import find_frames
from tools.trials.air import delivered, receive, transmit, with_everything


@pytest.fixture
def air(rng):
    """Frames of many formats, each from radios with other clocks, and one that cannot decode."""
    formats = [("4x8", "3/4"), ("2x4", "1/2"), ("16x16", "none"), ("8x8", "2/3"), ("4x8", "3/4")]
    packets = [rng.bytes(size) for size in (1000, 3000, 500, 20, 1000)]
    bursts = [transmit([packet], *chosen) for packet, chosen in zip(packets, formats, strict=True)]
    parts = [replace(with_everything(rng, 20), gain_db=0)(burst, rng) for burst in bursts]
    return packets, np.hstack(parts)


def test_any_decoder_gives_the_same_in_any_order(air):
    packets, y = air
    found, decoder = find_frames(y), stages.decoder()
    backwards = [decoder.decode(frame) for frame in reversed(found)][::-1]
    with ThreadPoolExecutor(3) as pool:
        apart = list(pool.map(lambda frame: stages.decoder().decode(frame), found))
    assert backwards == apart
    # Advice comes from rate control, which sees the frames in order.
    no_advice = {"best_mode": None, "best_code_rate": None}
    assert [f | no_advice for f in apart] == [f | no_advice for f in receive(y)]
    assert delivered(apart) == packets[:2] + packets[3:] and len(apart) == 5
