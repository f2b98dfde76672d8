"""When no frame decodes, `rx` names what it has measured."""

import json

import numpy as np
import pytest

from tools.trials.air import Air, transmit
from tools.trials.flowgraphs import command
from tools.trials.motion import pulses


def clipped(y):
    return np.clip(y.real, -0.12, 0.12) + 1j * np.clip(y.imag, -0.12, 0.12)


CASES = {
    "too weak, with an SNR of 9": lambda x, rng: Air(9.5)(x, rng),
    "samples per symbol": lambda x, rng: Air(30, ppm=5000)(x, rng),
    "changes too fast": lambda x, rng: Air(30, turning=0.006)(x, rng),
    "pulses take": lambda x, rng: Air(30)(x, rng) + pulses(rng, x.shape, 4, 30),
    "clipping": lambda x, rng: clipped(Air(30)(x, rng)),
    "drifts": lambda x, rng: Air(30, drift=2e-5, turning=0.003)(x[:, :14_000], rng),
}


@pytest.mark.parametrize("cause", CASES)
def test_the_cause_is_named_and_weakness_only_if_it_is_that(rng, tmp_path, cause):
    x = transmit([rng.bytes(2000) for _ in range(20)], "16x8", "none")
    files = [tmp_path / f"{name}.cf32" for name in "hv"]
    for file, samples in zip(files, CASES[cause](x, rng), strict=True):
        samples.astype(np.complex64).tofile(file)
    report = json.loads(
        command("rx", *files, "--output", tmp_path / "out", "--report", "-", status=1).stdout
    )
    said = " ".join(report["problems"])
    assert cause in said
    assert ("too weak" in said) == ("too weak" in cause)
