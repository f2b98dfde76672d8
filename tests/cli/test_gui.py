"""`--gui`, in real windows on a virtual screen."""

import signal

import numpy as np
import pytest

from support.screen import no_screen, running
from tools.trials.flowgraphs import command, wait_until


def wait_for_clouds(screen, title):
    """Only received symbols are drawn in strong colours."""
    window = screen.wait_for_window(title)
    wait_until(lambda: np.count_nonzero(np.ptp(screen.pixels(), axis=2) > 110) > 500)
    return window


@pytest.mark.parametrize("chain", [[], ["--ideal"]])
def test_loopback_shows_the_link_until_ctrl_c(screen, sent, tmp_path, chain):
    files = ["--input", "sent", "--output", "got"]
    with running("loopback", *chain, *files, "--gui", env=screen.env) as loopback:
        wait_for_clouds(screen, "pmod3d loopback")
        loopback.send_signal(signal.SIGINT)
        assert loopback.wait() == 0
    assert (tmp_path / "got").read_bytes() == sent


@pytest.mark.parametrize("from_radio", [False, True])
def test_rx_shows_the_link_until_the_window_is_closed(screen, radio, sent, tmp_path, from_radio):
    if from_radio:
        command("tx", "sent", *radio.flags())
    else:
        command("tx", "sent", "--output", "clean.sigmf-meta")
        command(
            "channel", "--seed=0", "clean.sigmf-meta", "--output", "air.sigmf-meta", "--snr", "22"
        )
    source = radio.flags(noise=0.05) if from_radio else ["air.sigmf-meta"]
    with running("rx", *source, "--output", "got", "--gui", env=screen.env) as rx:
        window = wait_for_clouds(screen, "pmod3d rx")
        wait_until(lambda: (tmp_path / "got").read_bytes() == sent)
        assert rx.poll() is None
        screen.xdotool("windowfocus", "--sync", window, "key", "Escape")
        assert rx.wait() == 0


@pytest.mark.parametrize("words", [["loopback"], ["rx", "absent.sigmf-meta"]])
def test_without_a_screen_nothing_is_touched(sent, tmp_path, words):
    done = command(*words, "--gui", "--output", "sent", status=2, env=no_screen())
    assert "--gui cannot open a window" in done.stderr
    assert (tmp_path / "sent").read_bytes() == sent
