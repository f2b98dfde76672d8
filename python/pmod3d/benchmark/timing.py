"""Times jobs in rounds. Each round runs every job once, so background load affects all alike."""

import time
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from gnuradio import blocks, gr

from .. import kernels
from .._native import scheduler


class Reading(NamedTuple):
    items: float
    seconds: float
    # The CPU time, summed over all of the process's threads.
    cpu_seconds: float

    @property
    def speed(self) -> float:
        return self.items / self.seconds

    @property
    def per_cpu_second(self) -> float:
        return self.items / self.cpu_seconds


# A job runs for about the given number of seconds, and returns what it got done.
Job = Callable[[float], Reading]


def _timed(work: Callable[[], float]) -> Reading:
    """Times one call of `work`, which returns the number of items that it processed."""
    started, cpu_started = time.perf_counter(), time.process_time()
    items = work()
    return Reading(items, time.perf_counter() - started, time.process_time() - cpu_started)


def watch(count: Callable[[], float], seconds: float) -> Reading:
    """Times a flowgraph that has just started, after a pause in which its buffers fill.

    `count` returns the number of items that the flowgraph has processed so far.
    """

    def wait() -> float:
        before = count()
        time.sleep(seconds)
        return count() - before

    time.sleep(seconds / 4)
    return _timed(wait)


def call_job(call: Callable[[], object], items: int) -> Job:
    def repeat(seconds: float) -> float:
        calls, end = 0, time.perf_counter() + seconds
        while time.perf_counter() < end:
            call()
            calls += 1
        return calls * items

    return lambda seconds: _timed(lambda: repeat(seconds))


def on_target(target: str, job: Job) -> Job:
    """Returns a job that runs `job` with the SIMD instruction set `target`."""

    def switched(seconds: float) -> Reading:
        usual = kernels.simd_target()
        kernels.set_simd_target(target)
        try:
            return job(seconds)
        finally:
            kernels.set_simd_target(usual)

    return switched


def _widen_afresh(outputs: Sequence[tuple[gr.basic_block, int]]) -> None:
    """Sets wide buffers again before each run.

    GNU Radio 3.10.5 records each buffer's size as a maximum, which would shrink the next run's
    buffers.
    """
    for block, port in outputs:
        block.set_min_output_buffer(port, scheduler.wide_buffer_items)
        block.set_max_output_buffer(port, -1)
        block.unset_max_noutput_items()


def flowgraph_job(
    sources: Sequence[gr.basic_block],
    *chain: gr.basic_block,
    units_per_item: float = 1,
    packet_reader: gr.basic_block | None = None,
) -> Job:
    """Returns a job that times the `sources` feeding a `chain` of blocks.

    The job counts the items from the first source, times `units_per_item`. `packet_reader` is
    connected to the last block's port "pdus". Every block gets wide buffers, ours and the peers
    alike.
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
    if packet_reader is not None:
        top.msg_connect(chain[-1], "pdus", packet_reader, "pdus")

    def job(seconds: float) -> Reading:
        # Stopping leaves the sources of H and V at different places in their arrays.
        for source in sources:
            getattr(source, "rewind", lambda: None)()
        _widen_afresh(all_outputs)
        top.start()
        try:
            return watch(lambda: sources[0].nitems_written(0) * units_per_item, seconds)
        finally:
            top.stop()
            top.wait()

    return job


def measure(
    jobs: Mapping[str, Job], rounds: int, seconds: float, progress: Callable[[], object]
) -> dict[str, list[Reading]]:
    readings: dict[str, list[Reading]] = {name: [] for name in jobs}
    order = list(jobs)
    for _ in range(rounds):
        for name in order:
            readings[name].append(jobs[name](seconds))
            progress()
        # Alternate the order, since a job can be faster after a light job than after a heavy one.
        order.reverse()
    return readings
