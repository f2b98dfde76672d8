"""Measures the two-way link for docs/live.md: sudo ./run python scripts/measure_duplex.py

Name some of ip, trouble, restart, idle, overload and stream to run only those. The first needs
root, iproute2, ping and iperf3, and keeps to two network namespaces of its own.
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
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from gnuradio.pmod3d._native import link

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from support.flowgraphs import PMOD3D
from support.stations import NUMBER, Pair

SYMBOL_RATE = 500e3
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


def one_way_rate(snr_db: float) -> float:
    """In bit/s, of `tx --for-snr` with 8000 bytes a packet."""
    return 8 * 8000 * SYMBOL_RATE / link.fastest_format(snr_db, 8011).burst_symbols(8011, 0.35)


def ip_at(snr_db: float) -> None:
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
            pair.start_link(end, "--tun", "pmod0", prefix=inside[end])
            pair.start_channel(end, "--snr", snr_db)
        output_of(*inside["a"], "ping", "-c", "3", "-w", "30", ADDRESSES["b"])
        pings = output_of(*inside["a"], "ping", "-c", "100", "-i", "0.107", ADDRESSES["b"])
        server = subprocess.Popen([*inside["b"], "iperf3", "-s", "-1"], stdout=subprocess.DEVNULL)
        stack.callback(server.kill)
        time.sleep(0.5)
        result = output_of(*inside["a"], "iperf3", "-c", ADDRESSES["b"], "-t", "20", "--json")
        rate = json.loads(result)["end"]["sum_received"]["bits_per_second"]
        print(
            f"{snr_db} dB: {re.search(r'[0-9.]+% packet loss', pings)[0]}, {pings.splitlines()[-1]}"
        )
        print(f"  TCP {rate / 1e6:.2f} Mbit/s, {rate / one_way_rate(snr_db):.0%} of --for-snr")
        print(f"  {pair.log('a').splitlines()[-3]}", flush=True)


def ip() -> None:
    if os.geteuid() != 0 or not all(map(shutil.which, ("ip", "ping", "iperf3"))):
        sys.exit("ip needs root, and: apt-get install iproute2 iputils-ping iperf3")
    for snr_db in (8, 14):
        ip_at(snr_db)


def attenuate(source: Path, target: Path, gain: Callable[[], float]) -> None:
    with (
        contextlib.suppress(BrokenPipeError),
        open(source, "rb") as clean,
        open(target, "wb") as weakened,
    ):
        while piece := clean.read(1 << 15):
            weakened.write(np.frombuffer(piece, np.float32) * np.float32(gain()))
            weakened.flush()


def datagram(number: int) -> bytes:
    return NUMBER.pack(number) + bytes(number % 100)


def offer_steadily(pair: Pair) -> tuple[int, list[bytes]]:
    """Until enough have crossed. Returns how many were offered, and those that came out."""
    got = []

    def collect() -> None:
        with contextlib.suppress(TimeoutError):
            while True:
                got.append(pair.inbox["b"].recv(1 << 16))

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
    """Fading throughout, no signal from 5 to 8 s, and 10 dB less from 14 s on, both ways."""
    started = float("inf")

    def gain() -> float:
        seconds = time.monotonic() - started
        return 0 if 5 < seconds < 8 else 10**-0.5 if seconds > 14 else 1

    with new_pair() as pair:
        for end in "ab":
            weak = pair.folder / f"{end}.weak"
            os.mkfifo(weak)
            arguments = (pair.folder / f"{end}.out", weak, gain)
            threading.Thread(target=attenuate, args=arguments, daemon=True).start()
            pair.start_link(end)
            pair.start_channel(end, "--snr", 18, "--rician-k", 7, "--doppler", 2, source=weak)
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


for part in (ip, trouble, restart, idle, overload, stream):
    if part.__name__ in sys.argv or len(sys.argv) == 1:
        part()
