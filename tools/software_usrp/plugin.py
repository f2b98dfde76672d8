"""Builds the software USRP, a plugin of UHD. As a script, it prints the plugin's folder."""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from pathlib import Path

from gnuradio import uhd

SOURCES = Path(__file__).parent


def build() -> Path:
    sources = b"".join(path.read_bytes() for path in sorted(SOURCES.glob("*.[ch]*")))
    key = hashlib.sha256(sources + uhd.get_version_string().encode()).hexdigest()[:16]
    plugin = Path(sys.prefix, "software_usrp", key, "pmod3d_test.so")
    # Tests run in several processes, of which only one should build.
    with open(Path(sys.prefix, "software_usrp.lock"), "w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not plugin.exists():
            shutil.rmtree(plugin.parent.parent, ignore_errors=True)
            plugin.parent.mkdir(parents=True)
            compiler = os.environ.get("CXX", "c++")
            flags = ["-std=c++17", "-O1", "-shared", "-fPIC", "-Wall", "-Wextra"]
            subprocess.run(
                [compiler, *flags, SOURCES / "device.cc", "-luhd", "-o", plugin], check=True
            )
    return plugin


if __name__ == "__main__":
    if sys.platform != "linux":
        sys.exit("the software USRP needs Linux")
    print(build().parent)
