"""The software USRP of tools/software_usrp. Tests take every UHD address from `Radio.args`."""

import ctypes
import os
import subprocess
import sys
from collections import namedtuple

import numpy as np
import pytest

from tools.software_usrp import plugin as device_plugin

# With any other type, or none, UHD would search the network.
TYPE = "type=pmod3d_test"
# Crossed, unequal and turned, as two antennas that nobody aligned.
MIXING = np.array([[0.3 + 0.2j, 0.1 - 0.6j], [-0.5 + 0.1j, 0.2 + 0.25j]])

Call = namedtuple("Call", "name value command_time now")


@pytest.fixture(scope="session")
def uhd_plugin():
    """Loads the device into this process, and into those that it starts."""
    if sys.platform != "linux":
        pytest.skip("the software USRP needs Linux")
    plugin = device_plugin.build()
    ctypes.CDLL(str(plugin))
    os.environ["UHD_MODULE_PATH"] = str(plugin.parent)
    maps = "from gnuradio import uhd; print(open('/proc/self/maps').read())"
    assert str(plugin) in subprocess.check_output([sys.executable, "-c", maps], text=True)


class Radio:
    def __init__(self, folder):
        self.folder = folder

    def args(self, matrix=None, **settings):
        if matrix is not None:
            settings["matrix"] = ":".join(map(str, np.asarray(matrix, complex).view(float).ravel()))
        pairs = [TYPE, f"folder={self.folder}", *(f"{k}={v}" for k, v in settings.items())]
        address = ",".join(pairs)
        assert [pair for pair in address.split(",") if pair.startswith("type")] == [TYPE]
        return address

    def flags(self, **settings):
        return ["--uhd", self.args(**settings), "--freq", "2.45G"]

    def calls(self, suffix=""):
        """What the device was asked, in order."""
        log = self.folder / "calls"
        lines = log.read_text().split("\n")[:-1] if log.exists() else []
        rows = (line.split("\t") for line in lines)
        calls = [Call(name, value, float(at), float(now)) for name, value, at, now in rows]
        return [call for call in calls if call.name.endswith(suffix)]

    def values(self, suffix):
        return [call.value for call in self.calls(suffix)]

    def numbers(self, suffix):
        return [float(value) for value in self.values(suffix)]


@pytest.fixture
def radio(uhd_plugin, tmp_path_factory):
    return Radio(tmp_path_factory.mktemp("radio"))


@pytest.fixture
def sent(tmp_path, rng, monkeypatch):
    """The bytes of the file "sent", in a working directory of the test's own."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "sent").write_bytes(rng.bytes(20_000))
    return (tmp_path / "sent").read_bytes()
