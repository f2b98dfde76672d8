"""Where `./run` gets GNU Radio from. The package tools are stand-ins, so nothing is ever built."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest
import yaml

ROOT = Path(__file__).parents[2]
# All else is hidden from it, so that it finds no real package tool.
REAL_TOOLS = "bash cat dirname env find flock mkdir readlink rm sed tail touch uname"


class System:
    """A Debian that has none of the packages. Each install fails, after noting its arguments."""

    def __init__(self, folder):
        self.folder, self.bin = folder, folder / "bin"
        self.bin.mkdir()
        for path in filter(None, map(shutil.which, REAL_TOOLS.split())):
            (self.bin / Path(path).name).symlink_to(path)
        if not shutil.which("dpkg"):
            pytest.skip("this needs dpkg to compare versions")
        (self.bin / "dpkg").symlink_to(shutil.which("dpkg"))
        self.add("dpkg-query", "exit 1")
        self.add("apt-get", f'echo "$@" >>"{folder}/apt-get"; [ "$1" = update ]')
        self.offer("1.0.3-3+deb12u1", "3.10.5.1-3")
        self.become(0, "root")

    def add(self, name, script=None):
        script = script or f'printf "%s\\n" "$*" >>"{self.folder}/{name}"; exit 1'
        (self.bin / name).write_text(f"#!/bin/sh\n{script}\n")
        (self.bin / name).chmod(0o755)

    def offer(self, highway, gnuradio):
        version = f'case $2 in libhwy-dev) v="{highway}" ;; gnuradio) v="{gnuradio}" ;; esac'
        self.add("apt-cache", f'{version}; echo "  Candidate: $v"')

    def become(self, user, groups):
        self.add("id", f'[ "$1" = -u ] && echo {user} || echo {groups}')

    def run(self, **variables):
        env = {"PATH": os.fspath(self.bin), "PMOD3D_BUILD_DIR": self.folder / "build", **variables}
        done = subprocess.run([ROOT / "run", "loopback"], env=env, capture_output=True, text=True)
        assert done.returncode == 2, done.stderr
        return done.stderr

    def asked(self, name):
        log = self.folder / name
        return [line.split() for line in log.read_text().splitlines()] if log.exists() else []


@pytest.fixture
def system(tmp_path):
    return System(tmp_path)


@pytest.mark.parametrize(
    ("highway", "gnuradio", "cause"),
    [
        ("0.16.0-2", "3.10.1.1-2", "needs Highway 1.0 or later, and this system offers 0.16.0-2"),
        ("(none)", "3.10.1.1-2", "needs Highway 1.0 or later, and this system offers none"),
        ("1.0.3-3", "1:3.8.2.0-14", "needs GNU Radio 3.10 or later"),
    ],
)
def test_an_old_system_without_conda_is_told_how_to_get_it(system, highway, gnuradio, cause):
    system.offer(highway, gnuradio)
    why, how = system.run().splitlines()
    assert cause in why and "Miniforge" in how and system.asked("apt-get") == [["update"]]


@pytest.mark.parametrize(("user", "groups"), [(0, "root"), (1000, "me sudo")])
def test_a_new_enough_system_goes_on_to_install(system, user, groups):
    system.become(user, groups)
    system.add("sudo", '[ "$1" = true ] || exec "$@"')
    assert "apt-get could not install" in system.run()
    assert [words[0] for words in system.asked("apt-get")] == ["update", "install"]


@pytest.mark.parametrize("program", ["conda", "mamba", "micromamba"])
def test_without_root_it_names_the_download_and_makes_an_environment(system, program):
    system.become(1000, "me")
    system.add("sudo")
    system.add(program)
    assert "downloads about 0.8 GB" in system.run()
    assert system.asked("sudo") == [["-n", "-l"]] and not system.asked("apt-get")
    [words] = system.asked(program)
    place = ["--prefix", str((system.folder / "build/conda").resolve())]
    assert words[:7] == [
        "create",
        "--yes",
        *place,
        "--override-channels",
        "--channel",
        "conda-forge",
    ]
    assert words[7:] == yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]


def test_an_active_environment_gets_only_what_it_lacks(system):
    records = system.folder / "env/conda-meta"
    records.mkdir(parents=True)
    for spec in yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]:
        if spec != "ninja":
            (records / f"{spec.split('=')[0].rstrip('>')}-3.10.9-0.json").touch()
    system.add("conda")
    assert "adding to the conda environment" in system.run(CONDA_PREFIX=records.parent)
    [words] = system.asked("conda")
    assert (words[0], words[-2:]) == ("install", ["--freeze-installed", "ninja"])
    assert not system.asked("apt-get")
