"""Where batches run: on this machine's cores, or on a Dask cluster."""

import contextlib
import logging
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import NamedTuple

from .._native import link
from ..errors import InputError

PATIENCE_S = 20


class Workers(NamedTuple):
    executor: Executor
    # Returns how many batches to keep in flight. It is a function because a cluster may grow or
    # shrink during a sweep.
    capacity: Callable[[], int]
    # The exceptions from a batch that mean a failed or lost worker, and not a bug in this program.
    failures: tuple[type[BaseException], ...] = ()


@contextlib.contextmanager
def local_workers(count: int | None = None) -> Iterator[Workers]:
    """Runs batches on `count` threads, by default one for each usable core.

    Threads suffice, since the kernels release the GIL.
    """
    count = count or link.usable_cores()

    with ThreadPoolExecutor(count) as executor:
        yield Workers(executor, lambda: count)


@contextlib.contextmanager
def cluster_workers(address: str) -> Iterator[Workers]:
    try:
        import distributed
    except ImportError:
        raise InputError("a cluster needs Dask: pip install 'dask[distributed]'") from None
    # Dask logs a traceback for faults that are reported here in one line.
    for name in ("distributed", "distributed.client"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=PATIENCE_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None

    def capacity() -> int:
        if client.status != "running":
            raise InputError(f"lost the Dask scheduler at {address}")
        if not client.nthreads():
            try:
                client.wait_for_workers(1, timeout=PATIENCE_S)
            except distributed.TimeoutError:
                raise InputError(f"the Dask cluster at {address} has no workers") from None
        # Two batches for each thread, so that no thread waits for the network.
        return max(2 * sum(client.nthreads().values()), 1)

    with client:
        yield Workers(client.get_executor(pure=False), capacity, (Exception,))
