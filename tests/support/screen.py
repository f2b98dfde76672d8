"""A virtual screen, and the windows on it."""

import os
import subprocess

import pytest


class Screen:
    def __init__(self, display, home):
        # A home of its own keeps the programs' settings out of the user's.
        self._variables = {"DISPLAY": display, "HOME": str(home), "XDG_RUNTIME_DIR": str(home)}

    @property
    def env(self):
        others = ("WAYLAND_DISPLAY", "QT_QPA_PLATFORM", "XDG_CONFIG_HOME")
        return {**without(*others), **self._variables, "NO_AT_BRIDGE": "1"}

    def xdotool(self, *words):
        return subprocess.check_output(["xdotool", *map(str, words)], env=self.env, timeout=90)

    def wait_for_window(self, title):
        return int(self.xdotool("search", "--sync", "--onlyvisible", "--name", title).split()[0])


def without(*names):
    return {name: value for name, value in os.environ.items() if name not in names}


def no_screen():
    return without("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")


@pytest.fixture(scope="session")
def screen(tmp_path_factory):
    words = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x900x24", "-nolisten", "tcp"]
    with subprocess.Popen([*words, "-noreset"], stdout=subprocess.PIPE, text=True) as server:
        yield Screen(f":{int(server.stdout.readline())}", tmp_path_factory.mktemp("home"))
        server.terminate()
