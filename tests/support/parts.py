"""Arrays into the receiver's parts, and out of them."""

import numpy as np

import stages


def buffer_of(samples):
    buffer = stages.sample_buffer(0)
    buffer.append(samples)
    return buffer


def contents(buffer):
    return np.array(buffer.read()[1])


def chunks(samples, size=4096):
    return [samples[:, first : first + size] for first in range(0, samples.shape[1], size)]


def find_frames(samples):
    buffer, synchronizer = buffer_of(samples), stages.frame_synchronizer()
    places = iter(lambda: synchronizer.next(buffer, has_ended=True), None)
    return [place.cut_out(buffer) for place in places]
