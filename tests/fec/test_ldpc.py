from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import yaml
from gnuradio.pmod3d._native import link

import stages
from support import frame_spec

CODED = ["1/2", "2/3", "3/4", "5/6"]


@pytest.mark.parametrize("rate", CODED)
def test_the_decoder_corrects_errors_near_capacity(simd_target, rng, rate):
    # 1.3 dB over the Eb/N0 at which BPSK's capacity equals the rate.
    ebn0_db = {"1/2": 0.19, "2/3": 1.06, "3/4": 1.63, "5/6": 2.36}[rate] + 1.3
    for bits in (5000, 8032):
        code, message = stages.version1_code(link.code_rate(rate), bits), rng.integers(2, size=bits)
        coded = code.encode(message)
        snr = 10 ** (ebn0_db / 10) * bits / len(coded)
        y = 2.0 * coded - 1 + rng.normal(0, (2 * snr) ** -0.5, len(coded))
        assert np.mean((y > 0) != coded) > 0.01
        assert np.array_equal(code.decode(4 * snr * y), message)


@pytest.mark.parametrize("rows", [24, 16, 12, 8])
def test_codes_of_a_thousand_bytes_have_no_cycles_of_four(rows):
    _, checks = frame_spec.parity_checks(rows, 8032)
    pairs = np.concatenate([(c[:, None] * 2**16 + c)[np.triu_indices(len(c), 1)] for c in checks])
    assert len(np.unique(pairs)) == len(pairs)


def test_the_table_of_rates_is_the_specified_one_and_companion_offers_it():
    assert {name: rate.check_rows for name, rate in link.version1_rates.items()} == frame_spec.RATES
    assert all(link.version1_rates[name].value == float(Fraction(name)) for name in CODED)
    path = Path(__file__).parents[2] / "grc/pmod3d_transmitter.block.yml"
    (field,) = (p for p in yaml.safe_load(path.read_text())["parameters"] if p["id"] == "code_rate")
    assert set(field["options"]) >= set(link.version1_rates)
