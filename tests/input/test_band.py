"""The search of the band, and the choice of where to listen. There are 8 samples a symbol."""

import numpy as np
import pytest
from gnuradio.pmod3d._native import stages
from scipy import signal

from support.air import Air, transmit
from support.faults import tone
from support.parts import chunks, contents
from support.reference import complex_normal

SPS = 8


def link_at(rng, symbol_rates, count=10):
    x = transmit([rng.bytes(300) for _ in range(count)], sps=SPS)
    return Air(15, cfo=symbol_rates)(x, rng, sps=SPS)


def offsets_found(y):
    given, search, found = stages.sample_buffer(0), stages.band_search(SPS), []
    for each in chunks(y):
        given.append(each)
        found.append(search.look(given))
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
    changes = 0
    for number, each in enumerate(chunks(link_at(rng, 2.5, count=90))):
        band.append(each)
        band.advance_to(number * band.chunk + each.shape[1])
        changes += band.search(band.horizon() if has_header_in_centre else None)
    assert changes == (chosen != 0)
    assert SPS * band.offsets()[0] == pytest.approx(chosen, abs=0.005)


def test_a_swapped_branch_is_taken_from_the_other_side(rng):
    y, band = link_at(rng, 2), stages.band(SPS, 2 / SPS)
    for each in chunks(np.array([y[0], y[1].conj()])):
        band.append(each)
    assert band.try_other_side(0, 10_000)
    assert band.offsets() == [2 / SPS, -2 / SPS]
    assert not band.try_other_side(0, 10_000)


def test_samples_that_are_no_numbers_become_zeros():
    front_end = stages.front_end(1, 2, 0)
    front_end.append(np.array([[1, np.nan, 3], [np.inf, 2, 1e30]], np.complex64))
    assert contents(front_end.output()).tolist() == [[1, 0, 3], [0, 2, 0]]
