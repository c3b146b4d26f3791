"""What the benchmarks share: the clock, the reference data and the line that they print."""

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path


def best_seconds(work: Callable[[], object], repeats: int = 5, warm_up: bool = True) -> float:
    """Return the shortest wall time of several runs, which other load disturbs least."""
    if warm_up:
        work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def in_turns(*works: Callable[[], object], rounds: int = 4) -> list[float]:
    """Time each in turn, so that a slow spell of the machine does not fall on one side alone."""
    times = [[best_seconds(work, 1, warm_up=False) for work in works] for _ in range(rounds)]
    return list(map(min, zip(*times, strict=True)))


def reference_data() -> Path:
    """Return the folder of reference data, or end this benchmark with the reason."""
    folder = os.environ.get("CLIOTS_REFERENCE_DATA")
    if not folder:
        print("Skipped: set CLIOTS_REFERENCE_DATA to the folder of reference data.")
        sys.exit(0)
    return Path(folder).resolve()


def show(label: str, value: str) -> None:
    """Print one measured figure."""
    print(f"{label:<66} {value}", flush=True)
