"""Builds the display's scene from the symbols of the receiver's newest frames."""

import contextlib
import functools
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._native import constellation
from .scene import Scene

Frame = dict[str, Any]


@functools.lru_cache(maxsize=32)
def _shipped(mode: str, packing: str) -> constellation:
    return constellation(mode, packing)


@functools.lru_cache(maxsize=32)
def _rebuilt(mode: str, parts: tuple[complex, ...]) -> constellation:
    """Builds a constellation from a frame's points, which are given as H and V in turn.

    If the points are states with the mode's N phases each, the result has those states. Otherwise
    it is a table of points.
    """
    table = constellation.from_points(np.reshape(parts, (-1, 2)))
    phases = _shipped(mode, "paper").N()
    (theta, phi), offsets = table.angles(), table.offsets()
    with contextlib.suppress(ValueError):
        c = constellation.from_angles(theta[::phases], phi[::phases], phases, offsets[::phases])
        if np.allclose(c.points(), table.points(), atol=1e-4):
            return c
    return table


def _constellation(frame: Frame) -> constellation:
    if "points" in frame:
        return _rebuilt(str(frame.get("mode")), tuple(frame["points"]))
    return _shipped(str(frame.get("mode")), str(frame.get("packing", "paper")))


def _kind(frame: Frame) -> list[object]:
    return [frame.get(key) for key in ("scheme", "mode", "packing")]


def pool_frames(newest_first: Iterable[Frame], points: int) -> tuple[Scene | None, Frame]:
    """Returns the scene, and the metrics of the newest frame.

    Each frame has H and V in turn under "symbols". The symbols of several frames are pooled until
    there are `points` of them, but not across a change of constellation.
    """
    frames: list[Frame] = []
    pairs = np.empty((0, 2), np.complex64)
    for frame in newest_first:
        if frames and _kind(frame) != _kind(frames[0]):
            break
        frames.append(frame)
        values = np.asarray(frame.pop("symbols", ()), np.complex64)
        pairs = np.vstack([pairs, values[: len(values) // 2 * 2].reshape(-1, 2)])
        if len(pairs) >= points:
            break
    try:
        c = _constellation(frames[0])
    except (TypeError, ValueError):
        return None, frames[0]
    return Scene.of(c, pairs[:points]), frames[0]
