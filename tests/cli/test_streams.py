"""`tx --stream` and `rx --stream`, and recordings that come through pipes."""

import contextlib
import json
import os
import signal
import subprocess
import threading

import numpy as np
import pytest
from gnuradio.pmod3d.io.pipes import PipeReader
from gnuradio.pmod3d.transfer.stream import StreamPackets, StreamWriter
from hypothesis import given
from hypothesis import strategies as st

from tools.trials.flowgraphs import PMOD3D, command


@pytest.fixture
def start():
    with contextlib.ExitStack() as stack:

        def start(*words, stdin=subprocess.PIPE):
            pipes = {"stdin": stdin, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
            process = stack.enter_context(subprocess.Popen([*PMOD3D, *map(str, words)], **pipes))
            stack.callback(process.kill)
            return process

        yield start


def test_a_live_source_without_the_flag_is_told_of_it_and_still_sent(start):
    tx = start("tx", "-", "--output", "-")
    assert b"needs tx --stream" in tx.stderr.readline()
    assert b"5 bytes" in tx.communicate(b"hello")[1]


def assert_passes_on_at_once(tx, rx, rng):
    """Each piece must come out while the input stays open, and before any more is written."""
    for size in (1, 1000, 2000, 7, 30_000):
        data = rng.bytes(size)
        tx.stdin.write(data)
        tx.stdin.flush()
        assert rx.stdout.read(size) == data


@pytest.mark.parametrize(
    "options", [[], ["--for-snr", 13, "--roll-off", 0.05, "--sample-rate", "3M"]]
)
def test_bytes_come_out_as_they_go_in(start, rng, options):
    tx = start("tx", "-", "--stream", "--output", "-", *options)
    air = start(
        "channel", "--seed=0", "-", "--output", "-", "--snr", 14, *options[2:], stdin=tx.stdout
    )
    rx = start("rx", "-", "--stream", "--output", "-", *options[2:], stdin=air.stdout)
    assert_passes_on_at_once(tx, rx, rng)
    tx.send_signal(signal.SIGINT)
    assert (tx.wait(), rx.wait()) == (0, 0)
    assert b"stream  33008 bytes, no gap" in rx.stderr.read()


def test_so_they_do_through_the_software_usrp(start, radio, rng):
    rx = start("rx", "--stream", "--output", "-", *radio.flags(noise=0.03))
    tx = start("tx", "-", "--stream", *radio.flags())
    assert_passes_on_at_once(tx, rx, rng)
    tx.stdin.close()
    assert (tx.wait(), rx.wait()) == (0, 0)


def test_losses_are_left_out_and_counted(sent):
    x = np.frombuffer(
        command("tx", "sent", "--stream", "--output", "-").stdout, np.complex64
    ).copy()
    x[32_000:39_000] = 0
    done = command(
        "rx", "-", "--stream", "--output", "got", "--report", "-", input=x.tobytes(), status=1
    )
    report = json.loads(done.stdout)
    assert (report["missing"], report["bytes_total"]) == ([[3000, 4000]], 20_000)
    assert "19000 bytes, 1000 lost in 1 gaps" in done.stderr
    with open("got", "rb") as file:
        assert file.read() == sent[:3000] + sent[4000:]


def test_rx_says_when_the_flag_does_not_fit(sent):
    for flags, other, advice in [
        (["--stream"], [], "rx --stream"),
        ([], ["--stream"], "leave out"),
    ]:
        x = command("tx", "sent", *flags, "--output", "-").stdout
        assert advice in command("rx", "-", *other, "--output", "got", input=x, status=1).stderr
        assert not os.path.exists("got")


class Bursts(PipeReader):
    """A pipe that is idle between these pieces."""

    def __init__(self, chunks):
        self._chunks, self._waiting, self.has_ended = chunks, bytearray(), False

    def gather(self, size, seconds=None):
        if not self._waiting and self._chunks:
            self._waiting += self._chunks.pop(0)
        self.has_ended = not self._chunks
        return len(self._waiting)


@given(st.lists(st.integers(1, 40 * 188), max_size=8), st.integers(1, 7), st.randoms())
def test_a_transport_stream_stays_aligned_across_any_loss(tmp_path_factory, cuts, cells, random):
    stream = bytes(range(1, 189)) * 40
    edges = [0, *sorted(set(cuts)), len(stream)]
    chunks = [stream[a:b] for a, b in zip(edges, edges[1:], strict=False) if a < b]
    packets, path = (
        StreamPackets(Bursts(chunks), 188 * cells),
        tmp_path_factory.mktemp("ts") / "got",
    )
    writer = StreamWriter(str(path))
    writer.add(*(packet for packet in packets if packet and random.random() < 0.7))
    writer.add(*packets.ending())
    writer.close()
    got, report = path.read_bytes(), writer.report()
    assert len(got) % 188 == 0 and all(byte in (0, at % 188 + 1) for at, byte in enumerate(got))
    assert len(got) - got.count(0) == report["bytes_received"] == len(stream) - report["bytes_lost"]


@pytest.mark.parametrize("block", [512, 1 << 18])
@pytest.mark.parametrize("order", ["hv", "vh"])
def test_two_named_pipes_are_read_however_one_program_fills_them(sent, block, order):
    x = np.frombuffer(command("tx", "sent", "--output", "-").stdout, np.complex64).reshape(-1, 2)
    for name in "hv":
        os.mkfifo(name)

    def capture():
        with open(order[0], "wb", 0) as first, open(order[1], "wb", 0) as second:
            for at in range(0, len(x), block):
                for file in (first, second):
                    file.write(x[at : at + block, "hv".index(file.name)].tobytes())

    threading.Thread(target=capture, daemon=True).start()
    assert command("rx", "h", "v", "--output", "-").stdout == sent


def stream_of(byte, count, ends=True):
    packets = StreamPackets(Bursts([bytes([byte]) * 100 * count]), 100)
    return [packet for packet in packets if packet] + (list(packets.ending()) if ends else [])


def written(tmp_path, packets, seconds):
    writer = StreamWriter(str(tmp_path / "got"))
    for packet, time in zip(packets, seconds, strict=False):
        writer.add(packet, seconds=[time])
    writer.close()
    return (tmp_path / "got").read_bytes(), writer


@given(st.randoms())
def test_of_two_senders_it_keeps_to_the_first_and_says_so(tmp_path_factory, random):
    first, second = stream_of(1, 30), stream_of(2, 30, ends=False)
    mixed = first.copy()
    for packet, place in zip(
        second[::-1], sorted(random.choices(range(1, 30), k=30))[::-1], strict=True
    ):
        mixed.insert(place, packet)
    got, writer = written(tmp_path_factory.mktemp("two"), mixed, np.arange(99) / 100)
    assert got == bytes([1]) * 3000 and writer.report()["bytes_lost"] == 0
    [problem] = writer.problems()
    assert "1 other sender" in problem and "30 packets" in problem


@pytest.mark.parametrize("ends", [True, False])
@pytest.mark.parametrize("gap", [0.01, 1])
def test_a_sender_that_starts_again_loses_nothing(tmp_path, ends, gap):
    got, writer = written(tmp_path, stream_of(1, 5, ends) + stream_of(2, 9), gap * np.arange(99))
    assert got == bytes([1]) * 500 + bytes([2]) * 900
    assert ["started again" in problem for problem in writer.problems()] == [True] * (not ends)
