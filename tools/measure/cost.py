"""Measures memory and latency for docs/performance.md: ./run python -m tools.measure.cost

Name some of radio, pipes and latency to run only those. Keep the machine idle.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d.benchmark import signals

from tools.software_usrp import plugin as device_plugin
from tools.trials import air
from tools.trials.flowgraphs import post, started
from tools.trials.messages import pdu
from tools.trials.reference import complex_normal

RADIO_SECONDS = 10
TIMED_PACKETS = 20


def _peak_memory(command: subprocess.Popen[bytes]) -> str:
    """While it still runs. What wait4 reports would include this script's own memory."""
    lines = Path(f"/proc/{command.pid}/status").read_text().splitlines()
    kibibytes = next(int(line.split()[1]) for line in lines if line.startswith("VmHWM"))
    return f"{kibibytes * 1024 / 1e6:.0f} MB"


def _from_the_radio(samples: np.ndarray) -> str:
    with tempfile.TemporaryDirectory() as folder:
        samples.tofile(Path(folder, "loop"))
        address = f"type=pmod3d_test,folder={folder},loop=timed"
        words = ["pmod3d", "rx", "--uhd", address, "--freq", "2.45G"]
        words += ["--sample-rate", "30.72M", "--symbol-rate", "15.36M"]
        with subprocess.Popen(words, stderr=subprocess.DEVNULL) as command:
            time.sleep(RADIO_SECONDS)
            peak = _peak_memory(command)
            command.terminate()
    return peak


def radio() -> None:
    """At a B210's highest rate, on the software device."""
    os.environ["UHD_MODULE_PATH"] = str(device_plugin.build().parent)
    cases = {
        "good frames": signals.default_frames(14),
        "weak frames": signals.default_frames(signals.WEAK_DEFAULT_DB),
        "good frames of version 2": signals.efficient_frames(9.6, 11),
        "weak frames of version 2": signals.efficient_frames(9.6, 9.2),
        "DC and leakage": signals.foreign_signals()["DC and leakage"],
    }
    for name, channels in cases.items():
        print(f"rx --uhd on {name}: {_from_the_radio(np.stack(channels, axis=1))}", flush=True)


def _through_a_pipe(chunk: bytes, total: int) -> str:
    words = ["pmod3d", "rx", "-", "--sample-rate", "4M", "--output", os.devnull]
    began = time.monotonic()
    with subprocess.Popen(words, stdin=subprocess.PIPE, stderr=subprocess.DEVNULL) as command:
        assert command.stdin is not None
        for _ in range(total // len(chunk)):
            command.stdin.write(chunk)
        peak = _peak_memory(command)
    return f"{time.monotonic() - began:.1f} s and {peak}"


def pipes() -> None:
    """Nothing ever decodes, so the searches never end."""
    rng = np.random.default_rng(0)
    count = 625_000
    weak = air.transmit([rng.bytes(1000) for _ in range(40)], sps=8)[:, :count]
    noise = complex_normal(rng, 2, count)
    cases = {
        "noise": noise,
        "a foreign signal and DC": np.repeat(np.sign(noise[:, ::8].real), 8, 1) + noise + 9,
        "frames too weak to decode": air.Air(5, cfo=2)(weak, rng, sps=8),
    }
    for name, y in cases.items():
        chunk = y.T.astype(np.complex64).tobytes()
        small, large = (_through_a_pipe(chunk, total) for total in (10**8, 10**9))
        print(f"{name}: 100 MB in {small}, 1 GB in {large}", flush=True)


def _crossing_seconds(symbol_rate: float) -> list[float]:
    rates = {"symbol_rate": symbol_rate, "sample_rate": 2 * symbol_rate}
    top, reader = gr.top_block(), blocks.message_debug()
    tx, rx = pmod3d.transmitter(continuous=True, **rates), pmod3d.receiver(**rates)
    channel = pmod3d.radio_channel(snr_db=30, seed=0, **rates)
    for port in (0, 1):
        throttle = blocks.throttle(gr.sizeof_gr_complex, rates["sample_rate"])
        top.connect((tx, port), (channel, port), throttle, (rx, port))
    top.msg_connect(rx, "pdus", reader, "store")
    crossings = []
    with started(top):
        for arrived in range(TIMED_PACKETS):
            time.sleep(0.2)
            began = time.monotonic()
            post(tx, "pdus", pdu(bytes(20)))
            while reader.num_messages() == arrived:
                if time.monotonic() > began + 10:
                    raise TimeoutError("a packet was lost")
                time.sleep(0.0005)
            crossings.append(time.monotonic() - began)
    return crossings


def latency() -> None:
    for symbol_rate in (500e3, 50e3):
        crossings = 1000 * np.array(_crossing_seconds(symbol_rate))
        print(
            f"20 bytes at {symbol_rate:g} symbols per second: "
            f"{np.median(crossings):.0f} ms, and {crossings.max():.0f} at worst",
            flush=True,
        )


for part in (radio, pipes, latency):
    if part.__name__ in sys.argv or len(sys.argv) == 1:
        part()
