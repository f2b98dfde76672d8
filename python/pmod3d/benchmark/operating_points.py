"""The SNRs at which the receiver is timed on the MODCODs that `--for-snr` chooses.

Rate adaptation keeps a link close to the threshold of its MODCOD, so the receiver is timed at and
around that SNR.
"""

import time
from collections.abc import Iterator

import numpy as np

from .._native import link
from .signals import OPERATING_POINTS_DB, efficient_frames

# The offsets from the MODCOD's SNR that are searched for the slowest decoding. At still lower SNRs,
# the receiver gives a frame up before decoding it.
_SEARCHED_DB = np.arange(0, -1.05, -0.1)


def row_names(for_snr_db: float) -> tuple[str, str, str]:
    name = f"--for-snr {for_snr_db:g}"
    return f"{name}, 1 dB over", f"{name}, at that SNR", f"{name}, slowest SNR"


def _cpu_seconds(for_snr_db: float, snr_db: float) -> float:
    samples, receiver = efficient_frames(for_snr_db, snr_db), link.receiver()
    started = time.thread_time()
    receiver.process(*samples)
    return time.thread_time() - started


def slowest_snr_db(for_snr_db: float) -> float:
    return float(max(for_snr_db + _SEARCHED_DB, key=lambda db: _cpu_seconds(for_snr_db, db)))


def rows() -> Iterator[tuple[str, float, float]]:
    """Yields each benchmark's name, the SNR that chooses its MODCOD, and the SNR of its signal."""
    for given_db in OPERATING_POINTS_DB:
        snrs_db = (given_db + 1, given_db, slowest_snr_db(given_db))
        for name, snr_db in zip(row_names(given_db), snrs_db, strict=True):
            yield name, given_db, snr_db
