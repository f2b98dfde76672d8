"""Builds the software USRP of tests/uhd_device. As a script, it prints the plugin's folder."""

import fcntl
import hashlib
import shutil
import subprocess
import sys
from pathlib import Path

SOURCES = Path(__file__).parent.parent / "uhd_device"


def build():
    from gnuradio import uhd

    sources = b"".join(path.read_bytes() for path in sorted(SOURCES.iterdir()))
    key = hashlib.sha256(sources + uhd.get_version_string().encode()).hexdigest()[:16]
    plugin = Path(sys.prefix, "uhd_device", key, "pmod3d_test.so")
    # Tests run in several processes, of which only one should build.
    with open(Path(sys.prefix, "uhd_device.lock"), "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not plugin.exists():
            shutil.rmtree(plugin.parent.parent, ignore_errors=True)
            plugin.parent.mkdir(parents=True)
            flags = ["-std=c++17", "-O1", "-shared", "-fPIC", "-Wall", "-Wextra", "-Werror"]
            subprocess.run(
                ["g++", *flags, SOURCES / "device.cc", "-luhd", "-o", plugin], check=True
            )
    return plugin


if __name__ == "__main__":
    print(build().parent)
