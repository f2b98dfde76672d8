"""Every job, and the comparisons that are drawn between them."""

from typing import NamedTuple

import numpy as np
from gnuradio import blocks
from numpy.typing import NDArray

from .. import kernels
from .._native import (
    bit_merger,
    bit_splitter,
    cascade_demodulator,
    constellation,
    dual_pol_channel,
    joint_demodulator,
    jones_to_stokes,
    link,
    modulator,
    poincare_mapper,
    psk_mapper,
    receiver,
    soft_demodulator,
    stokes_to_jones,
    transmitter,
)
from ..analysis.monte_carlo import joint_simulation
from . import peers
from .signals import SYMBOLS, labels, looped, noisy_frames, noisy_symbols
from .timing import Job, call_job, flowgraph_job


class Comparison(NamedTuple):
    ours: str
    peer: str
    goal: float


def comparisons() -> list[Comparison]:
    over_stock = 100 if kernels.simd_target() == "AVX-512" else 50
    rows = [
        ("joint kernel, 4x8", "stock decoder, 4x8", over_stock),
        ("joint kernel, 16x8", "stock decoder, 16x8", over_stock),
        ("joint block, 16x8", "stock decoder, 16x8", 30),
        ("joint block, 4x8", "copy block", 0.7),
        ("cascade block, 4x8", "copy block", 0.7),
        ("modulator block, 4x8", "copy block", 0.7),
        ("cascade kernel, 16x8", "joint kernel, 16x8", 1.5),
        ("max-log kernel, 4x8", "joint kernel, 4x8", 0.2),
        ("max-log kernel, 16x8", "joint kernel, 16x8", 0.2),
        ("channel block", "two stock noise sources", 6),
        ("LDPC decoder, bits", "stock Viterbi decoder, bits", 1.5),
        ("receiver", "stock QPSK receiver", 1.5),
        ("receiver on noise", "receiver", 1),
        ("transmitter", "receiver", 2),
        ("ber, 16x8", "NumPy simulation, 16x8", 15),
    ]
    return [Comparison(*row) for row in rows]


def _detection_jobs(c: constellation) -> dict[str, Job]:
    y, mode = noisy_symbols(c), c.mode()
    return {
        f"joint kernel, {mode}": call_job(lambda: kernels.joint_demodulate(c, *y), SYMBOLS),
        f"cascade kernel, {mode}": call_job(lambda: kernels.cascade_demodulate(c, *y), SYMBOLS),
        f"max-log kernel, {mode}": call_job(lambda: kernels.soft_demodulate(c, *y, 14), SYMBOLS),
        f"joint block, {mode}": flowgraph_job(looped(*y), joint_demodulator(c)),
        f"stock decoder, {mode}": peers.stock_decoder(c),
    }


def _chain_jobs(c: constellation) -> dict[str, Job]:
    sent, y = labels(c), noisy_symbols(c)
    stokes, data = kernels.jones_to_stokes(*y), kernels.merge_bits(c, *sent)
    calls = {
        "exact LLR": lambda: kernels.soft_demodulate(c, *y, 14, exact=True),
        "splitter": lambda: kernels.split_bits(c, data),
        "merger": lambda: kernels.merge_bits(c, *sent),
        "modulator": lambda: kernels.modulate(c, *sent),
        "Stokes to Jones": lambda: kernels.stokes_to_jones(stokes),
        "Jones to Stokes": lambda: kernels.jones_to_stokes(*y),
        "channel": lambda: kernels.apply_channel(*y, 14),
    }
    return {
        **{f"{name} kernel, 4x8": call_job(call, SYMBOLS) for name, call in calls.items()},
        "splitter block, 4x8": flowgraph_job(looped(data), bit_splitter(c), units_per_item=8 / 5),
        "merger block, 4x8": flowgraph_job(looped(*sent), bit_merger(c)),
        "Poincare mapper block, 4x8": flowgraph_job(looped(sent[0]), poincare_mapper(c)),
        "PSK mapper block, 4x8": flowgraph_job(looped(*sent), psk_mapper(c)),
        "Stokes to Jones block": flowgraph_job(looped(stokes), stokes_to_jones()),
        "Jones to Stokes block": flowgraph_job(looped(*y), jones_to_stokes()),
        "modulator block, 4x8": flowgraph_job(looped(*sent), modulator(c)),
        "cascade block, 4x8": flowgraph_job(looped(*y), cascade_demodulator(c)),
        "soft block, 4x8": flowgraph_job(looped(*y), soft_demodulator(c, 14)),
        "copy block": peers.copying(c),
        "channel block": flowgraph_job(looped(*y), dual_pol_channel(14, 20, 1)),
        "two stock noise sources": peers.noise_sources(),
    }


def _ldpc_job(bits: int = 8032) -> Job:
    """Rate 3/4 on BPSK, 1 dB above where half of the codewords are decoded."""
    rng, code = np.random.default_rng(0), link.ldpc("3/4", bits)
    message = rng.integers(2, size=bits)
    coded = code.encode(message)
    noise = rng.standard_normal((16, len(coded)))

    def llrs(snr_db: float) -> NDArray[np.float32]:
        snr = 10 ** (snr_db / 10)
        return (4 * snr * (2.0 * coded - 1 + noise / (2 * snr) ** 0.5)).astype(np.float32)

    start_db = next(
        db
        for db in np.arange(0, 5, 0.1)
        if np.mean([np.array_equal(code.decode(word), message) for word in llrs(db)]) >= 0.5
    )
    words = llrs(start_db + 1)
    return call_job(lambda: [code.decode(word) for word in words], bits * len(words))


def _link_jobs() -> dict[str, Job]:
    data = np.random.default_rng(0).integers(256, size=1000, dtype=np.uint8)
    packets = blocks.stream_to_tagged_stream(1, 1, len(data), "packet_len")
    burst = len(link.modulator().modulate(link.format(), data.tobytes())[0]) / 2
    return {
        "LDPC decoder, bits": _ldpc_job(),
        "stock Viterbi decoder, bits": peers.viterbi(),
        "transmitter": flowgraph_job(
            looped(data), packets, transmitter(), units_per_item=burst / len(data)
        ),
        "receiver": flowgraph_job(looped(*noisy_frames(14)), receiver(), units_per_item=0.5),
        "receiver on noise": flowgraph_job(
            looped(*noisy_frames(14, amplitude=0)), receiver(), units_per_item=0.5
        ),
        "stock QPSK receiver": peers.qpsk_receiver(),
    }


def jobs() -> dict[str, Job]:
    small, large = constellation(4, 8), constellation(16, 8)
    simulation = joint_simulation(large, None, None, 17, 0)
    return {
        **_detection_jobs(small),
        **_detection_jobs(large),
        **_chain_jobs(small),
        **_link_jobs(),
        "ber, 16x8": call_job(lambda: simulation.run(0, 1 << 20), 1 << 20),
        "NumPy simulation, 16x8": peers.numpy_simulation(large),
    }
