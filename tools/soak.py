"""Runs the link's blocks for a long time, and starts and stops them many times."""

import hashlib
import os
import resource
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr, pmod3d
from gnuradio.pmod3d._native import link
from gnuradio.pmod3d.blocks.streams import DUAL, IteratorSource, connect_dual, widen_buffers
from gnuradio.pmod3d.flowgraphs.running import run_flowgraph

MODES = ["2x2", "2x4", "4x4", "4x8", "8x8", "16x8", "32x4"]
FORMATS = [
    link.format(mode, packing, rate)
    for mode in MODES
    for packing in ("paper", "optimized")
    for rate in ("1/2", "2/3", "3/4", "5/6", "none")
] + [
    link.format(mode, packing, rate, pilots)
    for mode in ("4x4", "16x4", "64x4")
    for packing in ("paper", "coded")
    for rate in ("1/4", "53/120", "2/3", "4/5", "9/10")
    for pilots in ("dense", "sparse")
]


def megabytes() -> float:
    with open("/proc/self/statm") as file:
        return int(file.read().split()[1]) * resource.getpagesize() / 1e6


def packet_for(number: int) -> bytes:
    head = number.to_bytes(4, "big")
    return head + hashlib.shake_128(head).digest(number * 7919 % 200)


class Checker(gr.basic_block):
    def __init__(self, frames: int) -> None:
        super().__init__("checker", None, None)
        self.arrived = np.full(frames, False)
        self.wrong = 0
        self.message_port_register_in(pmt.intern("pdus"))
        self.set_msg_handler(pmt.intern("pdus"), self.check)

    def check(self, pdu: object) -> None:
        packet = bytes(pmt.u8vector_elements(pmt.cdr(pdu)))
        number = int.from_bytes(packet[:4], "big")
        if number < len(self.arrived) and packet == packet_for(number):
            self.arrived[number] = True
        else:
            self.wrong += 1


def soak(frames: int) -> bool:
    rng, modulator = np.random.default_rng(0), link.modulator()
    damaged, memory = np.full(frames, False), []

    def bursts() -> Iterator[Any]:
        for number in range(frames):
            if number % max(frames // 10, 1) == 0:
                memory.append(round(megabytes()))
            burst = modulator.modulate(FORMATS[rng.integers(len(FORMATS))], packet_for(number))
            if rng.random() < 0.02:
                damaged[number], first = True, rng.integers(len(burst[0]))
                burst[rng.integers(2)][first : first + rng.integers(1, 2000)] = np.nan
            yield burst
            if rng.random() < 0.2:
                yield np.full((2, rng.integers(1, 3000)), rng.choice([0, np.nan]), np.complex64)

    top, source, checker = gr.top_block(), IteratorSource("bursts", DUAL, bursts), Checker(frames)
    channel = pmod3d.radio_channel(snr_db=30, seed=0, cfo_hz=15e3, clock_ppm=60, rotation_rate=1e-4)
    receiver = pmod3d.receiver()
    widen_buffers(source, channel)
    connect_dual(top, source, channel, receiver)
    top.msg_connect(receiver, "pdus", checker, "pdus")
    run_flowgraph(top, source)
    lost = np.count_nonzero(~checker.arrived & ~damaged)
    print(f"{frames} frames, {damaged.sum()} damaged: {checker.wrong} wrong, {lost} others lost")
    print(f"memory in MB, at each tenth: {memory}")
    return checker.wrong == lost == 0 and memory[-1] <= memory[2] + 5


def restart(times: int) -> bool:
    top, transmitter, receiver = gr.top_block(), pmod3d.transmitter(), pmod3d.receiver()
    source = pmod3d.file_packet_source(__file__, 100, repeat=True)
    top.connect(source, transmitter)
    connect_dual(top, transmitter, pmod3d.radio_channel(snr_db=20, seed=0, clock_ppm=50), receiver)
    usage = []
    for _ in range(times):
        before = receiver.counts()["frames_ok"]
        top.start()
        while receiver.counts()["frames_ok"] == before:
            os.sched_yield()
        top.stop()
        top.wait()
        usage.append((round(megabytes()), len(os.listdir("/proc/self/fd"))))
    early, late = usage[times // 10], usage[-1]
    print(f"{times} starts, each with a frame received: (MB, open files) from {early} to {late}")
    return late[0] <= early[0] + 5 and late[1] == early[1]


def soak_symbols(runs: int) -> bool:
    """A sender that restarts, heard late and with frames blanked in each run, and its meter."""
    c, length, frames = pmod3d.constellation(4, 8), 4096, 1500
    rng, modulator = np.random.default_rng(0), link.modulator()
    data = rng.integers(256, size=length * 5 // 8 * 7, dtype=np.uint8)
    symbols = np.array(pmod3d.kernels.modulate(c, *pmod3d.kernels.split_bits(c, data)))
    wanted, memory = dict.fromkeys(["symbols", "missed_symbols", "skipped_symbols"], 0), []

    def bursts() -> Iterator[Any]:
        for _ in range(runs):
            memory.append(round(megabytes()))
            first = rng.integers(20)
            wanted["skipped_symbols"] += first * length
            for number in range(first, frames):
                sent = np.split(symbols, 7, axis=1)[number % 7]
                burst = np.array(link.frame_symbols(modulator, *sent, 65536, index=number * length))
                is_blanked = first < number < frames - 1 and rng.random() < 0.05
                burst[:, rng.integers(8000) :] *= not is_blanked
                wanted["missed_symbols" if is_blanked else "symbols"] += length
                yield burst

    top, source = gr.top_block(), IteratorSource("bursts", DUAL, bursts)
    channel = pmod3d.radio_channel(snr_db=30, seed=0, cfo_hz=15e3, clock_ppm=60, mixing="random")
    splitter, joint = pmod3d.bit_splitter(c), pmod3d.joint_demodulator(c)
    meter = pmod3d.error_meter(c)
    widen_buffers(source, channel)
    connect_dual(top, source, channel, pmod3d.synchronizer(), joint)
    top.connect(blocks.vector_source_b(data.tolist(), True), splitter)
    for port in (0, 1):
        top.connect((splitter, port), (meter, port))
        top.connect((joint, port), (meter, 2 + port))
    run_flowgraph(top, source)
    counted = {key: meter.figures()[key] for key in [*wanted, "bit_errors"]}
    print(f"{runs} runs of symbols: {counted}, where {wanted} are right")
    print(f"memory in MB, at each run: {memory}")
    return counted == wanted | {"bit_errors": 0} and memory[-1] <= memory[2] + 5


held = [restart(1000), soak_symbols(20)]
held += [soak(int(sys.argv[1]) if len(sys.argv) > 1 else 1_000_000)]
sys.exit(not all(held))
