"""The example flowgraphs, the block definitions and `pmod3d grc`."""

import csv
import inspect
import json
import re
import runpy
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import pmt
import pytest
import yaml
from gnuradio import blocks, gr, pmod3d
from gnuradio.grc.core.platform import Platform

from support.radio import MIXING
from support.screen import no_screen, running, without
from tools.trials.flowgraphs import command, post, started, wait_until
from tools.trials.symbols import synchronize

ROOT = Path(__file__).parents[2]
EXAMPLES = sorted((ROOT / "apps").glob("*.grc"))
BLOCKS = {path.name.removesuffix(".block.yml") for path in (ROOT / "grc").glob("*.block.yml")}
IN_EXAMPLES = {block["id"] for p in EXAMPLES for block in yaml.safe_load(p.read_bytes())["blocks"]}


@pytest.fixture(scope="module")
def compiled(tmp_path_factory):
    folder = tmp_path_factory.mktemp("flowgraphs")
    bare = without("PYTHONPATH", "GRC_BLOCKS_PATH")
    subprocess.run(["grcc", "-o", folder, *EXAMPLES], env=bare, check=True)
    return folder


@pytest.fixture
def run(compiled):
    def run(name, *options):
        words = [sys.executable, compiled / f"{name}.py", *map(str, options)]
        return subprocess.check_output(words, text=True)

    return run


@pytest.fixture
def drive(compiled, screen):
    def drive(name, *awaited, setup="None", options=()):
        driver = ["-m", "support.drive_flowgraph", compiled / f"{name}.py"]
        words = [sys.executable, *driver, setup, *awaited, "--", *map(str, options)]
        done = subprocess.run(
            words, cwd=ROOT / "tests", env=screen.env, capture_output=True, text=True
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
    *_, (joint, cascade), label = drive(
        "paper_chain",
        "top.joint_meter.figures()['symbols'] > 300_000",
        "[top.set_xpd_db(50), top.set_snr_db(13)]",
        COUNTED,
        "top.joint_rates",
    )
    # Had the sliders not reset the meters, the cleaner start would dilute the rate.
    assert joint["ber"] == pytest.approx(IDEAL_BER, rel=0.08)
    assert joint["ber"] < cascade["ber"] < 2 * joint["ber"]
    assert label.startswith("BER ")


METERS = "[top.joint_meter.figures(), top.cascade_meter.figures()]"
COUNTED = f"min(m['symbols'] for m in {METERS}) > 500_000 and {METERS}"
# At 13 dB, as the paper's ideal chain has it.
IDEAL_BER = 5.9e-3
NOISE_FOR_13_DB = 0.43 * (2 / 10**1.3) ** 0.5


def assert_near_ideal(joint, cascade):
    assert 0.95 < joint["ber"] / IDEAL_BER < 1.15
    assert joint["ber"] < cascade["ber"] < 2 * joint["ber"]
    assert (joint["name"], cascade["name"]) == ("joint_meter", "cascade_meter")
    assert joint["missed_symbols"] == joint["skipped_symbols"] == 0


def test_example_chain_channel(drive):
    assert_near_ideal(*drive("chain_channel", COUNTED, setup="top.set_snr_db(13)")[0])


def test_example_chain_record(run, tmp_path):
    run("chain_record", "--recording", tmp_path / "sent.sigmf-meta")
    y = np.fromfile(tmp_path / "sent.sigmf-data", np.complex64).reshape(-1, 2).T
    assert sum(len(frame["symbols"][0]) for frame in synchronize(y)[0]) == 1_000_000


def test_example_chain_playback(run, drive, tmp_path):
    sent, got = tmp_path / "sent.sigmf-meta", tmp_path / "got.sigmf-meta"
    run("chain_record", "--recording", sent)
    command(
        "channel",
        "--seed=0",
        sent,
        "--output",
        got,
        "--snr",
        13,
        "--cfo",
        "9k",
        "--mixing",
        "random",
    )
    # Past the recording's end, where it begins again.
    awaited = COUNTED.replace("500_000", "1_100_000")
    assert_near_ideal(*drive("chain_playback", awaited, options=["--recording", got])[0])


def on_radio(radio, **device):
    return ["--address", radio.args(**device), "--freq", "915M"]


def test_example_chain_usrp_transmit(drive, radio):
    drive("chain_usrp_transmit", "top.usrp_out.sample_count() > 1e5", options=on_radio(radio))
    lengths = np.subtract(radio.numbers("burst/end")[:10], radio.numbers("burst/start")[:10])
    assert lengths == pytest.approx([400e-6 + (4096 + 274 + 288 + 24 + 16) / 500e3] * 10)


def test_example_chain_usrp_receive(drive, radio):
    drive("chain_usrp_transmit", "top.usrp_out.sample_count() > 1.3e6", options=on_radio(radio))
    options = on_radio(radio, noise=NOISE_FOR_13_DB, cfo=9000)
    assert_near_ideal(*drive("chain_usrp_receive", COUNTED, options=options)[0])


def test_example_chain_one_usrp(drive, radio):
    options = on_radio(radio, noise=NOISE_FOR_13_DB, cfo=9000)
    assert_near_ideal(*drive("chain_one_usrp", COUNTED, options=options)[0])


def test_the_chain_follows_its_choosers_and_fits_a_small_screen(drive):
    def settles_at(bits):
        counted = f"min(m['symbols'] for m in {METERS}) > 100_000"
        return (
            f"{counted} and round(top.joint_meter.figures()['throughput']) == {bits} and {METERS}"
        )

    rows = "len(rows := shown(top.sphere)) > 17 and rows"
    size = "[(s := top.top_widget.minimumSizeHint()).width(), s.height()]"
    steps = [settles_at(5), "[top.set_L(16), top.set_N(4)]", settles_at(6)]
    steps += ["[top.set_L(2)]", settles_at(3), rows, size]
    _, _, more, _, fewer, rows, size = drive("chain_channel", *steps, setup="top.set_snr_db(35)")
    assert [each["bit_errors"] for each in more + fewer] == [0] * 4
    assert {"Es/N0", "Level H", "Offset", "Frames missed", "BER joint_meter"} <= set(rows)
    assert rows["Mode"] == "2x4" and size[0] < 1300 and size[1] < 690


def test_example_polarimeter(drive):
    reads = "(f := top.sphere.figures()) and abs(f['tilt_deg'] - {}) < 1"
    reads += " and abs(f['ellipticity_deg'] - {}) < 1 and shown(top.sphere)"
    first, _, then = drive(
        "polarimeter",
        reads.format(30, 15) + ".get('Ellipticity')",
        "[top.set_tilt(-70), top.set_ellipticity(-30)]",
        reads.format(-70, -30) + ".get('Ellipticity', '').endswith('right')",
    )
    assert first.endswith("left") and then


def test_example_stock_uhd(drive, radio):
    options = on_radio(radio, matrix=MIXING, noise=0.01)
    (counts,) = drive(
        "stock_uhd", "(c := top.receiver.counts())['frames_ok'] > 50 and c", options=options
    )
    assert counts["frames_failed"] == 0


def test_example_satellite_pass(drive):
    (counts,) = drive("satellite_pass", "(c := top.receiver.counts())['frames_ok'] >= 5 and c")
    assert counts["frames_failed"] == counts["headers_failed"] == 0


def test_example_two_stations(drive):
    both = "[top.station_a.metrics(), top.station_b.metrics()]"
    ((a, b),) = drive("two_stations", f"min(m['pdus_delivered'] for m in {both}) > 50 and {both}")
    assert b["bytes_delivered"] > 1.5 * a["bytes_delivered"] and a["pdus_lost"] == 0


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


def test_example_measurement(drive, tmp_path):
    drive("measurement", "top.sink.frames() >= 120", options=["--folder", tmp_path])
    with open(tmp_path / "results.csv") as file:
        rows = [row for row in csv.DictReader(file) if row["receiver"] == "joint"]
    assert len(rows) == 40 and {row["frames_missed"] for row in rows} == {"0"}
    for row in rows:
        assert float(row["snr_db"]) == pytest.approx(22 - float(row["attenuation_db"]), abs=0.3)
    assert 'src="ber.png"' in (tmp_path / "index.html").read_text()


def test_example_udp_link(drive, tmp_path):
    with (
        socket.socket(type=socket.SOCK_DGRAM) as far,
        socket.socket(type=socket.SOCK_DGRAM) as free,
    ):
        for end in (far, free):
            end.bind(("127.0.0.1", 0))
        near = free.getsockname()
        free.close()
        options = ["--in-port", near[1], "--out-port", far.getsockname()[1]]
        options += ["--log-file", tmp_path / "log.csv"]
        send = f"__import__('socket').socket(type=2).sendto(b'over the link', {near})"
        charted = "(lambda c: c.values[-1] > 0 and c.caption())(top.monitor.qwidget().charts()[0])"
        _, caption = drive("udp_link", send, charted, options=options)
        assert far.recv(100) == b"over the link"
    assert caption == "Throughput: 0.1 kbit/s"
    with open(tmp_path / "log.csv") as file:
        (row,) = csv.DictReader(file)
    assert (row["bytes"], row["crc_ok"]) == ("13", "1")
    assert float(row["cfo_hz"]) == pytest.approx(5000, abs=100)


def test_example_soft_fec(drive):
    ((rates,),) = drive("soft_fec", "top.tapped(5)", setup="top.tap(top.error_rate)")
    # Hard decisions are 7% wrong here, and unscaled LLRs leave 1.1%.
    assert 2e-3 < np.mean(rates) < 7e-3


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


@pytest.mark.parametrize("name", ["chain_one_usrp", "stock_uhd"])
def test_a_usrp_example_without_a_frequency_says_so_in_one_line(compiled, screen, radio, name):
    words = [sys.executable, compiled / f"{name}.py", "--address", radio.args()]
    done = subprocess.run(words, env=screen.env, capture_output=True, text=True)
    assert done.returncode == 1 and "Traceback" not in done.stderr and not radio.calls()
    assert done.stderr.endswith("Set the USRP's frequency first: there is no default.\n")


def test_the_tree_lists_every_block():
    assert set(re.findall(r"pmod3d_\w+", (ROOT / "grc/pmod3d.tree.yml").read_text())) == BLOCKS


@pytest.fixture(scope="module")
def platform():
    parts = (gr.major_version(), gr.api_version(), gr.minor_version())
    settings = {"version": gr.version(), "version_parts": parts, "prefs": gr.prefs()}
    # Later builds of GNU Radio need this, and earlier ones refuse it.
    if "install_prefix" in inspect.signature(Platform.Config).parameters:
        settings["install_prefix"] = gr.prefix()
    platform = Platform(**settings)
    platform.build_library()
    return platform


class Sketch:
    """A flowgraph with no window, drawn as a user would."""

    def __init__(self, platform):
        self.platform, self.graph = platform, platform.make_flow_graph()
        self.graph.options_block.params["id"].set_value("lone")
        self.graph.options_block.params["generate_options"].set_value("no_gui")

    def add(self, key, label, **values):
        block = self.graph.new_block(key)
        for parameter, value in {"id": label, **values}.items():
            block.params[parameter].set_value(value)
        self.graph.rewrite()
        return block

    def build(self, folder):
        self.graph.rewrite()
        self.graph.validate()
        assert self.graph.is_valid(), list(self.graph.iter_error_messages())
        self.platform.Generator(self.graph, str(folder)).write()
        return runpy.run_path(str(folder / "lone.py"))["lone"]()


def validated(platform, path):
    graph = platform.make_flow_graph(str(path))
    graph.rewrite()
    graph.validate()
    return graph


@pytest.mark.parametrize("name", ["paper_chain", "chain_channel"])
def test_the_paper_chain_fits_the_canvas_of_a_1080p_screen(name):
    placed = yaml.safe_load((ROOT / f"apps/{name}.grc").read_bytes())["blocks"]
    corner = np.max([block["states"]["coordinate"] for block in placed], axis=0)
    largest_block, canvas = (200, 140), (1640, 750)
    assert (corner + largest_block <= canvas).all()


def test_every_setting_of_the_radio_channel_is_a_field_with_a_callback():
    block = yaml.safe_load((ROOT / "grc/pmod3d_radio_channel.block.yml").read_text())
    names = set(inspect.signature(pmod3d.radio_channel).parameters)
    assert {field["id"] for field in block["parameters"]} == names
    callbacks = " ".join(block["templates"]["callbacks"])
    assert set(re.findall(r"\$\{(\w+)\}", callbacks)) == names
    assert all(hasattr(pmod3d.radio_channel, name) for name in re.findall(r"'(\w+)'", callbacks))


@pytest.mark.parametrize(
    "fields",
    [
        {"packing": "custom", "theta": "[0.3, 2]", "phi": "[0, 1]", "N": "4"},
        {"packing": "points", "points": "[[1, 0], [1j, 2], [0, -1], [-2, 1j]]"},
        {"packing": "file", "path": "own.csv", "N": "2"},
    ],
    ids=lambda fields: fields["packing"],
)
def test_an_own_constellation_crosses_the_link(platform, tmp_path, monkeypatch, fields):
    monkeypatch.chdir(tmp_path)
    Path("own.csv").write_text("theta,phi\n0.2,0\n1.7,0\n1.9,2\n2.1,4\n")
    graph = Sketch(platform)
    graph.add("variable", "samp_rate", value="1e6")
    graph.add("pmod3d_constellation", "own", **fields)
    ends = (
        graph.add("pmod3d_transmitter", "tx", c="own"),
        graph.add("pmod3d_receiver", "rx", constellations="[own]"),
    )
    for port in (0, 1):
        graph.graph.connect(ends[0].sources[port], ends[1].sinks[port])
    top, got = graph.build(tmp_path), blocks.message_debug()
    top.msg_connect(top.rx, "pdus", got, "store")
    with started(top):
        post(top.tx, "pdus", pmt.cons(pmt.PMT_NIL, pmt.init_u8vector(2, [4, 2])))
        wait_until(got.num_messages)
    assert pmt.to_python(pmt.car(got.get_message(0)))["scheme"] == "custom"


def test_a_whole_chain_stays_valid_when_its_constellation_is_renamed(platform):
    graph = validated(platform, ROOT / "apps/paper_chain.grc")
    graph.get_block("constellation").params["id"].set_value("mine")
    graph.rewrite()
    graph.validate()
    assert not list(graph.iter_error_messages())


def splitter_with(platform, constellations, variables=()):
    """Its own field is left as it comes."""
    graph = Sketch(platform)
    for name, fields in constellations.items():
        graph.add("pmod3d_constellation", name, **fields)
    for name, value in variables:
        graph.add("variable", name, value=value)
    splitter = graph.add("pmod3d_bit_splitter", "splitter")
    ones = graph.add("blocks_vector_source_x", "ones", type="byte", vector="[255]", repeat="False")
    graph.graph.connect(ones.sources[0], splitter.sinks[0])
    for name, port in zip(("sphere", "phase"), splitter.sources, strict=True):
        graph.graph.connect(port, graph.add("blocks_vector_sink_x", name, type="byte").sinks[0])
    return graph


EIGHT, SIXTEEN = {"L": "8"}, {"L": "16"}


@pytest.mark.parametrize(
    ("constellations", "variables", "states"),
    [
        ({"pmod3d_constellation_0": EIGHT}, [], 8),
        ({"own": {"packing": "points"}}, [], 4),
        ({"a": EIGHT, "constellation": SIXTEEN, "z": EIGHT}, [], 16),
        ({"a": EIGHT}, [("constellation", "pmod3d.constellation(16, 8)")], 16),
    ],
)
def test_blocks_use_the_only_constellation_or_the_one_of_that_name(
    platform, tmp_path, constellations, variables, states
):
    top = splitter_with(platform, constellations, variables).build(tmp_path)
    top.run()
    assert top.sphere.data()[0] == states - 1


@pytest.mark.parametrize("name", ["constellation", "pmod3d_constellation_0"])
def test_blocks_follow_the_constellations_variables(platform, tmp_path, capfd, name):
    top = splitter_with(platform, {name: {"L": "L"}}, [("L", "4")]).build(tmp_path)
    top.set_L(16)
    top.set_L(64)
    top.run()
    assert top.sphere.data()[0] == 15
    assert "The setting stays as it was" in "".join(capfd.readouterr())


DEFINITIONS = {
    name: yaml.safe_load((ROOT / f"grc/{name}.block.yml").read_text()) for name in BLOCKS
}


@pytest.mark.parametrize("name", sorted(BLOCKS))
def test_no_callback_can_raise_and_each_check_and_help_is_in_sentences(name):
    block = DEFINITIONS[name]
    for callback in block["templates"].get("callbacks", []):
        assert re.match(r"_set_or_log\(|pmod3d._change_or_log\(|reset\(\)", callback)
        if setter := re.match(r"_set_or_log\('(\w+)'", callback):
            made = getattr(pmod3d, name.removeprefix("pmod3d_"))
            assert hasattr(made, "_set_or_log") and hasattr(made, setter[1])
    assert all(re.match(r"\$\{ '[A-Z][^']+\.' and ", each) for each in block.get("asserts", []))
    assert all(line[-1] in ".:" for line in block["documentation"].splitlines() if line)


def test_a_documentation_tab_has_the_blocks_help_alone(platform):
    platform._docstring_extractor.wait()
    assert {key for name in BLOCKS for key in platform.blocks[name].documentation} == {""}


@pytest.mark.parametrize("samp_rate", [32000, 2_000_000])
def test_the_defaults_fit_any_sample_rate(platform, samp_rate):
    graph = Sketch(platform)
    graph.add("variable", "samp_rate", value=str(samp_rate))
    for name in BLOCKS - {"pmod3d_constellation"}:
        block = graph.add(name, name.removeprefix("pmod3d_"))
        block.validate()
        assert not [text for _, text in block.iter_error_messages() if "times the Symbol" in text]
        if "sample_rate" in block.params:
            assert block.params["sample_rate"].get_evaluated() == samp_rate


@pytest.mark.parametrize(
    ("names", "used"), [([], "None"), (["mine"], "mine"), (["a", "b"], "None")]
)
def test_the_sphere_takes_the_only_constellation(platform, names, used):
    graph = Sketch(platform)
    for name in names:
        graph.add("pmod3d_constellation", name)
    sphere = graph.add("pmod3d_sphere_sink", "sphere", input="streams")
    assert sphere.templates.render("make").startswith(f"pmod3d.sphere_sink({used},")


def test_among_two_constellations_none_is_chosen_in_silence(platform, tmp_path):
    with pytest.raises(AssertionError, match="Add one 3D PMod Constellation"):
        splitter_with(platform, {"a": EIGHT, "z": SIXTEEN}).build(tmp_path)


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_an_example_has_no_red_block(platform, path):
    graph = validated(platform, path)
    assert not list(graph.iter_error_messages())
    assert not [block.name for block in graph.blocks if block.is_dummy_block]


@pytest.mark.parametrize("name", sorted(BLOCKS - IN_EXAMPLES))
def test_a_block_that_no_example_uses_can_be_built(platform, tmp_path, name):
    assert "usrp" not in name, "only the software device may be opened"
    graph = Sketch(platform)
    graph.add("pmod3d_constellation", "constellation")
    graph.add("variable", "samp_rate", value="1e6")
    block = graph.add(name, "tested")
    for n, port in enumerate(block.active_sinks + block.active_sources):
        if port.domain == "stream":
            key = "blocks_null_source" if port.is_sink else "blocks_null_sink"
            end = graph.add(key, f"end{n}", type=port.dtype, vlen=str(port.vlen))
            graph.graph.connect(port, (end.sources + end.sinks)[0])
    top = graph.build(tmp_path)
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
