"""Measures frame version 1 for docs/performance.md: ./run python -m tools.measure.version1"""

import sys
from typing import Any

import numpy as np
from gnuradio import pmod3d
from gnuradio.pmod3d._native import link

from tools.trials import air
from tools.trials import link_trials as trials

FRAMES = 1000
rng = np.random.default_rng(1)


def coded() -> None:
    for mode, rate in trials.FORMATS:
        format = {"mode": mode, "code_rate": rate}
        threshold = trials.gmi_threshold(mode, rate, np.eye(2), 60_000)
        static = trials.needed_snr(rng, air.with_offsets, threshold + 0.6, FRAMES, **format)
        lost = trials.packet_loss(rng, air.with_offsets, threshold + 2.2, FRAMES, **format)
        start = trials.gmi_threshold(mode, rate, pmod3d.channel_matrix(9, 6)) + 0.6
        alone = trials.needed_snr(rng, trials.with_xpd_and_pdl, start, FRAMES, **format)
        everything = trials.needed_snr(rng, air.with_everything, alone, FRAMES, **format)
        lost_all = trials.packet_loss(rng, air.with_everything, alone + 1.5, FRAMES, **format)
        print(
            f"{mode} {rate}: GMI threshold {threshold:.1f} dB. 1% is lost at",
            f"{static:.1f} with offsets ({lost:.1%} at threshold + 2.2),",
            f"{alone:.1f} with XPD and PDL alone,",
            f"{everything:.1f} with everything ({lost_all:.1%} at alone + 1.5)",
            flush=True,
        )


def uncoded() -> None:
    for mode, snr_db in [
        ("2x4", 8),
        ("2x4", 11),
        ("4x8", 13),
        ("4x8", 16),
        ("16x8", 17),
        ("16x8", 21),
    ]:
        ber = trials.uncoded_ber(rng, mode, snr_db, 400)
        here, lower = trials.ideal_ber(mode, snr_db), trials.ideal_ber(mode, snr_db - 0.5)
        loss = 0.5 * np.log(ber / here) / np.log(lower / here)
        print(f"{mode} uncoded at {snr_db} dB: BER {ber:.2e}, {loss:.2f} dB from ideal", flush=True)


def detection() -> None:
    for snr_db in (1, 0):
        print(f"headers lost at {snr_db} dB: {trials.header_loss(rng, snr_db, 10_000):.2%}")
    receiver = link.receiver()
    for _ in range(100):
        receiver.process(*rng.standard_normal((2, 2_000_000), np.float32).view(np.complex64))
    print("1e8 samples of noise:", receiver.counts())


def estimates() -> None:
    for mode, rate, snr_db in [("2x4", "1/2", 5), ("4x8", "3/4", 14), ("16x8", "5/6", 30)]:
        for pdl_db in (0, 6):

            def draw(rng: np.random.Generator, snr_db: float, pdl_db: float = pdl_db) -> Any:
                return air.replace(air.with_offsets(rng, snr_db), pdl_db=pdl_db)

            sent_db = snr_db - 10 * np.log10((1 + 10 ** (-pdl_db / 10)) / 2)
            runs = trials.recordings(rng, draw, sent_db, 300, mode=mode, code_rate=rate)
            errors = np.array(
                [(f["snr_db"] - snr_db, f["pdl_db"] - pdl_db) for _, got in runs for f in got]
            )
            print(
                f"SNR {snr_db} dB, PDL {pdl_db} dB: errors average {errors.mean(0).round(2)}, "
                f"99% are within {np.quantile(abs(errors), 0.99, axis=0).round(2)}"
            )


for part in (detection, estimates, uncoded, coded):
    if part.__name__ in sys.argv or len(sys.argv) == 1:
        part()
