"""The paper's blocks between two radios, against brute force with a known channel."""

import pytest

from tools.trials.chain_trials import implementation_loss_db


@pytest.mark.parametrize("pdl_db", [0, 6])
@pytest.mark.parametrize("mode", ["2x4", "4x8", "16x8"])
@pytest.mark.parametrize("ber", [1e-1, 1e-2])
def test_the_chain_is_within_four_tenths_of_a_decibel(rng, ber, mode, pdl_db):
    """tools/measure/chain.py goes on to 1e-4."""
    assert -0.1 < implementation_loss_db(rng, mode, pdl_db, ber, errors=3000) < 0.4
