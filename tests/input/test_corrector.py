"""Each correction undoes the fault that NumPy has put in, alone and behind the front end."""

import numpy as np
import pytest

import stages
from support.parts import buffer_of, chunks, contents
from tools.trials.faults import tone
from tools.trials.reference import complex_normal


@pytest.fixture
def x(rng):
    return complex_normal(rng, 2, 30_000).astype(np.complex64)


def corrected(y, **wanted):
    first, *others = chunks(y, 5000)
    buffer = buffer_of(first)
    corrector = stages.corrector(stages.corrections(**wanted), buffer)
    for each in others:
        buffer.append(each)
        corrector.follow(buffer)
    return contents(corrector.output())


@pytest.mark.parametrize(("lag", "early"), [(700, 0), (-9000, 1)])
def test_the_early_branch_is_delayed(x, lag, early):
    y = corrected(x, lag=lag)
    assert np.array_equal(y[early], np.pad(x[early], (abs(lag), 0))[: x.shape[1]])
    assert np.array_equal(y[1 - early], x[1 - early])


def test_a_swapped_branch_is_conjugated(x):
    assert np.array_equal(corrected(x, swapped=[False, True]), [x[0], x[1].conj()])


def test_a_spur_is_cancelled_before_its_branch_is_conjugated(x):
    y = np.array([x[0].conj() + 10 * tone(x.shape[1], 0.11), x[1]])
    got = corrected(y, spurs=[[stages.spur(0.11)], []], swapped=[True, False])
    assert np.mean(np.abs(got - x) ** 2) < 0.005


def test_the_front_end_goes_back_with_corrections_and_keeps_to_them(x):
    front_end = stages.front_end(1e3, 2e3, 0.35, 0)
    front_end.append(x[:, :4096])
    assert np.array_equal(contents(front_end.output()), x[:, :4096])
    front_end.correct(stages.corrections(swapped=[True, False], lag=-10), 1000)
    front_end.append(x[:, 4096:8192])
    first, y = front_end.output().read()
    assert first == 1000 and np.array_equal(y, [x[0, 1000:8192].conj(), x[1, 990:8182]])
    front_end.correct(stages.corrections(), 1000)
    assert np.array_equal(contents(front_end.output()), x[:, :8192])


def test_the_front_end_reports_in_the_inputs_units(x):
    front_end = stages.front_end(1e3, 8e3, 0.35, 2500)
    front_end.append(x[:, :4096])
    assert front_end.report()["offset_hz"] == [2500, 2500]
    front_end.correct(stages.corrections([[], [stages.spur(0.1, level=100)]], lag=10), 0)
    report = front_end.report()
    assert (report["offset_hz"], report["lag_samples"]) == ([0, 0], 40)
    assert report["tones"] == [{"channel": "V", "frequency_hz": 200, "level_db": 20}]
