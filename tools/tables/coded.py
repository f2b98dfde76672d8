"""The "coded" packings. Writes data/coded.csv to standard output."""

import numpy as np
from gnuradio.pmod3d.design.coded import (
    PHASES,
    Goal,
    Packing,
    design_for,
    quarter_rotations,
    random_start,
)
from gnuradio.pmod3d.design.rings import angles_of

# By the number of states: about where the GMI reaches the code rate that suits the mode best.
DESIGN_SNR_DB = {8: 7.2, 16: 8.5, 32: 11.3, 64: 13.0}


def design(count: int, seed: int = 0) -> Packing:
    """With four states there are only the sign bits, and the result is dual QPSK."""
    if count in DESIGN_SNR_DB:
        return design_for(count, PHASES, Goal(DESIGN_SNR_DB[count]), seed)
    start = random_start(next(quarter_rotations(0)), np.random.default_rng([seed, count]))
    return Packing((np.sign(start.states.view(float)) / 2).view(complex), start.patterns)


def main() -> None:
    print("L,N,label,theta,phi,offset," + ",".join(f"pattern{n}" for n in range(PHASES)))
    for count in (4, *DESIGN_SNR_DB):
        packing = design(count)
        for label, angles in enumerate(zip(*angles_of(packing.states), strict=True)):
            cells = (f"{angle:.12f}" for angle in angles)
            print(count, PHASES, label, *cells, *packing.patterns[label], sep=",")


if __name__ == "__main__":
    main()
