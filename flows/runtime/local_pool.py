"""Computing batches on every core of this machine."""

import gc
import os
import signal
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from multiprocessing import get_context
from typing import TypeVar

from tasks.console import progress

B = TypeVar("B")
T = TypeVar("T")

# A worker takes about as long to start as one or two batches take to compute.
_BATCHES_PER_WORKER = 3


def map_on_all_cores(description: str, work: Callable[[B], T], batches: Sequence[B]) -> list[T]:
    """Return `work` of each batch, in order. This process computes too, while the others start."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    workers = min((cores or 1) - 1, len(batches) // _BATCHES_PER_WORKER)
    results: dict[int, T] = {}
    sent: dict[int, Future[T]] = {}
    # Forking would copy the locks of DuckDB's and Prefect's threads.
    with ProcessPoolExecutor(max(workers, 1), get_context("spawn"), _start_worker) as pool:
        for position in progress(range(len(batches)), description, len(batches)):
            # Each worker has one batch in hand and one waiting, until the last few.
            room = workers * (2 if len(batches) - position > 2 * workers else 1)
            if sum(not future.done() for future in sent.values()) < room:
                sent[position] = pool.submit(work, batches[position])
            else:
                results[position] = work(batches[position])
        results |= {position: future.result() for position, future in sent.items()}
    return [results[position] for position in range(len(batches))]


def _start_worker() -> None:
    gc.set_threshold(100_000)
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # On Ctrl-C the command ends its workers.
