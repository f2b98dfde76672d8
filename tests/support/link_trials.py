"""Measurements of the link, shared by the tests and by scripts/measure_link.py."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from gnuradio import pmod3d
from gnuradio.pmod3d import kernels
from scipy.optimize import brentq

from . import reference
from .air import delivered, receive, transmit, with_offsets

FORMATS = [("2x4", "1/2"), ("4x8", "3/4"), ("16x8", "5/6")]


def constellation(mode):
    return pmod3d.constellation(*map(int, mode.split("x")))


def gmi_threshold(mode, code_rate, channel, count=6000):
    """From exact LLRs by brute force."""
    c = constellation(mode)

    def surplus(snr_db):
        labels, y = reference.received(np.random.default_rng(0), c.points(), channel, snr_db, count)
        bits = np.unpackbits(labels.astype(np.uint8)[:, None], axis=1)[:, -c.bits_per_symbol() :]
        doubts = (1 - 2.0 * bits) * reference.llrs(c.points(), channel, y, snr_db, exact=True)
        return 1 - np.logaddexp(0, doubts).mean() / np.log(2) - Fraction(code_rate)

    return brentq(surplus, 0, 25, xtol=0.02)


def recordings(rng, draw_air, snr_db, frames, size=1000, **format):
    """(packets, frames received), ten packets at a time, each ten through a new channel."""
    for _ in range(frames // 10):
        packets = [rng.bytes(size) for _ in range(10)]
        yield packets, receive(draw_air(rng, snr_db)(transmit(packets, **format), rng))


def packet_loss(rng, draw_air, snr_db, frames, **format):
    lost = 0
    for packets, got in recordings(rng, draw_air, snr_db, frames, **format):
        assert set(delivered(got)) <= set(packets)
        lost += len(packets) - len(delivered(got))
    return lost / frames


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
    c = constellation(mode)
    sent = np.arange(count) % (c.L() * c.N())
    y = kernels.apply_channel(*kernels.modulate(c, *divmod(sent, c.N())), snr_db)
    sphere, phase = kernels.joint_demodulate(c, *y)
    return reference.bit_error_rate(sent, sphere * c.N() + phase, c.bits_per_symbol())


def with_xpd_and_pdl(rng, snr_db):
    return replace(with_offsets(rng, snr_db), xpd_db=9, pdl_db=6, mixing=None, cfo=0, ppm=0)
