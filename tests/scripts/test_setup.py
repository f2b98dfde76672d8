"""`./run` on systems that are too old, with stand-ins for the package tools."""

import os
import subprocess
from pathlib import Path

import pytest

RUN = Path(__file__).parents[2] / "run"


def run_with(tmp_path, highway, gnuradio):
    """The messages, and what apt-get was asked. Its install fails, so nothing is ever built."""
    offered = f'case $2 in libhwy-dev) v="{highway}" ;; gnuradio) v="{gnuradio}" ;; esac'
    tools = {
        "dpkg-query": "exit 1",
        "sudo": 'exec "$@"',
        "apt-cache": f'{offered}; printf "%s:\\n  Candidate: %s\\n" "$2" "$v"',
        "apt-get": f'echo "$1" >>"{tmp_path}/asked"; [ "$1" = update ]',
    }
    for name, script in tools.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    env = {"PATH": f"{tmp_path}:{os.defpath}", "PMOD3D_BUILD_DIR": str(tmp_path / "build")}
    done = subprocess.run([RUN, "loopback"], env=env, capture_output=True, text=True, timeout=60)
    assert done.returncode == 2
    return done.stderr, (tmp_path / "asked").read_text().split()


@pytest.mark.parametrize(
    ("highway", "gnuradio", "cause"),
    [
        ("0.16.0-2", "3.10.1.1-2", "needs Highway 1.0 or later, and this system offers 0.16.0-2"),
        ("(none)", "3.10.1.1-2", "needs Highway 1.0 or later, and this system offers none"),
        ("1.0.3-3", "1:3.8.2.0-14", "needs GNU Radio 3.10 or later"),
    ],
)
def test_an_old_system_is_told_so_before_anything_is_installed(tmp_path, highway, gnuradio, cause):
    told, asked = run_with(tmp_path, highway, gnuradio)
    assert cause in told and asked == ["update"]


def test_a_new_enough_system_goes_on_to_install(tmp_path):
    assert run_with(tmp_path, "1.0.3-3+deb12u1", "3.10.5.1-3")[1] == ["update", "install"]
