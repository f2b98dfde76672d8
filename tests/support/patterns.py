"""Test patterns as arrays, and the tables that are made of them."""

import csv

import numpy as np
from gnuradio import pmod3d
from gnuradio.pmod3d._native import link
from gnuradio.pmod3d.measurement.survey import Survey
from gnuradio.pmod3d.recordings.metadata import LinkRates

from tools.trials import reference


def bursts(*lists, **options):
    return list(bursts_of(pmod3d.pattern_source(*lists, **options)))


def bursts_of(source):
    modulator = link.modulator()
    return (np.array(modulator.pull(size)) for size in source.pattern.begin_bursts(modulator))


def surveyed(y, constellations=()):
    survey = Survey(LinkRates(500e3, 1e6), constellations, lambda frame: None)
    for first in range(0, y.shape[1], 50_000):
        survey.add(*y[:, first : first + 50_000])
    survey.conclude()
    return survey


def joint_rows(survey):
    return [result.cells() for result in survey.results() if result.receiver == "joint"]


def rows_of(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def write_points(path, points):
    rows = np.ascontiguousarray(points).view(float)
    np.savetxt(path, rows, delimiter=",", header="h_re,h_im,v_re,v_im", comments="")


def random_points(rng, count):
    points = reference.complex_normal(rng, count, 2)
    return points / np.sqrt(2 * np.mean(abs(points) ** 2))


def brute_force_ber(points, snr_db, count):
    labels, y = reference.received(np.random.default_rng(0), points, np.eye(2), snr_db, count)
    half_energies = (abs(points) ** 2).sum(1) / 2
    # In pieces, since the scores of millions of symbols at once would take a gigabyte.
    chunks = np.array_split(y.T, count // 4096 + 1)
    nearest = [((chunk @ points.conj().T).real - half_energies).argmax(1) for chunk in chunks]
    return reference.bit_error_rate(labels, np.hstack(nearest), len(points).bit_length() - 1)
