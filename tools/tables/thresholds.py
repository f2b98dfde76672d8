"""Measures the SNR that each format needs. Writes data/thresholds.csv to standard output.

Lone frames with sparse pilots go through a random mixing and delay, with the carrier and the clock
at the receiver's limits. The SNR rises with each loss, until so many arrive in a row that the loss
is under 1% with 95% confidence. Some code rates of each mode are measured, and the others lie on
a line between those in their distance from the GMI threshold.
"""

import functools
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from typing import Any, NamedTuple

import numpy as np
from gnuradio.pmod3d._native import constellation, link
from gnuradio.pmod3d.analysis.bounds import required_snr
from gnuradio.pmod3d.analysis.information import gmi_threshold
from gnuradio.pmod3d.channel_model import channel_model, random_unitary
from numpy.typing import NDArray
from tqdm import tqdm

# Those of lib/modem/thresholds.cc.
LENGTHS = (1, 2, 4, 8, 16, 64, 256, 1000, 4221, 8000, 8445, 16384)
PACKING_NUMBERS = {"optimized": 1, "coded": 2}
WHOLE = link.code_rate.whole
IN_A_ROW = 300
# Where the search begins at the least: under it, the preamble and the header lose too many.
LOWEST_SNR_DB = 0.85
# Rounding to whole bits makes the need of tiny packets jump between the rates that are measured.
TINY_BYTES, TINY_MARGIN_DB = 16, 0.3


class Family(NamedTuple):
    """A constellation, and its measured rates in 120ths. They span where it is among the best."""

    packing: str
    states: int
    rates: tuple[int, ...]

    def symbols(self) -> constellation:
        return constellation(self.states, 4, self.packing)


FAMILIES = (
    Family("coded", 4, (30, 42, 60, 78)),
    Family("coded", 8, (60, 81)),
    Family("coded", 16, (51, 70, 88)),
    Family("coded", 32, (66, 81, 96)),
    Family("coded", 64, (75, 88, 100, 108)),
    Family("optimized", 64, (WHOLE,)),
)


def arrives(format: Any, length: int, snr_db: float, rng: np.random.Generator) -> bool:
    channel = channel_model(
        symbol_rate=1,
        sample_rate=2,
        cfo_hz=rng.choice([-0.05, 0.05]),
        clock_ppm=rng.choice([-100, 100]),
        delay=rng.uniform(10, 20),
        mixing=random_unitary(rng),
        snr_db=snr_db,
        seed=int(rng.integers(1 << 63)),
    )
    receiver = link.receiver()
    samples = channel.apply(*link.modulator().modulate(format, rng.bytes(length)))
    return any(frame["crc_ok"] for frame in receiver.process(*samples) + receiver.finish())


@functools.cache
def bound_db(family: Family, parts: int) -> float:
    """Under which the format cannot work."""
    if parts == WHOLE:
        return required_snr(family.symbols(), 0.1)
    return gmi_threshold(family.symbols(), parts / WHOLE)


def needed_snr_db(format: Any, length: int, start_db: float, rng: np.random.Generator) -> float:
    # The loss of short packets falls slowly with the SNR, which gives a lucky run more chances.
    is_steep = length > 1000 and format.code_rate() != "none"
    step_db, wanted = (0.03, IN_A_ROW) if is_steep else (0.06, 2 * IN_A_ROW)
    snr_db, in_a_row = max(start_db, LOWEST_SNR_DB), 0
    while in_a_row < wanted:
        in_a_row += 1
        if not arrives(format, length, snr_db, rng):
            snr_db += step_db
            in_a_row = 0
    # One step more, for a run that was lucky and for the rates between those measured.
    return snr_db + step_db


def measure(family: Family, parts: int, length: int) -> float:
    rng = np.random.default_rng([family.states, parts, length])
    rate = "none" if parts == WHOLE else f"{parts}/{WHOLE}"
    format = link.format(family.symbols().mode(), family.packing, rate, "sparse")
    margin_db = TINY_MARGIN_DB if length < TINY_BYTES else 0
    return needed_snr_db(format, length, bound_db(family, parts) + 0.45, rng) + margin_db


def rows_of(family: Family, measured: NDArray[np.float64]) -> Iterator[str]:
    """`measured` goes by rate and by length."""
    c = family.symbols()
    gaps = measured - [[bound_db(family, parts)] for parts in family.rates]
    for parts in range(family.rates[0], family.rates[-1] + 1):
        needs = (bound_db(family, parts) + np.interp(parts, family.rates, gap) for gap in gaps.T)
        key = f"{PACKING_NUMBERS[family.packing]},{c.sphere_bits()},{c.phase_bits()},{parts}"
        yield key + "".join(f",{need:.2f}" for need in needs)


def main() -> None:
    print("packing,sphere_bits,phase_bits,rate," + ",".join(f"bytes{n}" for n in LENGTHS))
    with ThreadPoolExecutor(link.usable_cores()) as pool:
        jobs = {
            family: [pool.submit(measure, family, r, n) for r in family.rates for n in LENGTHS]
            for family in FAMILIES
        }
        for family in tqdm(FAMILIES):
            measured = np.reshape([job.result() for job in jobs[family]], (-1, len(LENGTHS)))
            print(*rows_of(family, measured), sep="\n", flush=True)


if __name__ == "__main__":
    main()
