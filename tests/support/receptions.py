"""Sound and faulty signals, and what the receiver makes of each.

`python -m support.receptions` prints tests/data/receptions.json, a line for each signal.
"""

import json
import zlib

import numpy as np
from gnuradio.pmod3d._native import link

from .air import transmit, with_everything, with_offsets
from .faults import FAULTS, TRIPLES, with_faults

# Each lies well away from its threshold at 13 dB, so that rounding decides no frame.
_FORMATS = [
    {"mode": "4x8", "code_rate": "3/4"},
    {"mode": "2x2", "code_rate": "none"},
    {"mode": "16x8", "code_rate": "5/6"},  # too weak
    {"mode": "16x4", "code_rate": "2/3", "packing": "coded"},
    {"mode": "64x4", "code_rate": "9/10", "packing": "coded"},  # too weak
]


def rough_traffic(rng, count):
    """Frames of all sizes, some cut short by the next, and some with a gap behind them."""
    bursts = []
    for _ in range(count):
        packet = rng.bytes(rng.choice([5, 200, 1000, 5000], p=[0.3, 0.4, 0.25, 0.05]))
        burst = transmit([packet], **_FORMATS[rng.integers(len(_FORMATS))])
        if rng.random() < 0.15:
            burst = burst[:, : rng.integers(burst.shape[1])]
        bursts.append(np.pad(burst, ((0, 0), (0, rng.choice([0, 0, 0, 0, 700, 9000])))))
    return np.hstack(bursts)


def _steady_traffic(rng, count=30):
    return transmit([rng.bytes(300) for _ in range(count)])


def _faulty(faults):
    return lambda rng: with_faults(rng, _steady_traffic(rng), 14, faults, many_samples=6)


def _faulty_from_halfway(fault):
    def make(rng):
        sound = with_offsets(rng, 14)(_steady_traffic(rng), rng)
        return np.hstack([sound, _faulty([fault])(rng)[0]]), 2

    return make


# Each gives the samples, and how many a symbol has in them.
SIGNALS = {
    "sound": lambda rng: (with_offsets(rng, 14)(_steady_traffic(rng), rng), 2),
    "every impairment": lambda rng: (with_everything(rng, 20)(_steady_traffic(rng), rng), 2),
    "too weak": lambda rng: (with_offsets(rng, 6)(_steady_traffic(rng), rng), 2),
    "rough traffic": lambda rng: (with_offsets(rng, 13)(rough_traffic(rng, 40), rng), 2),
    **{fault: _faulty([fault]) for fault in FAULTS},
    **{", ".join(faults): _faulty(faults) for faults in TRIPLES[::8]},
    **{f"{f} from halfway": _faulty_from_halfway(f) for f in ("dc", "tones", "swap", "lag")},
}


def reception(name, threads=1):
    y, sps = SIGNALS[name](np.random.default_rng(zlib.crc32(name.encode())))
    receiver = link.receiver(1, sps, offset_hz=None, threads=threads)
    frames = receiver.process(*y) + receiver.finish()
    corrections = receiver.corrections()
    spurs = corrections.pop("tones")
    return {
        "packets": zlib.crc32(b"".join(frame["packet"] for frame in frames if frame["crc_ok"])),
        "passed": "".join(str(int(frame["crc_ok"])) for frame in frames),
        "counts": receiver.counts(),
        "iq_swapped": corrections["iq_swapped"],
        "lag_samples": corrections["lag_samples"],
        "offset_hz": [round(hz, 4) for hz in corrections["offset_hz"]],
        "spurs_hz": [round(spur["frequency_hz"], 4) for spur in spurs],
    }


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(reception(name))}" for name in SIGNALS)
    print("{\n" + ",\n".join(lines) + "\n}")
