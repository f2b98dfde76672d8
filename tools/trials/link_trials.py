"""Measurements of the link, shared by the tests and by the measuring scripts."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from gnuradio import pmod3d
from gnuradio.pmod3d import kernels
from gnuradio.pmod3d._native import link
from scipy.optimize import brentq

from . import reference
from .air import delivered, receive, transmit, with_offsets
from .flowgraphs import command

FORMATS = [("2x4", "1/2"), ("4x8", "3/4"), ("16x8", "5/6")]


def gmi(c, channel, snr_db, count):
    """For each bit, from exact LLRs by brute force."""
    labels, y = reference.received(np.random.default_rng(0), c.points(), channel, snr_db, count)
    bits = np.unpackbits(labels.astype(np.uint8)[:, None], axis=1)[:, -c.bits_per_symbol() :]
    doubts = (1 - 2.0 * bits) * reference.llrs(c.points(), channel, y, snr_db, exact=True)
    return 1 - np.logaddexp(0, doubts).mean() / np.log(2)


def gmi_threshold(mode, code_rate, channel, count=6000):
    c = pmod3d.constellation(mode)
    return brentq(lambda db: gmi(c, channel, db, count) - Fraction(code_rate), 0, 25, xtol=0.02)


def recordings(rng, draw_air, snr_db, frames, size=1000, roll_off=0.35, **format):
    """(packets, frames received), ten packets at a time, each ten through a new channel."""
    for _ in range(frames // 10):
        packets = [rng.bytes(size) for _ in range(10)]
        sent = transmit(packets, roll_off=roll_off, **format)
        yield packets, receive(draw_air(rng, snr_db)(sent, rng), roll_off=roll_off)


def packet_loss(rng, draw_air, snr_db, frames, **format):
    lost = 0
    for packets, got in recordings(rng, draw_air, snr_db, frames, **format):
        assert set(delivered(got)) <= set(packets)
        lost += len(packets) - len(delivered(got))
    return lost / frames


def needed_snr(rng, draw_air, start, frames, **format):
    """The first Es/N0, in steps of 0.1 dB, at which at most 1% of the packets are lost."""
    snr_db = round(start, 1)
    while True:
        lost = 0
        for packets, got in recordings(rng, draw_air, snr_db, frames, **format):
            lost += len(packets) - len(delivered(got))
            if lost > frames / 100:
                break
        else:
            return snr_db
        snr_db += 0.1


def header_loss(rng, snr_db, frames):
    found = sum(len(got) for _, got in recordings(rng, with_offsets, snr_db, frames, size=30))
    return 1 - found / frames


def uncoded_ber(rng, mode, snr_db, frames):
    wrong = 0
    for packets, got in recordings(rng, with_offsets, snr_db, frames, mode=mode, code_rate="none"):
        pair = [np.frombuffer(b"".join(p), np.uint8) for p in (packets, [f["packet"] for f in got])]
        wrong += reference.bit_error_rate(*pair, 8)
    return wrong / (frames // 10)


def ideal_ber(mode, snr_db, count=2_000_000):
    c = pmod3d.constellation(mode)
    sent = np.arange(count) % (c.L() * c.N())
    y = kernels.apply_channel(*kernels.modulate(c, *divmod(sent, c.N())), snr_db, seed=0)
    sphere, phase = kernels.joint_demodulate(c, *y)
    return reference.bit_error_rate(sent, sphere * c.N() + phase, c.bits_per_symbol())


def with_mild_offsets(rng, snr_db):
    return replace(with_offsets(rng, snr_db), cfo=0.02, ppm=50)


def with_xpd_and_pdl(rng, snr_db):
    return replace(with_offsets(rng, snr_db), xpd_db=9, pdl_db=6, mixing=None, cfo=0, ppm=0)


def with_weak_channel(rng, snr_db, loss_db):
    """One receive channel is down, behind any alignment."""
    base = with_offsets(rng, snr_db)
    return replace(base, mixing=np.diag([1, 10 ** (-loss_db / 20)]) @ base.mixing)


def sent_for_snr(rng, snr_db):
    """The packets and the samples that `tx --for-snr` makes of ten times 8000 bytes."""
    options = ["--for-snr", snr_db, "--packet-size", 8000, "--output", "-"]
    samples = command("tx", "-", *options, input=rng.bytes(80_000)).stdout
    x = np.frombuffer(samples, np.complex64).reshape(-1, 2).T
    return delivered(receive(x)), x


def loss_of_recording(rng, packets, x, snr_db, channels):
    got = [delivered(receive(with_offsets(rng, snr_db)(x, rng))) for _ in range(channels)]
    assert all(set(each) <= set(packets) for each in got)
    return 1 - sum(map(len, got)) / (channels * len(packets))


def closed_loop(
    rng,
    air,
    count,
    mode,
    code_rate,
    packing="paper",
    demodulator="joint",
    size=1000,
    delay=1,
    target_loss=0.01,
):
    """The frames received, where each is sent as was advised `delay` frames before."""
    receiver = link.receiver(1, 2, demodulator)
    receiver.set_target_loss(target_loss)
    formats, frames = [(mode, code_rate)] * delay, []
    for _ in range(count):
        y = air(transmit([rng.bytes(size)], *formats[-delay], packing), rng)
        got = receiver.process(*y) + receiver.finish()
        frames.append(got[0] if got else {"crc_ok": False})
        formats.append((got[0]["best_mode"], got[0]["best_code_rate"]) if got else formats[-1])
    return frames
