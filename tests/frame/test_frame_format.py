import hashlib
from pathlib import Path

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d._native import link
from scipy import signal

from support import frame_spec
from tools.trials import reference
from tools.trials.air import delivered, receive, transmit
from tools.trials.flowgraphs import command

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("size", "mode", "code_rate", "packing"),
    [
        (1, (2, 1), "1/2", "paper"),
        (77, (16, 8), "none", "paper"),
        (300, (8, 4), "2/3", "optimized"),
        (1000, (4, 8), "3/4", "paper"),
        (2500, (64, 4), "5/6", "paper"),
    ],
)
def test_the_transmitter_follows_the_specification(rng, size, mode, code_rate, packing):
    packet = rng.bytes(size)
    wanted = frame_spec.shape(frame_spec.symbols(packet, mode, code_rate, packing))
    assert np.allclose(
        transmit([packet], "{}x{}".format(*mode), code_rate, packing), wanted, atol=1e-5
    )
    assert delivered(receive(wanted)) == [packet]


def test_overhead_and_shortening():
    symbols = frame_spec.symbols(bytes(1000), (4, 8), "3/4").shape[1]
    assert 1 - 1004 * 8 / 0.75 / 5 / symbols <= 0.15
    for size in range(40, 3000, 97):
        coded = 8 * (size + 4) / 0.75
        assert transmit([bytes(size)]).shape[1] / 2 - 214 == pytest.approx(
            coded / 5 * 16 / 15, abs=3, rel=1e-3
        )


@pytest.mark.parametrize("sps", [2, 2.5, 16])
def test_peaks_and_spectrum(rng, sps):
    x = transmit([rng.bytes(1500), bytes(500)], "2x2", "none", sps=sps)
    assert 0.55 < np.abs(x).max() <= 0.7
    f, density = signal.welch(x[0], sps, nperseg=1024, return_onesided=False)
    assert density[abs(f) > 0.75].sum() < 1e-4 * density.sum()


@pytest.mark.parametrize(
    "word", ["32630001", "10630001", "16630001", "12730001", "12650001", "12630000", "12634001"]
)
def test_frames_of_another_version_or_with_impossible_fields_are_skipped(word):
    receiver = link.receiver()
    strange = frame_spec.shape(frame_spec.training(bytes.fromhex(word)))
    assert delivered(receiver.process(*np.hstack([strange, transmit([b"next"])]))) == [b"next"]
    assert receiver.counts()["frames_unknown"] == 1


def test_released_tables_have_not_changed():
    """Stored recordings depend on them. A better table needs a new name."""
    digest = hashlib.sha256((ROOT / "data/ldpc.csv").read_bytes())
    for packing in ("paper", "optimized"):
        for mode in reference.ALL_MODES:
            points = pmod3d.constellation(*mode, packing).points()
            digest.update(np.floor(points.view(float) * 1000 + 0.3).astype("<i2").tobytes())
    assert digest.hexdigest()[:16] == "c51e152f392d598d"


def test_a_recording_of_version_1_still_opens():
    done = command("rx", ROOT / "tests/data/version1.sigmf-meta", "--output", "-")
    assert done.stdout == bytes(range(250))
