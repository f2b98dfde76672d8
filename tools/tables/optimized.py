"""The "optimized" packings. Writes data/optimized.csv to standard output."""

import sys

from gnuradio.pmod3d.analysis import required_snr
from gnuradio.pmod3d.analysis.schemes import MODES
from gnuradio.pmod3d.design.optimized import design


def main() -> None:
    print("L,N,label,theta,phi,offset")
    for count, phases in MODES:
        c = design(count, phases)
        print(f"{c.mode()}: {c.min_distance():.4f}, {required_snr(c):.2f} dB", file=sys.stderr)
        for label, angles in enumerate(zip(*c.angles(), c.offsets(), strict=True)):
            print(count, phases, label, *(f"{angle:.12f}" for angle in angles), sep=",")


if __name__ == "__main__":
    main()
