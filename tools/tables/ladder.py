"""The GMI thresholds of frame version 1. Writes data/ladder.csv to standard output.

It is the received Es/N0 at which the GMI reaches the code rate, for channels whose best and
worst polarization differ by 0, 3, ... 48 dB, in the worst of 14 orientations. 99 is never.
Rate control takes its formats from here, with the column for 0 dB.
"""

import numpy as np
from gnuradio.pmod3d import kernels
from gnuradio.pmod3d._native import constellation, link
from numpy.typing import NDArray

CODE_RATES = np.array([rate.value for rate in link.version1_rates.values() if rate.check_rows])
SPREADS_DB = np.arange(0, 49, 3)
SNRS_DB = np.arange(-6, 62, 2.0)
MODES = [(2, 1), (2, 2), (2, 4), (4, 2), (4, 4), (8, 2), (4, 8), (8, 4), (8, 8), (16, 4)]
MODES += [(16, 8), (32, 4), (8, 16), (16, 16), (32, 8)]
# Where on the sphere the strong polarization lies, as (theta, phi): a cube's faces and corners.
DIRECTIONS = [(0.0, 0.0), (np.pi, 0.0)] + [
    (np.arccos(height), (quarter + (height != 0) / 2) * np.pi / 2)
    for height in (0, 3**-0.5, -(3**-0.5))
    for quarter in range(4)
]


def _turn_to_h(theta: float, phi: float) -> NDArray[np.complex128]:
    h, v = np.cos(theta / 2), np.sin(theta / 2) * np.exp(1j * phi)
    return np.array([[h, v.conjugate()], [-v, h]])


def thresholds(c: constellation, channel: NDArray[np.complex128]) -> NDArray[np.float64]:
    """For each code rate, with the max-log LLRs that the receiver uses."""
    labels = np.arange(4096) % (c.L() * c.N())
    sent = kernels.modulate(c, *divmod(labels, c.N()))
    bits = np.unpackbits(labels.astype(np.uint8)[:, None], axis=1)[:, -c.bits_per_symbol() :]
    signs = 1 - 2 * bits.astype(np.float32)
    rates: list[float] = []
    for snr_db in SNRS_DB:
        got = kernels.apply_channel(*sent, snr_db, seed=0, channel=channel)
        doubts = np.minimum(signs * kernels.soft_demodulate(c, *got, snr_db, channel), 50)
        rates.append(1 - float(np.log2(1 + np.exp(doubts)).mean()))
        if rates[-1] > CODE_RATES[-1]:
            break
    return np.interp(CODE_RATES, rates, SNRS_DB[: len(rates)], right=99)


def design(c: constellation) -> NDArray[np.float64]:
    """By code rate and by spread."""
    columns = []
    for spread_db in SPREADS_DB:
        gains = np.array([1, 10 ** (-spread_db / 20)])
        loss = np.diag(gains / np.sqrt(np.mean(gains**2)))
        columns.append(
            np.max([thresholds(c, loss @ _turn_to_h(*way)) for way in DIRECTIONS], axis=0)
        )
    return np.transpose(columns)


def main() -> None:
    print("optimized,sphere_bits,phase_bits,code," + ",".join(f"spread{db}" for db in SPREADS_DB))
    for optimized, packing in enumerate(["paper", "optimized"]):
        for mode in MODES:
            c = constellation(*mode, packing)
            for code, row in enumerate(design(c), start=1):
                key = f"{optimized},{c.sphere_bits()},{c.phase_bits()},{code}"
                print(key + "".join(f",{value:.1f}" for value in row))


if __name__ == "__main__":
    main()
