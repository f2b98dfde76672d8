"""Runs points in batches, so that the counts do not depend on the number of workers.

A point's batches are fixed in advance. Its result is the sum of its batches, taken in order until
the stopping rule is met, whichever worker ran them and whenever they finished.
"""

import time
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, wait
from dataclasses import dataclass

from ..errors import InputError
from .counts import Counts
from .point import Point
from .trials import trial_for
from .workers import Workers

# Batches double in size, so an easy point stops early and a hard one has little overhead.
FIRST_BATCH_BITS, LARGEST_BATCH_BITS = 1 << 16, 1 << 24

Results = dict[Point, Counts]


@dataclass(frozen=True)
class Rules:
    """A sweep's seed and stopping rule.

    A point stops once `min_errors` groups are wrong, or `max_bits` bits have been sent.
    """

    seed: int
    min_errors: int
    max_bits: int

    def met_by(self, counts: Counts) -> bool:
        return counts.group_errors >= self.min_errors or counts.bits >= self.max_bits


def batches(group_bits: int, max_bits: int) -> Iterator[range]:
    """Yields the group numbers of each batch in turn, until they cover `max_bits`."""
    start, bits, end = 0, FIRST_BATCH_BITS, -(-max_bits // group_bits)
    while start < end:
        stop = min(start + max(bits // group_bits, 1), end)
        yield range(start, stop)
        start, bits = stop, min(2 * bits, LARGEST_BATCH_BITS)


class _Tally:
    """A point in progress: its counts so far, and its submitted batches in order."""

    def __init__(self, point: Point, rules: Rules) -> None:
        self.point, self.rules, self.trial = point, rules, trial_for(point)
        self.counts = Counts()
        self.waiting: list[Future[Counts]] = []
        self._batches = batches(self.trial.group_bits, rules.max_bits)
        self.next_batch = next(self._batches, None)

    def submit(self, workers: Workers) -> None:
        assert self.next_batch is not None
        seed = self.point.seed(self.rules.seed)
        self.waiting.append(workers.executor.submit(self.trial.run, seed, self.next_batch))
        self.next_batch = next(self._batches, None)

    def collect(self, workers: Workers) -> None:
        while self.waiting and self.waiting[0].done() and not self.rules.met_by(self.counts):
            try:
                self.counts += self.waiting.pop(0).result()
            except CancelledError:
                raise InputError(
                    "the cluster cancelled the work, or its scheduler is gone"
                ) from None
            except workers.failures as error:
                if self.point.has_own_detector():
                    raise
                raise InputError(
                    f"a worker failed with {error!r}. Each needs this version of gr-pmod3d"
                ) from None

    def share(self) -> float:
        """Returns the progress towards the stopping rule, from 0 to 1."""
        rules, counts = self.rules, self.counts
        return min(max(counts.group_errors / rules.min_errors, counts.bits / rules.max_bits), 1)

    def cancel(self) -> None:
        for future in self.waiting:
            future.cancel()


def sweep(
    points: Iterable[Point],
    rules: Rules,
    workers: Workers,
    progress: Callable[[float], object] = lambda _: None,
) -> Generator[tuple[Point, Counts], None, None]:
    """Yields each point with its counts as it finishes.

    `progress` is called with the number of points done, in which unfinished ones count as
    fractions.
    """
    unstarted, finished = iter(points), 0
    active: list[_Tally] = []
    capacity, asked = workers.capacity(), time.monotonic()
    try:
        while True:
            running = _fill(active, unstarted, rules, workers, capacity)
            if not active:
                return
            wait(running, timeout=1, return_when=FIRST_COMPLETED)
            for tally in list(active):
                tally.collect(workers)
                if rules.met_by(tally.counts):
                    active.remove(tally)
                    tally.cancel()
                    finished += 1
                    yield tally.point, tally.counts
            progress(finished + sum(tally.share() for tally in active))
            if time.monotonic() > asked + 1:
                capacity, asked = workers.capacity(), time.monotonic()
    finally:
        for tally in active:
            tally.cancel()


def _fill(
    active: list[_Tally], unstarted: Iterator[Point], rules: Rules, workers: Workers, capacity: int
) -> list[Future[Counts]]:
    """Starts points and submits batches up to `capacity`. Returns the futures to wait for.

    A point's next batch is certainly needed, but the later ones may not be. So the point with the
    fewest batches in flight is served first.
    """
    while len(active) < capacity and (point := next(unstarted, None)) is not None:
        active.append(_Tally(point, rules))
    for _ in range(capacity - sum(len(tally.waiting) for tally in active)):
        unfinished = [tally for tally in active if tally.next_batch is not None]
        if unfinished:
            min(unfinished, key=lambda tally: len(tally.waiting)).submit(workers)
    # Batches are added up in order, so only a point's oldest batch can advance it.
    return [tally.waiting[0] for tally in active if tally.waiting]
