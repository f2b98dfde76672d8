"""Measures the two-way link for docs/live.md: sudo ./run python -m tools.measure.duplex

Name some of ip, delay, trouble, restart, idle, overload and stream to run only those. The first
needs root, iproute2, ping and iperf3, and keeps to two network namespaces of its own.
"""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
from gnuradio.pmod3d._native import link

from tools.trials.flowgraphs import PMOD3D
from tools.trials.stations import NUMBER, Pair

SYMBOL_RATES = (500e3, 125e3)
GEOSTATIONARY_SECONDS = 0.27
DATAGRAMS = 100_000
DATAGRAMS_AT_ONCE = 40
OVERLOAD_SECONDS = 600
ADDRESSES = {"a": "10.73.0.1", "b": "10.73.0.2"}


@contextlib.contextmanager
def new_pair() -> Iterator[Pair]:
    with tempfile.TemporaryDirectory() as folder, Pair(Path(folder)) as pair:
        yield pair


def output_of(*words: str) -> str:
    return subprocess.run(words, capture_output=True, text=True, check=True).stdout


def one_way_rate(snr_db: float, symbol_rate: float) -> float:
    """In bit/s, of `tx --for-snr` with 8000 bytes per packet."""
    return 8 * 8000 * symbol_rate / link.fastest_modcod(snr_db, 8011).burst_symbols(8011, 0.35)


def relay(source: Path, target: Path, delay_samples: int, gain: Callable[[], float]) -> None:
    """It writes only as many samples as it has read, so that the delay passes in real time."""
    under_way = bytearray(16 * delay_samples)
    with (
        contextlib.suppress(BrokenPipeError),
        open(source, "rb", 0) as sent,
        open(target, "wb") as arriving,
    ):
        while chunk := sent.read(1 << 16):
            under_way += chunk
            size = (len(under_way) - 16 * delay_samples) // 16 * 16
            arriving.write(np.frombuffer(under_way[:size], np.float32) * np.float32(gain()))
            arriving.flush()
            del under_way[:size]


def start_end(
    pair: Pair,
    end: str,
    channel: Sequence[object],
    symbol_rate: float = 500e3,
    delay: float = 0,
    gain: Callable[[], float] | None = None,
    inside: Sequence[str] = (),
) -> None:
    """One station and its path to the other. `inside` a network namespace, it carries IP."""
    rates = ["--symbol-rate", symbol_rate, "--sample-rate", 2 * symbol_rate]
    pair.start_link(end, *["--tun", "pmod0"] * bool(inside), options=rates, prefix=inside)
    source = None
    if delay or gain:
        os.mkfifo(source := pair.folder / f"{end}.relayed")
        samples = round(2 * symbol_rate * delay)
        arguments = (pair.folder / f"{end}.out", source, samples, gain or (lambda: 1))
        threading.Thread(target=relay, args=arguments, daemon=True).start()
    pair.start_channel(end, *channel, *rates, source=source)


def ping_ms(inside: Sequence[str]) -> np.ndarray:
    said = output_of(*inside, "ping", "-c", "100", "-i", "0.153", ADDRESSES["b"])
    return np.array(re.findall(r"time=([0-9.]+)", said), float)


def ip_at(snr_db: float, symbol_rate: float, delay: float = 0) -> None:
    inside = {end: ["ip", "netns", "exec", f"pmod3d-{os.getpid()}-{end}"] for end in "ab"}
    with contextlib.ExitStack() as stack:
        for end, address in ADDRESSES.items():
            output_of("ip", "netns", "add", inside[end][-1])
            stack.callback(output_of, "ip", "netns", "delete", inside[end][-1])
            output_of(*inside[end], "ip", "tuntap", "add", "pmod0", "mode", "tun")
            output_of(*inside[end], "ip", "address", "add", f"{address}/24", "dev", "pmod0")
            output_of(*inside[end], "ip", "link", "set", "pmod0", "up")
        pair = stack.enter_context(new_pair())
        for end in "ab":
            start_end(pair, end, ["--snr", snr_db], symbol_rate, delay, inside=inside[end])
        server = subprocess.Popen([*inside["b"], "iperf3", "-s", "-1"], stdout=subprocess.DEVNULL)
        stack.callback(server.kill)
        output_of(*inside["a"], "ping", "-c", "3", "-w", "30", ADDRESSES["b"])
        alone = ping_ms(inside["a"])
        options = ["-C", "cubic", "-t", "60" if delay else "20", "--json"]
        words = [*inside["a"], "iperf3", "-c", ADDRESSES["b"], *options]
        with subprocess.Popen(words, stdout=subprocess.PIPE) as client:
            time.sleep(2)
            beside = ping_ms(inside["a"])
            rate = json.loads(client.communicate()[0])["end"]["sum_received"]["bits_per_second"]
        repeats = pair.stop_link("a")["frames_repeated"]
    print(f"ip: {snr_db} dB, {symbol_rate / 1e3:g}k symbols/s, {delay} s each way")
    for name, times in (("alone", alone), ("beside TCP", beside)):
        spread = f"{np.percentile(times, 95):.0f} for 95%, {times.max():.0f} at worst"
        print(f"  ping {name}: {times.mean():.0f} ms on average, {spread}, {len(times)} of 100")
    share = rate / one_way_rate(snr_db, symbol_rate)
    print(f"  TCP {rate / 1e6:.2f} Mbit/s, {share:.0%} of --for-snr, {repeats} repeats", flush=True)


def ip() -> None:
    if os.geteuid() != 0 or not all(map(shutil.which, ("ip", "ping", "iperf3"))):
        sys.exit("ip needs root, and: apt-get install iproute2 iputils-ping iperf3")
    for symbol_rate in SYMBOL_RATES:
        ip_at(14, symbol_rate)
    ip_at(14, 500e3, GEOSTATIONARY_SECONDS)


def carried(symbol_rate: float, delay: float) -> float:
    """In bit/s, of datagrams that are offered at 8 bits per symbol."""
    settling, seconds, arrived = 5, 10, 0
    with new_pair() as pair:
        for end in "ab":
            start_end(pair, end, ["--snr", 14], symbol_rate, delay)
        pair.wait_until_linked()
        pair.inbox["b"].setblocking(False)
        started, offered = time.monotonic(), 0
        while (elapsed := time.monotonic() - started) < settling + seconds:
            while offered < elapsed * symbol_rate:
                pair.send("a", bytes(1000))
                offered += 1000
            with contextlib.suppress(BlockingIOError):
                while True:
                    arrived += len(pair.inbox["b"].recv(1 << 16)) * (elapsed > settling)
            time.sleep(0.005)
    return 8 * arrived / seconds


def delay() -> None:
    for symbol_rate in SYMBOL_RATES:
        near, far = (carried(symbol_rate, each) / 1e6 for each in (0, GEOSTATIONARY_SECONDS))
        print(f"delay: {symbol_rate / 1e3:g}k symbols/s carry {near:.2f} Mbit/s", end=", ")
        print(f"and {far:.2f} over a satellite's path: {far / near:.0%}", flush=True)


def datagram(number: int) -> bytes:
    return NUMBER.pack(number) + bytes(number % 100)


def offer_steadily(pair: Pair) -> tuple[int, list[bytes]]:
    """Until enough have crossed. Returns how many were offered, and those that came out."""
    got = []

    def collect() -> None:
        with contextlib.suppress(TimeoutError):
            while True:
                got.append(pair.inbox["b"].recv(1 << 16))

    pair.inbox["b"].settimeout(20)
    collector = threading.Thread(target=collect, daemon=True)
    collector.start()
    offered = 0
    while len(got) < DATAGRAMS and collector.is_alive():
        for _ in range(DATAGRAMS_AT_ONCE):
            pair.send("a", datagram(offered))
            offered += 1
        time.sleep(0.01)
    collector.join()
    return offered, got


def trouble() -> None:
    """A satellite's path with fading, no signal from 5 to 8 s, and 10 dB less from 14 s on."""
    started = float("inf")

    def gain() -> float:
        seconds = time.monotonic() - started
        return 0 if 5 < seconds < 8 else 10**-0.5 if seconds > 14 else 1

    with new_pair() as pair:
        for end in "ab":
            fading = ["--snr", 18, "--rician-k", 7, "--doppler", 2]
            start_end(pair, end, fading, delay=GEOSTATIONARY_SECONDS, gain=gain)
        pair.wait_until_linked()
        started = time.monotonic()
        offered, got = offer_steadily(pair)
        seconds, report = time.monotonic() - started, pair.stop_link("a")
    numbers = sorted({NUMBER.unpack_from(each)[0] for each in got})
    in_order = got == [datagram(number) for number in numbers]
    missing = offered - report["pdus_dropped"] - len(got)
    print(f"trouble: {len(got)} in {seconds:.0f} s, whole, once and in order: {in_order}")
    print(f"  {missing} accepted and missing, {report['pdus_dropped']} dropped at the full queue")
    print(f"  {report['frames_repeated']} repeats", flush=True)


def restart() -> None:
    """From the start of the new processes. The channels end with the link that feeds them."""
    with new_pair() as pair:
        pair.start("--snr", 14)
        waits = []
        for end in "ababa":
            pair.links[end].kill()
            for channel in pair.channels.values():
                channel.wait()
            started = time.monotonic()
            pair.start_link(end)
            for sender in "ab":
                pair.start_channel(sender, "--snr", 14)
            pair.wait_until_linked()
            waits.append(time.monotonic() - started)
        print(f"restart: traffic both ways after {np.round(waits, 2)} s", flush=True)


def cpu_seconds(process: subprocess.Popen[bytes]) -> float:
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def megabytes(process: subprocess.Popen[bytes]) -> int:
    pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
    return round(pages * os.sysconf("SC_PAGE_SIZE") / 1e6)


def idle() -> None:
    seconds = 10
    with new_pair() as pair:
        pair.start("--snr", 14)
        before = np.array([cpu_seconds(each) for each in pair.links.values()])
        time.sleep(seconds)
        shares = ([cpu_seconds(each) for each in pair.links.values()] - before) / seconds
        print(f"idle: {shares.round(2)} of a core", flush=True)


def overload() -> None:
    """About three times what the link carries, both ways."""
    with new_pair() as pair:
        pair.start("--snr", 14)
        for _ in range(5):
            until = time.monotonic() + OVERLOAD_SECONDS / 5
            while time.monotonic() < until:
                for end in "ab" * 10:
                    pair.send(end, bytes(1000))
                time.sleep(0.01)
            print(f"overload: {[megabytes(each) for each in pair.links.values()]} MB", flush=True)
        report = pair.stop_link("a")
        print(f"  {report['pdus_accepted']} accepted, {report['pdus_dropped']} dropped", flush=True)


def stream() -> None:
    """From a write to `tx --stream` until `rx --stream` has given all of it, behind a channel."""
    command = subprocess.list2cmdline(PMOD3D)
    pipeline = (
        f"{command} tx - --stream --output - | {command} channel - --output - --snr 14 --cfo 5k "
        "--seed 0 "
        f"| {command} rx - --stream --output -"
    )
    rng, waits = np.random.default_rng(0), []
    with subprocess.Popen(
        pipeline, shell=True, stdin=subprocess.PIPE, stdout=subprocess.PIPE
    ) as run:
        for size in [1, *rng.integers(1, 5000, 100)]:
            data, started = rng.bytes(size), time.monotonic()
            run.stdin.write(data)
            run.stdin.flush()
            assert run.stdout.read(size) == data
            waits.append(1e3 * (time.monotonic() - started))
            time.sleep(0.05)
        run.stdin.close()
    print(
        f"stream: {np.median(waits[1:]):.0f} ms, and {max(waits[1:]):.0f} ms at worst", flush=True
    )


def main() -> None:
    for part in (ip, delay, trouble, restart, idle, overload, stream):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()


if __name__ == "__main__":
    main()
