import pickle

import numpy as np
import pytest
from gnuradio import pmod3d

from support import frame_spec2


def noisy_llrs(rng, coded, snr_db):
    snr = 10 ** (snr_db / 10)
    return 4 * snr * (2.0 * coded - 1 + rng.normal(0, (2 * snr) ** -0.5, coded.shape))


@pytest.mark.parametrize(("bits", "parts"), [(40, 60), (1001, 77), (3000, 30), (8032, 108)])
def test_a_batch_is_the_code_of_the_specification(rng, bits, parts):
    code = pickle.loads(pickle.dumps(pmod3d.ldpc(bits, f"{parts}/120")))
    messages = rng.integers(2, size=(2, 2, bits), dtype=np.uint8)
    coded = code.encode(messages)
    assert coded.shape == (2, 2, code.code_bits()) and code.message_bits() == bits
    for index in np.ndindex(2, 2):
        assert np.array_equal(coded[index], frame_spec2.encode(messages[index], parts))
    assert np.array_equal(code.decode(noisy_llrs(rng, coded, 6)), messages)
    assert code.decode(2.0 * code.encode(messages[:0]) - 1).shape == (0, 2, bits)


@pytest.mark.parametrize("iterations", [2, 5])
def test_extrinsic_llrs_are_as_sure_as_they_should_be(simd_target, rng, iterations):
    code = pmod3d.ldpc(8000, 0.5)
    coded = code.encode(rng.integers(2, size=(20, 8000)))
    # Near the threshold, where few of them reach their limit.
    llrs = noisy_llrs(rng, coded, -2.5)
    _, extrinsic = code.decode(llrs, iterations, soft=True)
    for low, high in [(-3, -2), (-1.5, -0.5), (0.5, 1.5), (2, 3)]:
        alike = (extrinsic > low) & (extrinsic < high)
        claimed = np.mean(1 / (1 + np.exp(-extrinsic[alike])))
        assert coded[alike].mean() == pytest.approx(claimed, abs=0.03)
    # What a bit's own LLR says must not come back.
    signs = 2.0 * coded.ravel() - 1
    assert abs(np.corrcoef(llrs.ravel() * signs, extrinsic.ravel() * signs)[0, 1]) < 0.02


def test_more_iterations_leave_fewer_errors_and_soft_output_changes_no_decision(rng):
    code, messages = pmod3d.ldpc(4000, "1/2"), rng.integers(2, size=(10, 4000))
    llrs = noisy_llrs(rng, code.encode(messages), -1.5)
    errors = [np.sum(code.decode(llrs, n) != messages) for n in (1, 3, 5, 60)]
    assert errors[0] > errors[1] > errors[2] > errors[3] == 0
    assert np.array_equal(code.decode(llrs, 4, soft=True)[0], code.decode(llrs, 4))


def test_a_clean_codeword_of_zeros_gets_sure_extrinsic_llrs():
    code = pmod3d.ldpc(1000, "1/2")
    assert code.decode(np.full(2000, -4), soft=True)[1].max() < -5


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda code: pmod3d.ldpc(39, "1/2"), "40 to 33792"),
        (lambda code: pmod3d.ldpc("1/2", 1000), "message_bits"),
        (lambda code: pmod3d.ldpc(1000, "none"), "1/4 to 9/10"),
        (lambda code: pmod3d.ldpc(1000, 0.95), "1/4 to 9/10"),
        (lambda code: code.encode(np.zeros((1000, 3))), r"\(\.\.\., 1000\).*\(1000, 3\)"),
        (lambda code: code.encode(np.full(1000, -1)), "0 or 1"),
        (lambda code: code.encode(b"a" * 1000), r"\(\.\.\., 1000\)"),
        (lambda code: code.decode(np.zeros((400, 5))), r"\(\.\.\., 2000\).*\(400, 5\)"),
        (lambda code: code.decode(np.zeros(2000, complex)), "real numbers"),
        (lambda code: code.decode(2 * code.encode(np.ones(1000)) - 1), "uint8 cannot"),
        (lambda code: code.decode([[1], [1, 2]]), r"\(\.\.\., 2000\)"),
        (lambda code: code.decode(np.zeros(2000), iterations=0), "iterations"),
    ],
)
def test_bad_input_names_what_is_expected(call, message):
    with pytest.raises(ValueError, match=message):
        call(pmod3d.ldpc(1000, "1/2"))
