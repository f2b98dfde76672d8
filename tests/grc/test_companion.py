"""The example flowgraphs, the block definitions and `pmod3d grc`."""

import json
import re
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import yaml
from gnuradio import gr
from gnuradio.grc.core.platform import Platform

from support.flowgraphs import command
from support.radio import MIXING
from support.screen import no_screen, running, without

ROOT = Path(__file__).parents[2]
EXAMPLES = sorted((ROOT / "apps").glob("*.grc"))
BLOCKS = {path.name.removesuffix(".block.yml") for path in (ROOT / "grc").glob("*.block.yml")}
IN_EXAMPLES = {block["id"] for p in EXAMPLES for block in yaml.safe_load(p.read_bytes())["blocks"]}


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("flowgraphs")
    bare = without("PYTHONPATH", "GRC_BLOCKS_PATH")
    subprocess.run(["grcc", "-o", folder, *EXAMPLES], env=bare, check=True, timeout=100)
    return folder


@pytest.fixture
def run(compiled):
    def run(name, *options):
        words = [sys.executable, compiled / f"{name}.py", *map(str, options)]
        return subprocess.check_output(words, timeout=100, text=True)

    return run


@pytest.fixture
def drive(compiled, screen):
    def drive(name, *awaited, setup="None", options=()):
        driver = ["-m", "support.drive_flowgraph", compiled / f"{name}.py"]
        words = [sys.executable, *driver, setup, *awaited, "--", *map(str, options)]
        done = subprocess.run(
            words, cwd=ROOT / "tests", env=screen.env, capture_output=True, text=True, timeout=100
        )
        assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
        return json.loads(done.stdout.splitlines()[-1])

    return drive


def test_every_example_has_a_test():
    assert all(f"test_example_{path.stem}" in globals() for path in EXAMPLES)


def test_example_loopback(run):
    ber = float(re.search(r"\(ber \. (\S+?)\)", run("loopback"))[1])
    assert ber == pytest.approx(5.9e-3, rel=0.05)


def test_example_paper_chain(drive):
    meters = "[top.joint_meter.figures(), top.cascade_meter.figures()]"
    *_, (joint, cascade), label = drive(
        "paper_chain",
        "top.joint_meter.figures()['symbols'] > 300_000",
        "[top.set_xpd_db(50), top.set_snr_db(13)]",
        f"min(m['symbols'] for m in {meters}) > 500_000 and {meters}",
        "top.joint_rates",
    )
    # Had the sliders not reset the meters, the cleaner start would dilute the rate.
    assert joint["ber"] == pytest.approx(5.9e-3, rel=0.08)
    assert joint["ber"] < cascade["ber"] < 2 * joint["ber"]
    assert label.startswith("BER ")


def test_example_two_streams(drive):
    tap = "[top.set_snr_db(40), top.tap(top.sphere_values, top.phase_values)]"
    ((sine, triangle),) = drive("two_streams", "top.tapped(2000)", setup=tap)
    for wave, cycles in [(sine, 60), (triangle, 40)]:
        assert abs(np.fft.rfft(wave)).argmax() == cycles / 10
        assert np.ptp(wave) > 195 and abs(np.diff(wave)).max() <= 3


def test_example_adaptive_link(drive):
    def settles_at(test):
        states = "eval(shown(top.sphere).get('Mode', '0').replace('x', '*'))"
        return f"{test.format(states)} and shown(top.sphere)"

    high, _, low = drive(
        "adaptive_link",
        settles_at("{} >= 128"),
        "[top.set_snr_db(4)]",
        settles_at("0 < {} <= 16"),
        setup="top.set_snr_db(24)",
    )
    assert high["Packing"] == "coded"
    assert float(high["Offset"].split()[0]) == pytest.approx(5000, abs=100)
    assert float(low["Es/N0"].split()[0]) == pytest.approx(3.5, abs=1.5)


def test_example_file_transmit(run, sent):
    run("file_transmit", "--input-file", "sent")
    assert command("rx", "sent.sigmf-meta", "--output", "-").stdout == sent


def test_example_file_receive(run, sent):
    command("tx", "sent", "--output", "sent.sigmf-meta", "--mode", "8x4")
    run("file_receive")
    assert Path("received.bin").read_bytes() == sent


def test_example_usrp_transmit(drive, radio, sent, tmp_path):
    address = radio.args(model="X310")
    options = ["--address", address, "--freq", "915M", "--input-file", tmp_path / "sent"]
    # The radio has no such gain, and a slider that asks for it must do no harm.
    sliders = "[top.set_gain(89), top.set_gain(12)]"
    drive("usrp_transmit", sliders, "top.usrp.sample_count() > 2e5", options=options)
    assert radio.numbers("PGA") == [0, 0, 12, 12]
    assert command("rx", *radio.flags(), "--output", "-").stdout == sent


def test_example_usrp_receive(drive, radio, sent, tmp_path):
    command("tx", "sent", *radio.flags())
    options = ["--address", radio.args(matrix=MIXING, noise=0.01), "--freq", "915M"]
    options += ["--output-file", tmp_path / "got"]
    all_shown = "shown(top.sphere).get('Frames good') == '20'"
    drive("usrp_receive", "top.sink.complete()", all_shown, options=options)
    assert (tmp_path / "got").read_bytes() == sent


def test_the_tree_lists_every_block():
    assert set(re.findall(r"pmod3d_\w+", (ROOT / "grc/pmod3d.tree.yml").read_text())) == BLOCKS


@pytest.fixture(scope="module")
def platform():
    parts = (gr.major_version(), gr.api_version(), gr.minor_version())
    platform = Platform(version=gr.version(), version_parts=parts, prefs=gr.prefs())
    platform.build_library()
    return platform


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_has_no_red_block(platform, path):
    graph = platform.make_flow_graph(str(path))
    graph.rewrite()
    graph.validate()
    assert not list(graph.iter_error_messages())
    assert not [block.name for block in graph.blocks if block.is_dummy_block]


@pytest.mark.parametrize("name", sorted(BLOCKS - IN_EXAMPLES))
def test_a_block_that_no_example_uses_can_be_built(platform, tmp_path, name):
    assert "usrp" not in name, "only the software device may be opened"
    graph = platform.make_flow_graph()
    graph.options_block.params["id"].set_value("lone")
    graph.options_block.params["generate_options"].set_value("no_gui")

    def add(key, label, **values):
        block = graph.new_block(key)
        for parameter, value in {"id": label, **values}.items():
            block.params[parameter].set_value(value)
        graph.rewrite()
        return block

    add("pmod3d_constellation", "constellation")
    block = add(name, "tested")
    for n, port in enumerate(block.active_sinks + block.active_sources):
        if port.domain == "stream":
            key = "blocks_null_source" if port.is_sink else "blocks_null_sink"
            end = add(key, f"end{n}", type=port.dtype, vlen=str(port.vlen))
            graph.connect(port, (end.sources + end.sinks)[0])
    graph.rewrite()
    graph.validate()
    assert graph.is_valid(), list(graph.iter_error_messages())
    platform.Generator(graph, str(tmp_path)).write()
    top = runpy.run_path(str(tmp_path / "lone.py"))["lone"]()
    assert f"pmod3d_{type(top.tested).__name__}" == name
    top.start()
    top.stop()
    top.wait()


def test_grc_opens_companion_on_a_copy(screen, tmp_path):
    bare = {k: v for k, v in screen.env.items() if k not in ("PYTHONPATH", "GRC_BLOCKS_PATH")}
    with running("grc", "two_streams", cwd=tmp_path, env=bare) as companion:
        screen.wait_for_window("two_streams.grc")
        variables = Path(f"/proc/{companion.pid}/environ").read_text()
    assert f"GRC_BLOCKS_PATH={sys.prefix}/share/gnuradio/grc/blocks" in variables
    assert (tmp_path / "two_streams.grc").read_text() == (ROOT / "apps/two_streams.grc").read_text()


def test_grc_keeps_an_edited_copy(screen, tmp_path):
    (tmp_path / "adaptive_link.grc").write_text("edited")
    (tmp_path / "gnuradio-companion").write_text('#!/bin/sh\n/bin/cat "$1"')
    (tmp_path / "gnuradio-companion").chmod(0o755)
    done = command("grc", cwd=tmp_path, env={**screen.env, "PATH": str(tmp_path)})
    assert done.stderr.endswith("edited")


@pytest.mark.parametrize(("name", "cause"), [("../x", "two_streams"), ("loopback", "no display")])
def test_grc_says_why_it_cannot_start(tmp_path, name, cause):
    assert cause in command("grc", name, status=2, cwd=tmp_path, env=no_screen()).stderr
    assert not list(tmp_path.iterdir())
