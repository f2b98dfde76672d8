"""`tx --uhd`, `rx --uhd` and the link between the USRP blocks, on the software device."""

import json
import os
import pty
import signal
import subprocess
import sys

import numpy as np
import pytest
import sigmf
from gnuradio import gr, pmod3d
from gnuradio.pmod3d.benchmark import signals

from support.radio import MIXING
from support.screen import running
from tools.trials.flowgraphs import command, started, wait_until


def report_of(*words, **options):
    return json.loads(command(*words, "--report", "-", **options).stdout)


def test_a_file_crosses_while_it_is_recorded(radio, sent, tmp_path):
    settings = ["--gain", "10,20", "--antenna", "TX/RX,RX2", "--lo-offset", "-2M"]
    outputs = ["--output", "got", "--record", "air.sigmf-meta", "--report", "rx.json"]
    with running("rx", *radio.flags(matrix=MIXING, noise=0.01), *settings, *outputs) as rx:
        wait_until(lambda: radio.calls("stream/at"))
        tx = report_of("tx", "sent", *radio.flags(), "--gain", "5")
        assert rx.wait() == 0
    assert (tmp_path / "got").read_bytes() == sent
    assert (tx["frames"], tx["underflows"], tx["late_packets"]) == (20, 0, 0)
    heard = json.loads((tmp_path / "rx.json").read_text())
    assert (heard["frames_ok"], heard["overflows"], heard["sample_rate"]) == (20, 0, 1e6)
    assert radio.numbers("PGA") == [10, 20, 5, 5] and radio.values("antenna") == ["TX/RX", "RX2"]
    for xx, lo in [("rx", 2.448e9), ("tx", 2.45e9)]:
        calls = [call for side in "AB" for call in radio.calls(f"{xx}_frontends/{side}/freq")]
        assert [float(call.value) for call in calls] == [lo, lo]
        assert calls[0].command_time == calls[1].command_time > calls[1].now

    recording = sigmf.fromfile("air.sigmf-meta")
    assert recording.get_captures()[0]["core:frequency"] == 2.45e9
    assert command("rx", "air.sigmf-meta", "--output", "-").stdout == sent


@pytest.mark.parametrize(("first", "last"), [(7, 7), (11, 13)])
def test_an_overflow_loses_only_the_frames_that_it_touched(radio, sent, tmp_path, first, last):
    command("tx", "sent", *radio.flags())
    starts, ends = (np.array(radio.numbers(f"burst/{edge}")) for edge in ("start", "end"))
    # The device shortens any silence to 2000 samples, and puts that before the first burst.
    gaps = np.minimum(np.round((starts - np.r_[-1, ends[:-1]]) * 1e6), 2000)
    lengths = np.round((ends - starts) * 1e6)
    ends = np.cumsum(gaps + lengths)
    starts = ends - lengths
    begin, end = starts[first] + 1500, ends[last] - 1500
    device = radio.flags(matrix=MIXING, noise=0.01, drop=f"{begin}:{end - begin}")
    outputs = ["--output", "got", "--record", "air.sigmf-meta"]
    report = report_of("rx", *device, *outputs, "--duration", "0.2", status=1)
    _, resumed = sigmf.fromfile("air.sigmf-meta").get_captures()
    assert resumed["core:global_index"] - resumed["core:sample_start"] == end - begin
    low, high = 1000 * first, 1000 * (last + 1)
    assert (report["missing"], report["overflows"]) == ([[low, high]], 1)
    assert (tmp_path / "got").read_bytes() == sent[:low] + bytes(high - low) + sent[high:]


def test_rx_skips_and_says_so_when_it_cannot_keep_up(radio, sent, running_clock):
    # Frames that take every retry, at a rate that no computer holds.
    np.stack(signals.default_frames(9.5), axis=1).tofile(radio.folder / "loop")
    flags = [*radio.flags(model="X310", loop="fast"), "--threads", 1, "--duration", 0.1]
    rates = ["--sample-rate", "100M", "--symbol-rate", "50M"]
    done = command("rx", *flags, *rates, "--report", "-", status=1)
    report = json.loads(done.stdout)
    assert report["frames_skipped"] > 0 and "fell behind the radio" in " ".join(report["problems"])
    assert f"bad, {report['frames_skipped']} skipped" in done.stderr


def test_a_repeat_fills_the_gap(radio, sent):
    assert report_of("tx", "sent", *radio.flags(), "--repeat", "2")["frames"] == 40
    assert command("rx", *radio.flags(drop="20000:30000"), "--output", "-").stdout == sent


@pytest.mark.parametrize(("seconds", "status"), [(0.25, 0), (0.05, 1)])
def test_a_duration_bounds_the_transmission(radio, sent, seconds, status):
    report = report_of("tx", "sent", *radio.flags(), "--duration", seconds, status=status)
    starts, ends = (np.array(radio.numbers(f"burst/{edge}")) for edge in ("start", "end"))
    assert sum(ends - starts - 400e-6 - 32e-6) == pytest.approx(seconds)
    assert report["frames"] == len(starts) - 1


@pytest.mark.parametrize(
    ("flags", "bursts", "lead_in"),
    [(["--lead-in", "0"], 20, 0), (["--lead-in", "1ms"], 20, 1e-3), (["--continuous"], 1, 400e-6)],
)
def test_the_lead_in_is_chosen_and_a_continuous_stream_has_one(radio, sent, flags, bursts, lead_in):
    report = report_of("tx", "sent", *radio.flags(), *flags)
    lengths = np.subtract(radio.numbers("burst/end"), radio.numbers("burst/start"))
    assert (len(lengths), report["frames"]) == (bursts, 20)
    assert sum(lengths - lead_in - 32e-6) == pytest.approx(report["samples"] / 1e6)
    assert command("rx", *radio.flags(), "--output", "-").stdout == sent


def test_underflows_are_counted(radio, sent):
    report = report_of("tx", "sent", *radio.flags(stall=10_000), status=1)
    assert report["underflows"] == 1 and report["late_packets"] > 0


@pytest.mark.parametrize("lose", ["10000:inf", "inf:10000"])
def test_sequence_errors_are_counted_and_fail_a_single_pass(radio, sent, lose):
    report = report_of("tx", "sent", *radio.flags(lose=lose), status=1)
    assert (report["sequence_errors"], report["underflows"], report["frames"]) == (1, 0, 20)


def test_a_gain_may_be_a_share_and_an_odd_ratio_is_warned_of(radio, sent):
    done = command("tx", "sent", *radio.flags(model="N310"), "--gain", "60%,12")
    assert radio.numbers("PGA") == [39, 12]
    assert "warning" in done.stderr and "use 1250000 samples/s" in done.stderr


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_rx_keeps_the_data(radio, sent, tmp_path, stop):
    frames = report_of("tx", "sent", *radio.flags(), "--duration", "0.047", status=1)["frames"]
    screen, terminal = pty.openpty()
    outputs = ["--output", "got", "--record", "air.sigmf-meta"]
    with running("rx", *radio.flags(), *outputs, stderr=terminal) as rx:
        os.close(terminal)
        shown = b""
        while f"0 overflows, file {5 * frames}%\033[K".encode() not in shown:
            shown += os.read(screen, 1000)
        rx.send_signal(stop)
        assert rx.wait() == 1
    os.close(screen)
    kept = sent[: 1000 * frames].ljust(len(sent), b"\0")
    assert (tmp_path / "got").read_bytes() == kept and radio.calls("stream/stop")
    assert command("rx", "air.sigmf-meta", "--output", "-", status=1).stdout == kept


def test_stopping_tx_ends_the_burst(radio, sent):
    words = ["tx", "sent", *radio.flags(), "--repeat", "0", "--report", "-"]
    with running(*words, stdout=subprocess.PIPE) as tx:
        wait_until(lambda: len(radio.calls("burst/end")) > 45)
        tx.send_signal(signal.SIGINT)
        report = json.loads(tx.communicate()[0])
    assert tx.returncode == 0
    assert len(radio.calls("burst/start")) == len(radio.calls("burst/end"))
    assert len(radio.calls("burst/end")) - report["frames"] in (0, 1)


def test_a_radio_that_falls_silent_is_not_waited_for(
    radio, sent, monkeypatch, capfd, running_clock
):
    from gnuradio.pmod3d import cli
    from gnuradio.pmod3d.radio import listener

    monkeypatch.setattr(listener, "_SILENT_RADIO_SECONDS", 0.2)
    monkeypatch.setattr(cli, "route_library_logs", lambda: None)
    assert cli.main(["rx", *radio.flags(vanish=0)]) == 1
    assert "stopped sending samples" in capfd.readouterr().err


def test_a_stream_that_cannot_start_is_an_error_and_no_hang(radio):
    impatient = (
        "import sys; from gnuradio.pmod3d import cli;"
        "from gnuradio.pmod3d.flowgraphs import running;"
        "running._START_SECONDS = 1; sys.exit(cli.main(sys.argv[1:]))"
    )
    words = [sys.executable, "-c", impatient, "rx", *radio.flags(broken="stream")]
    done = subprocess.run(words, capture_output=True, text=True, check=False)
    assert done.returncode > 0
    assert "cannot be opened" in done.stderr
    assert "a block did not start" in done.stderr


@pytest.mark.parametrize(
    ("words", "device", "cause"),
    [
        (["rx", "--freq", "1G"], {"broken": "usb"}, "no USRP answers"),
        (["rx", "--freq", "1G"], {"model": "B200"}, "need two channels"),
        (
            ["rx", "--freq", "1G", "--sample-rate", "3M"],
            {"model": "X310"},
            "cannot sample at 3000000 Hz",
        ),
        (["rx"], {}, "no default frequency"),
        (["rx", "kept", "--freq", "1G"], {}, "either a recording or a radio"),
        (["rx", "--freq", "1G", "--report", "old.sigmf-data"], {}, "also another output"),
        (["tx", "sent", "--freq", "1G"], {"model": "B200"}, "need two channels"),
        (["tx", "sent", "--freq", "1G", "--lead-in", "400"], {}, "lead-in must be 0 to 0.05"),
        (
            [
                "tx",
                "sent",
                "--freq",
                "1G",
                "--lo-offset",
                "2M",
                "--sample-rate",
                "8M",
                "--symbol-rate",
                "4M",
            ],
            {},
            "keep it within 1.3 MHz",
        ),
        (["tx", "absent", "--freq", "1G"], {}, "absent: No such file"),
        (["tx", "sent", "--output", "old.sigmf-meta", "--repeat", "2"], None, "needs --uhd"),
    ],
)
def test_a_failed_start_names_the_cause_and_keeps_the_outputs(
    radio, sent, tmp_path, words, device, cause
):
    files = [tmp_path / name for name in ("kept", "old.sigmf-meta", "old.sigmf-data")]
    for file in files:
        file.write_text("earlier")
    address = [] if device is None else ["--uhd", radio.args(**device)]
    outputs = ["--output", "kept", "--record", "old.sigmf-meta"] if words[0] == "rx" else []
    assert cause in command(*words, *address, *outputs, status=2).stderr
    assert all(file.read_text() == "earlier" for file in files)
    assert not radio.calls("burst/start")


def test_one_radio_serves_both_blocks_of_a_flowgraph(radio, sent, tmp_path):
    address, top = radio.args(matrix=MIXING, noise=0.01), gr.top_block()
    sink, source = pmod3d.usrp_sink(address, 915e6), pmod3d.usrp_source(address, 915e6)
    packets, file = pmod3d.file_packet_source("sent"), pmod3d.file_packet_sink("got")
    transmitter, receiver = pmod3d.transmitter(), pmod3d.receiver()
    top.connect(packets, transmitter)
    for port in (0, 1):
        top.connect((transmitter, port), (sink, port))
        top.connect((source, port), (receiver, port))
    top.msg_connect(receiver, "pdus", file, "pdus")
    with started(top):
        wait_until(file.complete)
    assert (tmp_path / "got").read_bytes() == sent


@pytest.mark.parametrize("duration", ["0.05", "0.6"])
def test_rx_names_what_is_wrong_with_a_radios_samples(radio, rng, duration):
    clipped = np.clip(rng.standard_normal((50_000, 2, 2)) * [[0.1], [1]], -1, 1)
    clipped.astype(np.float32).tofile(radio.folder / "loop")
    report = report_of("rx", *radio.flags(loop="timed"), "--duration", duration, status=1)
    assert [each[:21] for each in report["problems"] if "clip" in each] == ["channel V is clipping"]
