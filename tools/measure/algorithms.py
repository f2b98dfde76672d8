"""Measures codes, packings and traces: ./run python -m tools.measure.algorithms [PART]"""

import math
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import cache, partial
from typing import Any

import numpy as np
from gnuradio import pmod3d
from gnuradio.pmod3d import analysis, kernels
from scipy.stats import binomtest

TARGET_LOSS = 0.1
STEP_DB = 0.05
PACKETS = 600
FADINGS = [
    "--snr 11 --rician-k 7 --scatter-xpd 6 --doppler 10",
    "--snr 14 --rician-k -20 --doppler 5 --pdl 3",
    "--snr 11 --rician-k 10 --scatter-xpd 10 --doppler 10 --blocked-share 0.2 --blocked-time 0.1",
    "--snr 12 --rician-k 3 --scatter-xpd 6 --doppler 30",
]


def threshold_db(loss_at: Callable[[float], float], start_db: float) -> float:
    """Where the packet loss falls through the target, between two steps and on a log scale."""
    snr_db, step = start_db, 8 * STEP_DB
    while step >= STEP_DB:
        while loss_at(snr_db + step) > TARGET_LOSS:
            snr_db += step
        step /= 2
    high, low = loss_at(snr_db), loss_at(snr_db + STEP_DB)
    return snr_db + STEP_DB * math.log(high / TARGET_LOSS) / math.log(high / max(low, 1e-3))


def loss_by_hand(c: Any, rate: str, rounds: int, iterations: int | None, snr_db: float) -> float:
    """Of messages as long as those of `ber`, with so many rounds of demapping and decoding."""
    rng, code = np.random.default_rng(0), pmod3d.ldpc(8032, rate)
    messages = rng.integers(2, size=(PACKETS, code.message_bits()), dtype=np.uint8)
    coded = code.encode(messages)
    sent = kernels.modulate(c, *kernels.split_bits(c, coded.ravel(), packed=False))
    y, prior = kernels.apply_channel(*sent, snr_db, seed=1), None
    for later in reversed(range(rounds)):
        llrs = kernels.soft_demodulate(c, *y, snr_db, exact=True, prior=prior).reshape(coded.shape)
        if later:
            prior = code.decode(llrs, iterations, soft=True)[1].reshape(-1, c.bits_per_symbol())
    return float((code.decode(llrs) != messages).any(1).mean())


def loss_of_ber(c: Any, rate: str, snr_db: float) -> float:
    settings = {"min_errors": 10**6, "max_bits": 8000 * PACKETS}
    (row,) = pmod3d.ber(c.mode(), snr_db, packing=c.packing(), code_rate=rate, **settings)
    return row["packet_loss"]


def coded_links() -> None:
    print(f"Es/N0 in dB for a packet loss of {TARGET_LOSS:.0%}")
    for mode, packing, rate in [
        ("4x4", "paper", "1/2"),
        ("4x8", "paper", "1/2"),
        ("16x4", "coded", "2/3"),
    ]:
        c = pmod3d.constellation(mode, packing)
        start_db = analysis.gmi_threshold(c, rate) - 1.5
        losses = {
            "ber": partial(loss_of_ber, c, rate),
            "by hand": partial(loss_by_hand, c, rate, 1, None),
            "4 rounds": partial(loss_by_hand, c, rate, 4, 15),
            "12 rounds": partial(loss_by_hand, c, rate, 12, 15),
        }
        found = (
            f"{name} {threshold_db(cache(loss), start_db):.2f}" for name, loss in losses.items()
        )
        print(f"{mode} {packing}, rate {rate}:", ", ".join(found), flush=True)


def compare(mode: str, goal: str, needed_db: Callable[[Any], float], **settings: Any) -> None:
    start = time.monotonic()
    # The shipped tables come from the seed 0, so another one is the fairer trial.
    own = pmod3d.optimize(mode, goal, seed=1, **settings)
    seconds = time.monotonic() - start
    shipped = pmod3d.constellation(mode, "coded" if goal == "gmi" else "optimized")
    gain_db = needed_db(shipped) - needed_db(own)
    print(
        f"{mode}, {goal}{', PDL' * bool(settings)}: {gain_db:+.3f} dB in {seconds:.0f} s",
        flush=True,
    )


def packings() -> None:
    print("What optimize gains over the shipped packing")
    channel = pmod3d.channel_matrix(pdl_db=8)
    needed_db = partial(analysis.gmi_threshold, code_rate="2/3", channel=channel)
    compare("16x4", "gmi", needed_db, channel=channel)
    for mode in ("4x4", "8x4", "16x4"):
        compare(mode, "gmi", partial(analysis.gmi_threshold, code_rate="2/3"))
    for states, phases in analysis.schemes.MODES:
        if states * phases <= 64:
            compare(f"{states}x{phases}", "ber", analysis.required_snr)


def measured(folder: str, channel: str) -> Any:
    """The joint receiver's row for the folder's pattern through this channel."""
    for words in (
        f"channel {folder}/sent.sigmf-meta {channel} --output {folder}/got.sigmf-meta",
        f"measure {folder}/got.sigmf-meta --output {folder}/results",
    ):
        subprocess.run(["pmod3d", *words.split()], check=True, capture_output=True)
    return pmod3d.read_results(f"{folder}/results")[0]


def traces() -> None:
    print("Packet loss: recorded, with its 95% interval; replayed; and in a sweep with the trace")
    pattern = (
        "pmod3d pattern --mode 4x4 --code-rate 1/2 --packet-size 250 --pilots dense --frames 2000"
    )
    for seed, fading in enumerate(FADINGS):
        with tempfile.TemporaryDirectory() as folder:
            words = [*pattern.split(), "--output", f"{folder}/sent.sigmf-meta"]
            subprocess.run(words, check=True, capture_output=True)
            first = measured(folder, f"{fading} --cfo 3k --mixing random --gain -20 --seed {seed}")
            trace = shutil.copy(f"{folder}/results/frames.csv", folder)
            again = measured(folder, f"--snr {first['snr_db']} --trace {trace} --seed 99")
            settings = {
                "code_rate": "1/2",
                "packet_size": 250,
                "pilots": "dense",
                "min_errors": 2000,
            }
            (swept,) = pmod3d.ber("4x4", first["snr_db"], trace=trace, max_bits=4e7, **settings)
        low, high = binomtest(first["group_errors"], first["groups"]).proportion_ci()
        losses = (f"{row['packet_loss']:.4f}" for row in (again, swept))
        print(
            f"{fading}: {first['packet_loss']:.4f} ({low:.4f} to {high:.4f});",
            "; ".join(losses),
            flush=True,
        )


PARTS = {"links": coded_links, "packings": packings, "traces": traces}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        PARTS[name]()
