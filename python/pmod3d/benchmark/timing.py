"""Speeds as medians, from rounds that take every job in turn so that load falls on all alike."""

import statistics
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

from gnuradio import blocks, gr

from .._native import scheduler

# Runs for about the given time, and returns items a second.
Job = Callable[[float], float]


@dataclass(frozen=True)
class Speed:
    median: float
    low: float
    high: float


def call_job(call: Callable[[], object], items: int) -> Job:
    def job(seconds: float) -> float:
        calls, started = 0, time.perf_counter()
        while (elapsed := time.perf_counter() - started) < seconds:
            call()
            calls += 1
        return calls * items / elapsed

    return job


def _widen_afresh(outputs: Sequence[tuple[gr.basic_block, int]]) -> None:
    """GNU Radio 3.10.5 notes each size as a maximum, which would shrink the next run's buffers."""
    for block, port in outputs:
        block.set_min_output_buffer(port, scheduler.wide_buffer_items)
        block.set_max_output_buffer(port, -1)
        block.unset_max_noutput_items()


def flowgraph_job(
    sources: Sequence[gr.basic_block], *chain: gr.basic_block, units_per_item: float = 1
) -> Job:
    """Counts the items that the first source gives once the buffers are full.

    Every block gets wide buffers, ours and the peers alike.
    """
    top = gr.top_block()
    ends = [(source, 0) for source in sources]
    all_outputs = list(ends)
    for block in chain:
        for port, end in enumerate(ends):
            top.connect(end, (block, port))
        outputs = block.output_signature()
        count = outputs.min_streams() if outputs.max_streams() >= 0 else len(ends)
        ends = [(block, port) for port in range(count)]
        all_outputs += ends
    for block, port in ends:
        size = block.output_signature().sizeof_stream_item(port)
        top.connect((block, port), blocks.null_sink(size))

    def job(seconds: float) -> float:
        # A stop leaves H and V at different places in their arrays.
        for source in sources:
            getattr(source, "rewind", lambda: None)()
        _widen_afresh(all_outputs)
        top.start()
        try:
            time.sleep(seconds / 4)
            before, started = sources[0].nitems_written(0), time.perf_counter()
            time.sleep(seconds)
            items = sources[0].nitems_written(0) - before
            return float(items * units_per_item / (time.perf_counter() - started))
        finally:
            top.stop()
            top.wait()

    return job


def measure(
    jobs: Mapping[str, Job], rounds: int, seconds: float, progress: Callable[[], object]
) -> dict[str, Speed]:
    speeds: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(rounds):
        for name, job in jobs.items():
            speeds[name].append(job(seconds))
            progress()
    return {name: Speed(statistics.median(s), min(s), max(s)) for name, s in speeds.items()}
