"""The search of the band, and the choice of where to listen. There are 8 samples a symbol."""

import numpy as np
import pytest
from gnuradio.pmod3d._native import stages
from scipy import signal

from support.air import Air, transmit
from support.faults import tone
from support.parts import chunks
from support.reference import complex_normal

SPS = 8


def link_at(rng, symbol_rates, count=10):
    x = transmit([rng.bytes(300) for _ in range(count)], sps=SPS)
    return Air(15, cfo=symbol_rates)(x, rng, sps=SPS)


def offsets_found(y):
    search, found = stages.band_search(SPS), []
    for each in chunks(y):
        search.append(each)
        if search.is_due():
            found.append(search.look())
    return [SPS * offset for offset in found if offset is not None]


@pytest.mark.parametrize("offset", [-3, 0.6, 1.9])
def test_the_search_finds_a_link_away_from_the_centre(rng, offset):
    found = offsets_found(link_at(rng, offset))
    assert found and found == pytest.approx([offset] * len(found), abs=0.005)


def test_it_passes_over_the_centre_and_over_other_signals(rng):
    y = link_at(rng, 0.1)
    foreign = signal.resample_poly(complex_normal(rng, 2, y.shape[1]), SPS, 1, axis=1)
    assert offsets_found(y + foreign[:, : y.shape[1]] * tone(y.shape[1], 2 / SPS)) == []


@pytest.mark.parametrize(("has_header_in_centre", "chosen"), [(False, 2.5), (True, 0)])
def test_a_link_elsewhere_is_chosen_unless_the_centre_has_one(rng, has_header_in_centre, chosen):
    band = stages.band(SPS, None)
    if has_header_in_centre:
        band.note_header()
    changes = 0
    for each in chunks(link_at(rng, 2.5, count=90)):
        band.append(each)
        changes += band.search()
    assert (changes, band.is_searching()) == (chosen != 0, False)
    assert SPS * band.offset(0) == pytest.approx(chosen, abs=0.005)


def test_a_swapped_branch_is_taken_from_the_other_side(rng):
    y, band = link_at(rng, 2), stages.band(SPS, 2 / SPS)
    for each in chunks(np.array([y[0], y[1].conj()])):
        band.append(each)
    assert band.try_other_side(0, 10_000)
    assert (band.offset(0), band.offset(1)) == (2 / SPS, -2 / SPS)
    assert not band.try_other_side(0, 10_000)
