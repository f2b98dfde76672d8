"""Every job that is timed."""

from typing import Any

import numpy as np
import pmt
from gnuradio import blocks, gr, pdu

from .. import kernels
from .._native import (
    bit_merger,
    bit_splitter,
    cascade_demodulator,
    constellation,
    dual_pol_channel,
    framer,
    joint_demodulator,
    jones_to_stokes,
    link,
    modulator,
    poincare_mapper,
    psk_mapper,
    receiver,
    soft_demodulator,
    stokes_to_jones,
    synchronizer,
    transmitter,
)
from ..analysis.monte_carlo import joint_simulation
from ..ldpc_code import ldpc
from ..recordings.formats import Samples
from . import commands, operating_points, peers, signals
from .signals import SYMBOLS, labels, looped, noisy_symbols
from .timing import Job, call_job, flowgraph_job, on_target

_PACKET = np.random.default_rng(0).integers(256, size=1000, dtype=np.uint8)


def _detection_jobs(c: constellation) -> dict[str, Job]:
    y, mode = noisy_symbols(c), c.mode()
    return {
        f"joint kernel, {mode}": call_job(lambda: kernels.joint_demodulate(c, *y), SYMBOLS),
        f"cascade kernel, {mode}": call_job(lambda: kernels.cascade_demodulate(c, *y), SYMBOLS),
        f"max-log kernel, {mode}": call_job(lambda: kernels.soft_demodulate(c, *y, 14), SYMBOLS),
        f"exact LLR kernel, {mode}": call_job(
            lambda: kernels.soft_demodulate(c, *y, 14, exact=True), SYMBOLS
        ),
        f"joint block, {mode}": flowgraph_job(looped(*y), joint_demodulator(c)),
        f"stock decoder, {mode}": peers.stock_decoder(c),
    }


def _chain_jobs(c: constellation) -> dict[str, Job]:
    sent, y = labels(c), noisy_symbols(c)
    stokes, data = kernels.jones_to_stokes(*y), kernels.merge_bits(c, *sent)
    # The channel is fed zeros because its peer has no input. Zeros are as much work as symbols.
    zeros = [blocks.null_source(gr.sizeof_gr_complex) for _ in "HV"]
    channel = flowgraph_job(zeros, dual_pol_channel(14, 20, 1, seed=0))
    has_avx2 = "AVX2" in kernels.simd_targets()
    calls = {
        "splitter": lambda: kernels.split_bits(c, data),
        "merger": lambda: kernels.merge_bits(c, *sent),
        "modulator": lambda: kernels.modulate(c, *sent),
        "Stokes to Jones": lambda: kernels.stokes_to_jones(stokes),
        "Jones to Stokes": lambda: kernels.jones_to_stokes(*y),
        "channel": lambda: kernels.apply_channel(*y, 14, seed=0),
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
        "framer block": flowgraph_job(looped(*kernels.modulate(c, *sent)), framer()),
        "cascade block, 4x8": flowgraph_job(looped(*y), cascade_demodulator(c)),
        "soft block, 4x8": flowgraph_job(looped(*y), soft_demodulator(c, 14)),
        "copy block": peers.copying(c),
        "channel block": channel,
        **({"channel block, AVX2": on_target("AVX2", channel)} if has_avx2 else {}),
        "two stock noise sources": peers.noise_sources(),
    }


def _table_job() -> Job:
    c = constellation.from_points(np.random.default_rng(0).standard_normal((64, 4)).view(complex))
    y = noisy_symbols(c)
    return call_job(lambda: kernels.soft_demodulate(c, *y, 14), SYMBOLS)


def _per_symbol_jobs(c: constellation) -> dict[str, Job]:
    rng, (h, v) = np.random.default_rng(0), noisy_symbols(c)
    channels = rng.standard_normal((SYMBOLS, 2, 4), np.float32).view(np.complex64)
    prior = rng.standard_normal((SYMBOLS, c.bits_per_symbol()), np.float32)
    # Batches this small stay in the cache.
    few = 2000
    return {
        "joint kernel, matrix per symbol": call_job(
            lambda: kernels.joint_demodulate(c, h, v, channels), SYMBOLS
        ),
        "exact LLR kernel, matrix per symbol and priors": call_job(
            lambda: kernels.soft_demodulate(c, h, v, 14, channels, True, prior), SYMBOLS
        ),
        "NumPy detector, matrix per symbol": call_job(
            lambda: peers.numpy_joint(c, h[:few], v[:few], channels[:few]), few
        ),
    }


def _decoder_jobs() -> dict[str, Job]:
    """Times LDPC decoding of 1000-byte packets at 4x4, rate 1/2, 0.5 dB above their threshold."""
    rng, c, snr_db, count = np.random.default_rng(0), constellation(4, 4), 6.3, 32
    code = ldpc(8032, "1/2")
    payload = link.payload_code(link.format("4x4", "paper", "1/2", "sparse"), 1000)

    def llrs_of(h: Samples, v: Samples) -> Any:
        got = kernels.apply_channel(h, v, snr_db, seed=int(rng.integers(1 << 30)))
        return kernels.soft_demodulate(c, *got, snr_db, exact=True)

    coded = code.encode(rng.integers(2, size=(count, code.message_bits()))).ravel()
    batch = llrs_of(*kernels.modulate(c, *kernels.split_bits(c, coded, False))).reshape(count, -1)
    frames = [payload.data_symbols(*payload.encode(rng.bytes(1000))) for _ in range(count)]
    planes = [llrs_of(*symbols).T.copy() for symbols in frames]
    symbols = count * len(frames[0][0])
    return {
        "ldpc.decode on a batch": call_job(lambda: code.decode(batch), symbols),
        "the receiver's LDPC decoder": call_job(
            lambda: list(map(payload.decode_llrs, planes)), symbols
        ),
    }


def _sending_chain() -> list[Any]:
    packets = blocks.stream_to_tagged_stream(1, 1, len(_PACKET), "packet_len")
    return [*looped(_PACKET), packets, transmitter()]


def _sending_jobs() -> dict[str, Job]:
    source, *chain = _sending_chain()
    burst = len(link.modulator().modulate(link.format(), _PACKET.tobytes())[0]) / 2
    jobs = {"transmitter": flowgraph_job([source], *chain, units_per_item=burst / len(_PACKET))}
    if commands.has_software_usrp():
        jobs["transmitter and USRP sink"] = commands.usrp_sink_path(_sending_chain)
    return jobs


def _receiver_job(samples: tuple[Samples, Samples], threads: int = 0) -> Job:
    # This reader drops every packet. Without a reader, the receiver would skip the packets'
    # metrics.
    reader = pdu.pdu_filter(pmt.intern("crc_ok"), pmt.PMT_F)
    block = receiver(threads=threads)
    return flowgraph_job(looped(*samples), block, units_per_item=0.5, packet_reader=reader)


def _synchronizer_job(c: constellation) -> Job:
    sources = looped(*signals.symbol_frames(c, 14))
    return flowgraph_job(sources, synchronizer(), joint_demodulator(c), units_per_item=0.5)


def _receiving_jobs() -> dict[str, Job]:
    foreign = signals.foreign_signals()
    jobs = {
        "receiver, one thread": _receiver_job(signals.default_frames(14), threads=1),
        **{
            name: _receiver_job(signals.efficient_frames(given_db, snr_db), threads=1)
            for name, given_db, snr_db in operating_points.rows()
        },
        "receiver on bursts with gaps": _receiver_job(signals.default_frames(14, gap=6000)),
        "synchronizer and joint block": _synchronizer_job(constellation(4, 8)),
        "stock QPSK receiver": peers.qpsk_receiver(),
        "receiver": _receiver_job(signals.default_frames(14)),
    }
    if commands.has_software_usrp():
        jobs["rx on the software USRP"] = commands.rx_on_usrp()
    return {
        **jobs,
        "rx on a recording": commands.rx_on_recording(),
        "receiver on weak frames": _receiver_job(signals.default_frames(signals.WEAK_DEFAULT_DB)),
        **{f"receiver on {name}": _receiver_job(samples) for name, samples in foreign.items()},
    }


def jobs() -> dict[str, Job]:
    small, large = constellation(4, 8), constellation(16, 8)
    simulation = joint_simulation(large, None, None, 17, 0)
    return {
        **_detection_jobs(small),
        **_detection_jobs(large),
        "max-log kernel, table of 64": _table_job(),
        **_per_symbol_jobs(large),
        **_decoder_jobs(),
        **_chain_jobs(small),
        **_sending_jobs(),
        **_receiving_jobs(),
        "ber, 16x8": call_job(lambda: simulation.run(0, 1 << 20), 1 << 20),
        "NumPy simulation, 16x8": peers.numpy_simulation(large),
    }
