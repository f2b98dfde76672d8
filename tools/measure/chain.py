"""Prints the loss of the paper's chain behind a framer, as in docs/performance.md."""

import numpy as np

from tools.trials.chain_trials import implementation_loss_db

# With the wrong bits that are counted at each.
BERS = {1e-1: 100_000, 1e-2: 20_000, 1e-3: 4000, 1e-4: 1000}

print("| Mode | PDL |", " | ".join(f"BER {ber:.0e}" for ber in BERS), "|")
for mode in ("2x4", "4x8", "16x8"):
    for pdl_db in (0, 6):
        rng = np.random.default_rng(0)
        losses = (implementation_loss_db(rng, mode, pdl_db, *point) for point in BERS.items())
        print(
            f"| {mode} | {pdl_db} dB |", " | ".join(f"{db:.2f}" for db in losses), "|", flush=True
        )
