"""A virtual screen, and the windows on it."""

import contextlib
import os
import subprocess

import numpy as np
import pytest

from tools.trials.flowgraphs import PMOD3D

WIDTH, HEIGHT = 1280, 900


class Screen:
    def __init__(self, display, home):
        self._dump = home / "Xvfb_screen0"
        # A home of its own keeps the programs' settings out of the user's.
        self._variables = {"DISPLAY": display, "HOME": str(home), "XDG_RUNTIME_DIR": str(home)}

    @property
    def env(self):
        others = ("WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "XDG_CONFIG_HOME")
        return {**without(*others), **self._variables, "NO_AT_BRIDGE": "1"}

    def pixels(self):
        dump = np.fromfile(self._dump, np.uint8)
        return dump[-4 * WIDTH * HEIGHT :].reshape(HEIGHT, WIDTH, 4)[..., :3]

    def xdotool(self, *words):
        return subprocess.check_output(["xdotool", *map(str, words)], env=self.env)

    def wait_for_window(self, title):
        return int(self.xdotool("search", "--sync", "--onlyvisible", "--name", title).split()[0])


@contextlib.contextmanager
def running(*words, **options):
    """A pmod3d command in the background."""
    with subprocess.Popen([*PMOD3D, *words], **options) as process:
        try:
            yield process
        finally:
            process.kill()


def without(*names):
    return {name: value for name, value in os.environ.items() if name not in names}


def no_screen():
    return without("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


@pytest.fixture(scope="session")
def screen(tmp_path_factory):
    home = tmp_path_factory.mktemp("home")
    words = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-noreset", "-fbdir", home]
    words += ["-screen", "0", f"{WIDTH}x{HEIGHT}x24"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        yield Screen(f":{int(server.stdout.readline())}", home)
        server.terminate()
