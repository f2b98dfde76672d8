import os
import signal

import numpy as np
import pytest
from gnuradio.pmod3d import kernels
from hypothesis import settings

import stages
from support.radio import radio, sent, uhd_plugin  # noqa: F401
from support.screen import screen  # noqa: F401

# A background job ignores SIGINT, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

# The clock of the live parts stands, here and in every command that a test starts. However slow the
# machine is, no receiver falls behind, and no radio or link counts as silent.
stages.set_clock_rate(0)
os.environ["PMOD3D_CLOCK_RATE"] = "0"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")


@pytest.fixture
def rng():
    return np.random.default_rng(2007)


@pytest.fixture(params=kernels.simd_targets())
def simd_target(request):
    kernels.set_simd_target(request.param)
    assert kernels.simd_target() == request.param
    yield request.param
    kernels.set_simd_target(kernels.simd_targets()[0])


@pytest.fixture
def running_clock(monkeypatch):
    """For a test that waits until a live part has noticed that time passes."""
    stages.set_clock_rate(1)
    monkeypatch.setenv("PMOD3D_CLOCK_RATE", "1")
    yield
    stages.set_clock_rate(0)
