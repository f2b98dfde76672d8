"""Hands the receiver's frames from its thread to the display's."""

import collections
import contextlib
import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from .._native import constellation
from .scene import Scene, Snapshot

DEFAULT_POINTS = 2000
_FRAMES_KEPT = 32
Frame = dict[str, Any]


@functools.lru_cache(maxsize=32)
def _shipped(mode: str, packing: str) -> constellation:
    return constellation(mode, packing)


@functools.lru_cache(maxsize=32)
def _rebuilt(mode: str, parts: tuple[complex, ...]) -> constellation:
    """From H and V in turn, with its states if it is those times the mode's phases."""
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


class FrameFeed:
    """Keeps the newest frames unread, since most will never be drawn.

    `read` makes a frame's figures of what was added, with H and V in turn under "symbols".
    """

    def __init__(self, points: int, read: Callable[[Any], Frame]) -> None:
        self._points, self._read = points, read
        self._newest: collections.deque[Any] = collections.deque(maxlen=_FRAMES_KEPT)
        self._counts = {"frames_ok": 0, "frames_failed": 0}

    def add(self, frame: object, crc_ok: bool) -> None:
        self._counts["frames_ok" if crc_ok else "frames_failed"] += 1
        self._newest.append(frame)

    def snapshot(self) -> Snapshot:
        """Short frames are pooled, back to the last change of constellation."""
        frames: list[Frame] = []
        pairs = np.empty((0, 2), np.complex64)
        for frame in map(self._read, reversed(self._newest.copy())):
            if frames and _kind(frame) != _kind(frames[0]):
                break
            frames.append(frame)
            values = np.asarray(frame.pop("symbols", ()), np.complex64)
            pairs = np.vstack([pairs, values[: len(values) // 2 * 2].reshape(-1, 2)])
            if len(pairs) >= self._points:
                break
        if not frames:
            return None, {}
        figures = {**frames[0], **self._counts}
        try:
            c = _constellation(frames[0])
        except (TypeError, ValueError):
            return None, figures
        return Scene.of(c, pairs[: self._points]), figures
