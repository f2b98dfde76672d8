"""`pmod3d doctor`, on copies of the installation that are each broken in one way."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio import pmod3d

from support.screen import without

PACKAGE = Path(pmod3d.__file__).parent.relative_to(sys.prefix)
PYTHON = Path(sys.executable).resolve()
# GNU Radio's programs are beside its Python.
PATH = f"{PYTHON.parent}:/usr/bin:/bin"
IS_CONDA = Path(sys.base_prefix, "conda-meta").is_dir()


@pytest.fixture
def prefix(tmp_path):
    prefix = tmp_path / "my prefix"
    for folder in (PACKAGE, "share/gnuradio"):
        shutil.copytree(Path(sys.prefix, folder), prefix / folder)
    for pattern in ("bin/pmod3d", "bin/grcc", "lib*/libgnuradio-pmod3d*"):
        for path in Path(sys.prefix).glob(pattern):
            target = prefix / path.relative_to(sys.prefix)
            target.parent.mkdir(exist_ok=True)
            shutil.copy(path, target)
    return prefix


def launch(prefix, word, python=(PYTHON,), **variables):
    env = {**without("PYTHONPATH", "GRC_BLOCKS_PATH"), "PATH": PATH, **variables}
    words = [*python, prefix / "bin/pmod3d", word]
    done = subprocess.run(words, env=env, capture_output=True, text=True)
    assert "Traceback" not in done.stderr and not done.stdout
    return done.returncode, done.stderr


def plant(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return str(folder)


def test_a_sound_installation_passes():
    status, report = launch(Path(sys.prefix), "doctor", [], PATH=f"{sys.prefix}/bin:{PATH}")
    assert status == 0
    assert [line.split()[0] for line in report.splitlines()] == ["ok"] * 8


def test_an_unsearched_prefix_and_missing_libraries(prefix, tmp_path):
    missing = {"tqdm.py": "raise ImportError", "gi.py": "raise ValueError('no Gtk')"}
    status, report = launch(prefix, "doctor", PYTHONPATH=plant(tmp_path / "extra", missing))
    assert status == 1
    assert f"export PYTHONPATH='{prefix / PACKAGE.parent.parent}'" in report
    assert f"export PATH='{prefix}/bin':$PATH" in report
    fixes = ["conda install"] if IS_CONDA else ["apt install python3-tqdm\n", "apt install gir1.2"]
    assert all(fix in report for fix in fixes)


@pytest.mark.parametrize(
    ("files", "fix"),
    [
        ({"numpy/__init__.py": "__version__ = '2.1.0'"}, "pip uninstall numpy"),
        ({"gnuradio/__init__.py": ""}, "which hides GNU Radio's own package"),
        ({"gnuradio/pmod3d/__init__.py": ""}, "uninstall all but one"),
    ],
)
def test_what_hides_a_package_is_named(prefix, tmp_path, files, fix):
    status, report = launch(prefix, "doctor", PYTHONPATH=plant(tmp_path / "extra", files))
    assert status == 1 and fix in report


def test_a_venv_without_system_packages(prefix, tmp_path):
    subprocess.run([PYTHON, "-m", "venv", "--without-pip", tmp_path / "venv"], check=True)
    python = [tmp_path / "venv/bin/python"]
    status, report = launch(prefix, "doctor", python)
    assert status == 1 and "-m venv --system-site-packages" in report
    status, message = launch(prefix, "loopback", python)
    assert status == 2 and "Run pmod3d doctor" in message


def test_bindings_of_another_pybind11(prefix):
    (native,) = (prefix / PACKAGE).glob("_native*.so")
    # Bindings share their types only with those that use the same key.
    native.write_bytes(native.read_bytes().replace(b"_internals_v", b"_internals_w"))
    status, report = launch(prefix, "doctor")
    assert status == 1 and "another pybind11" in report


def test_a_lost_library(prefix):
    for library in prefix.glob("lib*/libgnuradio-pmod3d*"):
        library.unlink()
    status, report = launch(prefix, "doctor")
    assert status == 1 and "the library was moved" in report
