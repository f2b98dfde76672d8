"""Runs a sweep so that its result file keeps the finished points, whatever ends the run."""

import contextlib
import time
from collections.abc import Callable, Sequence

from ..io import output_log
from .point import Point
from .result_file import ResultFile
from .sweep import Results, Rules, sweep
from .workers import Workers

_SAVE_EVERY_SECONDS = 2


def run_and_save(
    points: Sequence[Point],
    rules: Rules,
    workers: Workers,
    results: Results,
    file: ResultFile | None,
    progress: Callable[[float], object],
) -> None:
    """Simulates the points and adds their counts to `results`, saving `file` along the way.

    If there is a file, `results` must be `file.results`.
    """
    saved_at = time.monotonic()

    def on_progress(done: float) -> None:
        nonlocal saved_at
        progress(done)
        if file and time.monotonic() > saved_at + _SAVE_EVERY_SECONDS:
            file.save()
            saved_at = time.monotonic()

    try:
        with contextlib.closing(sweep(points, rules, workers, on_progress)) as finished:
            for point, counts in finished:
                results[point] = counts
    finally:
        if file:
            file.save(last=True)
            left = sum(point not in results for point in points)
            if not left:
                output_log.mark_whole(file.path)
            elif results:
                output_log.mark_partial(file.path, f"it lacks {left} of the points; run again")
