"""Measures frame version 2 for docs/performance.md: ./run python -m tools.measure.version2

Name some of efficiency, roll_offs, impairments, floors, adaptation and fading to run only those.
"""

import sys
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import Any

import numpy as np
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d._native import link
from gnuradio.pmod3d.analysis.shaping import shaped_papr_db

from tools.tables.thresholds import arrives
from tools.trials import air, spectra
from tools.trials import link_trials as trials

FRAMES = 1000
FORMATS = [("4x4", "1/2"), ("16x4", "2/3"), ("64x4", "9/10")]
IMPAIRED = [(*names, 1000, ("dense", "sparse")) for names in FORMATS]
IMPAIRED += [(*names, 8000, ("dense",)) for names in FORMATS]
# The lowest, a middle and the highest rate, at an Es/N0 where the loss has long been falling.
FLOOR_POINTS = [("16x4", "1/4", 2.8), ("16x4", "2/3", 9.7), ("64x4", "9/10", 17.3)]
FLOOR_FRAMES = 30_000


def print_all(measure: Callable[[Any], str], cases: Iterable[object]) -> None:
    with ThreadPoolExecutor(link.usable_cores()) as pool:
        for job in as_completed(pool.submit(measure, case) for case in cases):
            print(job.result(), flush=True)


def efficiency() -> None:
    def measure(snr_db: float) -> str:
        rng = np.random.default_rng(1)
        packets, x = trials.sent_for_snr(rng, snr_db)
        net_bits = 8 * 8000 * len(packets) / (x.shape[1] / 2)
        lost = trials.loss_of_recording(rng, packets, x, snr_db, FRAMES // len(packets))
        chosen = link.fastest_modcod(snr_db, len(packets[0]))
        bits = pmod3d.constellation(chosen.mode()).bits_per_symbol()
        overhead = 1 - net_bits / (bits * link.code_rate(chosen.code_rate()).value)
        return (
            f"{snr_db} dB: {chosen.mode()} {chosen.code_rate()}, {net_bits:.3f} net bit/symbol, "
            f"{overhead:.2%} overhead, {lost:.1%} lost"
        )

    print_all(measure, (4.0, 7.0, 9.6, 12.0, 13.2))


def roll_offs() -> None:
    def needed_db(roll_off: float, mode: str, rate: str, size: int) -> float:
        """Where half are lost, by a staircase. The loss falls equally steeply at every roll-off."""
        rng = np.random.default_rng(1)
        format = {"mode": mode, "code_rate": rate, "packing": "coded", "size": size}
        tried = [link.least_threshold_db(link.format(mode, "coded", rate), size) - 0.3]
        for _ in range(40):
            lost = trials.packet_loss(
                rng, trials.with_mild_offsets, tried[-1], 10, roll_off=roll_off, **format
            )
            tried.append(tried[-1] + 0.1 * (lost - 0.5))
        return float(np.mean(tried[10:]))

    def measure(roll_off: float) -> str:
        rng = np.random.default_rng(1)
        x = air.transmit([rng.bytes(1000) for _ in range(200)], sps=4, roll_off=roll_off)
        needs = [needed_db(roll_off, *names, size) for size in (1000, 8000) for names in FORMATS]
        return (
            f"{roll_off}: 99% within {spectra.occupied_bandwidth(x, 4):.2f} symbol rates, "
            f"{spectra.beyond_db(x, 4, 1.1 * (1 + roll_off)):.1f} dB beyond, peak to average "
            f"{max(shaped_papr_db(pmod3d.constellation(4, 8), roll_off)):.1f} dB, "
            f"peak {np.abs(x.view(np.float32)).max():.2f}, needs {np.round(needs, 2)} dB"
        )

    print_all(measure, (0.35, 0.25, 0.2, 0.15, 0.1, 0.05))


def impairments() -> None:
    def measure(case: tuple[str, str, int, tuple[str, ...]]) -> str:
        rng = np.random.default_rng(1)
        mode, rate, size, patterns = case
        format = {"mode": mode, "code_rate": rate, "packing": "coded", "size": size}
        c = pmod3d.constellation(mode, "coded")
        start = pmod3d.analysis.gmi_threshold(c, rate, pmod3d.channel_matrix(9, 6)) + 0.5
        alone = trials.needed_snr(rng, trials.with_xpd_and_pdl, start, FRAMES, **format)
        text = f"{mode} {rate}, {size} bytes: 1% is lost at {alone:.1f} dB with XPD and PDL alone"
        for pilots in patterns:
            format["pilots"] = pilots
            needed = trials.needed_snr(rng, air.with_everything, alone + 0.5, FRAMES, **format)
            text += f", at {needed:.1f} with everything on {pilots} pilots"
        return text

    print_all(measure, IMPAIRED)


def floors() -> None:
    def measure(point: tuple[str, str, float]) -> str:
        rng = np.random.default_rng(1)
        mode, rate, snr_db = point
        format = link.format(mode, "coded", rate)
        # Through the product's own channel, as the tests' would take ten times as long.
        lost = sum(not arrives(format, 1000, snr_db, rng) for _ in range(FLOOR_FRAMES))
        return f"{mode} {rate} at {snr_db} dB: {lost} of {FLOOR_FRAMES} lost"

    print_all(measure, FLOOR_POINTS)


def adaptation() -> None:
    def delivered(frames: list[dict[str, Any]]) -> float:
        return float(np.mean([frame["crc_ok"] for frame in frames]))

    def measure(demodulator: str) -> str:
        rng = np.random.default_rng(1)
        starts = [("2x4", "1/2", "paper"), ("4x4", "1/2", "coded")]
        shares = []
        for _ in range(60):
            channel = trials.with_weak_channel(rng, rng.uniform(4, 25), rng.uniform(0, 30))
            fixed = trials.closed_loop(rng, channel, 10, *starts[0], demodulator, delay=10)
            if delivered(fixed) >= 0.9:
                loops = (trials.closed_loop(rng, channel, 30, *s, demodulator) for s in starts)
                shares.append([delivered(frames) for frames in loops])
        return (
            f"{demodulator}, on {len(shares)} channels where 2x4 1/2 works: paper and coded loops "
            f"deliver {np.mean(shares, 0).round(3)} on average, {np.min(shares, 0)} at worst"
        )

    print_all(measure, ("joint", "cascade"))


def _through_fading(is_adaptive: bool, **fading: float) -> str:
    """In real time, so that the advice is as late as the buffers make it."""
    seconds, sample_rate = 8, 1_000_000
    top, transmitter, receiver = gr.top_block(), pmod3d.transmitter(), pmod3d.receiver()
    channel = pmod3d.radio_channel(snr_db=16, seed=1, **fading)
    data = blocks.vector_source_b(list(np.random.default_rng(0).bytes(1000)), True)
    top.connect(data, blocks.stream_to_tagged_stream(1, 1, 1000, "packet_len"), transmitter)
    for port in (0, 1):
        throttle = blocks.throttle(gr.sizeof_gr_complex, sample_rate)
        head = blocks.head(gr.sizeof_gr_complex, seconds * sample_rate)
        top.connect((transmitter, port), throttle, head, (channel, port), (receiver, port))
    if is_adaptive:
        top.msg_connect(receiver, "mode", transmitter, "mode")
    top.run()
    counts = receiver.counts()
    lost = 1 - counts["frames_ok"] / sum(counts.values())
    return f"{lost:.1%} lost, {counts['frames_ok'] * 8000 / seconds / 1e6:.2f} Mbit/s"


def fading() -> None:
    for settings in ({"rician_k_db": 10, "doppler_hz": 5}, {"rician_k_db": 5, "doppler_hz": 2}):
        adaptive, fixed = (_through_fading(each, **settings) for each in (True, False))
        print(f"{settings}: adaptive {adaptive}; fixed {fixed}", flush=True)


for part in (efficiency, roll_offs, impairments, floors, adaptation, fading):
    if part.__name__ in sys.argv or len(sys.argv) == 1:
        part()
