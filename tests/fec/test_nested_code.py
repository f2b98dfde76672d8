from fractions import Fraction

import numpy as np
import pytest
from gnuradio import pmod3d
from gnuradio.pmod3d._native import link
from hypothesis import given
from hypothesis import strategies as st

from support import frame_spec2

# The Eb/N0 in dB at which BPSK's capacity equals the rate.
LIMITS_DB = {"1/4": -0.79, "1/2": 0.19, "3/4": 1.63, "9/10": 3.20}


@pytest.mark.parametrize("rate", LIMITS_DB)
@pytest.mark.parametrize(("bits", "gap_db"), [(32016, 0.7), (8032, 0.95), (544, 2.4)])
def test_the_decoder_works_near_capacity(simd_target, rng, rate, bits, gap_db):
    code, message = pmod3d.ldpc(bits, rate), rng.integers(2, size=bits)
    coded = code.encode(message)
    snr = 10 ** ((LIMITS_DB[rate] + gap_db) / 10) * bits / len(coded)
    y = 2.0 * coded - 1 + rng.normal(0, (2 * snr) ** -0.5, len(coded))
    assert np.array_equal(code.decode(4 * snr * y), message)


@given(st.integers(40, 33792), st.integers(30, 108), st.sampled_from([0.5, 20, 1e30]))
def test_any_length_keeps_its_rate_and_reads_back(bits, parts, size):
    code = pmod3d.ldpc(bits, Fraction(parts, 120))
    message = np.random.default_rng(bits).integers(2, size=bits)
    coded = code.encode(message)
    if bits > 160:
        assert 0 <= len(coded) - Fraction(120 * bits, parts) < 1
    assert np.array_equal(code.decode(10 * size * (2.0 * coded - 1)), message)


@pytest.mark.parametrize("bits", [2000, 8032, 32016])
def test_there_are_no_cycles_of_four(bits):
    _, layers = frame_spec2.parity_checks(bits, 68)
    pairs = []
    for checks in layers:
        first, second = np.triu_indices(checks.shape[1], 1)
        pairs.append((checks[:, first] << 16 | checks[:, second]).ravel())
    pairs = np.concatenate(pairs)
    assert len(np.unique(pairs)) == len(pairs)


@pytest.mark.parametrize(
    "name", ["1/5", "11/12", "8/9", "1/1", "1/0", "0/0", "-1/-2", "1/2x", "", "99999999999/2"]
)
def test_other_rates_are_refused(name):
    with pytest.raises(ValueError, match="1/4 to 9/10 in steps of 1/120"):
        link.code_rate(name)
