"""`pmod3d link`, between processes on UDP and on the software USRP."""

import json
import os
import signal
import subprocess

import numpy as np
import pytest
from gnuradio import blocks, gr
from gnuradio.pmod3d.flowgraphs.pipe_radio import PacedPipeSink, PipeSource

from tools.trials.flowgraphs import PMOD3D, command, source, started, wait_until
from tools.trials.reference import complex_normal
from tools.trials.stations import LOCAL, NUMBER, Pair, free_port


@pytest.fixture
def pair(tmp_path):
    with Pair(tmp_path) as made:
        yield made


def test_datagrams_cross_both_ways_and_again_after_a_restart(pair, rng):
    pair.start("--snr", 14)
    many = [NUMBER.pack(n) + rng.bytes(n % 200) for n in range(2000)]
    assert pair.cross("a", many) == many
    odd = [b"", rng.bytes(65_507), b"x"]
    assert pair.cross("b", odd) == odd
    pair.send("a", b"echo")
    pair.inbox["b"].sendto(*pair.inbox["b"].recvfrom(10))
    assert pair.inbox["a"].recvfrom(10) == (b"echo", (LOCAL, pair.ports["a"]))

    pair.links["b"].kill()
    for channel in pair.channels.values():
        channel.wait()
    pair.start_link("b")
    for end in "ab":
        pair.start_channel(end, "--snr", 8)
    pair.wait_until_linked()
    assert pair.cross("a", many[:500]) == many[:500]
    wait_until(lambda: "dB" in pair.log("a").splitlines()[-1])
    report = pair.stop_link("a")
    assert (report["peer_restarts"], report["pdus_dropped"], report["problems"]) == (1, 0, [])
    assert report["tx_snr_db"] == pytest.approx(8, abs=1)
    assert pair.links["a"].returncode == 0
    assert all(word in pair.log("a") for word in ("kbit/s", "repeats", "rtt"))


def test_it_listens_on_the_loopback_alone_and_says_that_nobody_answered(pair):
    pair.start_link("a")
    wait_until(lambda: "no signal" in pair.log("a"))
    with open("/proc/net/udp") as table:
        hosts = [row.split()[1] for row in table if f":{pair.ports['a']:04X} " in row]
    assert hosts == [f"0100007F:{pair.ports['a']:04X}"]
    assert "no other station answered" in pair.stop_link("a")["problems"][0]
    assert pair.links["a"].returncode == 1


@pytest.mark.parametrize(("count", "overruns"), [(400, False), (20_000, True)])
def test_a_burst_that_meets_a_paused_station_is_kept_or_counted(pair, count, overruns):
    """400 are more than a socket holds by default, and fewer than Linux lets anyone ask for."""
    pair.start_link("a")
    wait_until(lambda: "no signal" in pair.log("a"))
    pair.links["a"].send_signal(signal.SIGSTOP)
    os.waitpid(pair.links["a"].pid, os.WUNTRACED)
    for number in range(count):
        pair.send("a", NUMBER.pack(number))
    lines_before = pair.log("a").count("\n")
    pair.links["a"].send_signal(signal.SIGCONT)
    wait_until(lambda: pair.log("a").count("\n") > lines_before + 1)
    status = pair.log("a").splitlines()[-1]
    report = pair.stop_link("a")
    assert report["pdus_accepted"] + report["pdus_dropped"] == count
    assert (report["pdus_dropped"] > 0) == overruns
    assert (f" {report['pdus_dropped']} dropped" in status) == overruns


def test_on_standard_input_and_output_it_ends_with_its_input():
    options = ["--udp", free_port(), free_port(), "--input", "-", "--output", "-"]
    assert "no other station" in command("link", *options, input=bytes(1001), status=1).stderr


def test_standard_output_stays_blocking():
    reading, writing = os.pipe()
    options = ["--udp", free_port(), free_port(), "--input", "-", "--output", "-"]
    with (
        open(reading, "rb") as reader,
        subprocess.Popen(["wc", "-c"], stdin=reader, stdout=subprocess.DEVNULL),
        open(writing, "wb") as shared,
    ):
        command("link", *options, input=bytes(1600), stdout=shared, status=1)
        assert os.get_blocking(writing)


def test_a_pipe_gets_whole_pairs_however_its_reader_reads(tmp_path, rng):
    os.mkfifo(tmp_path / "pipe")
    sent = complex_normal(rng, 2, 300_000).astype(np.complex64)
    top, got = gr.top_block(), [blocks.vector_sink_c() for _ in "HV"]
    reader = PipeSource(str(tmp_path / "pipe"))
    writer = PacedPipeSink(str(tmp_path / "pipe"), 1e9)
    for port in (0, 1):
        top.connect(source(sent[port]), (writer, port))
        top.connect((reader, port), got[port])
    with started(top):
        wait_until(lambda: all(sink.nitems_read(0) == 300_000 for sink in got))
    assert np.array_equal([sink.data() for sink in got], sent)


def test_what_the_peer_never_confirmed_is_reported(pair):
    pair.start("--snr", 14)
    pair.links["b"].kill()
    pair.links["b"].wait()
    for _ in range(100):
        pair.send("a", bytes(1000))
    lines_before = pair.log("a").count("\n")
    wait_until(lambda: pair.log("a").count("\n") > lines_before + 1)
    report = pair.stop_link("a")
    # The last byte of the greeting may have lost its answer too.
    assert report["bytes_unconfirmed"] - 100_000 == report["pdus_unconfirmed"] - 100 >= 0
    assert "never confirmed" in report["problems"][0] and pair.links["a"].returncode == 1


def on_radio(radio, **device):
    return ["--uhd", radio.args(noise=0.05, **device), "--tx-freq", "2.4G", "--rx-freq", "2.5G"]


def test_a_station_on_one_usrp_hears_only_its_own_echo(radio):
    options = [
        "--udp",
        free_port(),
        free_port(),
        *on_radio(radio),
        "--duration",
        1,
        "--report",
        "-",
    ]
    report = json.loads(command("link", *options, status=1).stdout)
    assert report["echoes"] >= 5 and not report["connected"]
    assert "mostly its own echo" in " ".join(report["problems"])
    assert {2.4e9, 2.5e9} <= set(radio.numbers("/freq"))
    assert radio.numbers("burst/start")[0] - radio.calls("burst/start")[0].now == pytest.approx(
        0.02
    )


def test_two_stations_on_software_usrps_carry_datagrams(radio, pair, rng):
    for end, other in ("ab", "ba"):
        pair.start_link(end, air=on_radio(radio, sends=end, hears=other, cfo=3000))
    pair.wait_until_linked()
    # They fit into the queue together, however late the acknowledgements come.
    datagrams = [rng.bytes(1000) for _ in range(120)]
    assert pair.cross("a", datagrams) == datagrams


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--input - --output -", "name what the link carries"),
        ("--udp 1 1 --input - --output -", "LISTEN and PEER must differ"),
        ("--udp 70000 1 --input - --output -", "a port of 1 to 65535"),
        ("--udp 1 2 --input -", "both --input and --output"),
        ("--udp 1 2 --input - --output file", "file is no named pipe"),
        ("--udp 1 2 --input - --output - --lead 1", "--lead is for a radio"),
        ("--udp 1 2 --input - --output - --queue 1k", "the queue must hold"),
        ("--udp 1 2 --uhd type=pmod3d_test --tx-freq 1G", "--tx-freq and --rx-freq"),
        ("--tun a/b --input - --output -", "no name of up to 15 letters"),
    ],
)
def test_bad_usage_names_its_cause(words, cause):
    assert cause in command("link", *words.split(), status=2).stderr


def test_a_port_that_is_taken_is_named(pair):
    taken = pair.inbox["a"].getsockname()[1]
    said = command("link", "--udp", taken, 1, "--input", "-", "--output", "-", status=2).stderr
    assert f"cannot listen on {LOCAL}:{taken}" in said


def test_without_the_right_to_a_tun_device_it_says_what_to_do():
    """Root gives up that one right, so that no device is made."""
    without_right = ["setpriv", "--bounding-set", "-net_admin"] if os.geteuid() == 0 else []
    words = [*without_right, *PMOD3D, "link", "--tun", "pmod9", "--input", "-", "--output", "-"]
    done = subprocess.run(words, capture_output=True, text=True, input="")
    assert done.returncode == 2
    assert "ip tuntap add pmod9" in done.stderr or "modprobe tun" in done.stderr
