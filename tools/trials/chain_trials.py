"""Measures the paper's chain behind a framer, for the tests and for tools/measure/chain.py."""

import numpy as np
from gnuradio import pmod3d
from scipy import stats

from . import reference
from .air import Air
from .symbols import receive_by_blocks, sent_by_blocks

_SYMBOLS_PER_CHANNEL = 8 * 4096
_BATCH = 1 << 14


def brute_force_ber(c, channel, snr_db, errors):
    rng, points, wrong, symbols = np.random.default_rng(0), c.points(), 0, 0
    heard = points @ channel.T
    while wrong < errors:
        sent, y = reference.received(rng, points, channel, snr_db, _BATCH)
        # |y - Hx|^2, less the |y|^2 that all points share.
        got = (np.sum(np.abs(heard) ** 2, 1) - 2 * (y.T @ heard.conj().T).real).argmin(1)
        wrong += reference.bit_error_rate(sent, got, 1) * _BATCH
        symbols += _BATCH
    return wrong / symbols / c.bits_per_symbol()


def chain_ber(rng, c, pdl_db, snr_db, errors):
    """Each eight frames go through a new channel. A frame that is missed counts as half wrong."""
    data = rng.integers(256, size=_SYMBOLS_PER_CHANNEL * c.bits_per_symbol() // 8, dtype=np.uint8)
    x, wrong, bits = sent_by_blocks(c, data), 0, 0
    while wrong < errors:
        mixing = stats.unitary_group.rvs(2, random_state=rng)
        delays = {"delay": rng.uniform(1, 9), "skew": rng.uniform(-0.5, 0.5)}
        air = Air(snr_db, mixing, pdl_db=pdl_db, cfo=0.02, ppm=50, **delays)
        (got,) = receive_by_blocks(air(x, rng), pmod3d.joint_demodulator(c), pmod3d.bit_merger(c))
        wrong += np.unpackbits(got ^ data).sum()
        bits += 8 * len(data)
    return wrong / bits


def implementation_loss_db(rng, mode, pdl_db, ber, errors):
    """How much less SNR brute force needs for the chain's BER, where that is about `ber`."""
    c, channel = pmod3d.constellation(mode), Air(pdl_db=pdl_db).polarization()
    snr_db = 0
    while brute_force_ber(c, channel, snr_db + 0.25, 200) > ber:
        snr_db += 0.5
    steps_db = np.array([-0.5, 0])
    ideal = [np.log(brute_force_ber(c, channel, snr_db + db, 3 * errors)) for db in steps_db]
    measured = np.log(chain_ber(rng, c, pdl_db, snr_db, errors))
    return -np.polyval(np.polyfit(ideal, steps_db, 1), measured)
