"""A better signal never does worse. tools/measure/faults.py runs the whole grid."""

import numpy as np
import pytest

from tools.trials.grid import GRID, IMPAIRMENTS, MOST_EXTRA_LOSS, Point, extra_loss

# In a silent band, an alias has headers and the edge of the noise looks like a neighbour.
HARD = [
    Point("synchronizer", 1, 30, "off centre in silence", -3.1),
    Point("receiver", 2, 2, "a retune", 1.1),
]


def sample():
    """Three points for each impairment."""
    rng = np.random.default_rng(2007)
    for name in IMPAIRMENTS:
        points = [point for point in GRID if point.impairment == name]
        yield from (points[k] for k in rng.choice(len(points), 3, replace=False))


@pytest.mark.parametrize("point", [*HARD, *sample()], ids=lambda point: " ".join(map(str, point)))
def test_an_impairment_costs_at_most_two_packets_in_a_hundred(point):
    assert extra_loss(point) <= MOST_EXTRA_LOSS
