"""Measuring whole commands, start-up included."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

CLIOTS = (sys.executable, "-m", "flows.cli")


@dataclass(frozen=True)
class Cost:
    """Wall time, and the peaks of resident memory in the largest process and in all together."""

    seconds: float
    largest_mb: float
    total_mb: float


def call(*command: str | Path) -> None:
    """Run a command in silence."""
    subprocess.run(command, check=True, capture_output=True)


def cost_of(
    command: Sequence[str | Path], env: Mapping[str, str] | None = None, also: Sequence[int] = ()
) -> Cost:
    """Run a command, sampling its memory, its children's, and that of the processes in `also`."""
    largest = total = 0
    start = time.perf_counter()
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, env=env, stdout=subprocess.DEVNULL, stderr=log)
        while process.poll() is None:
            with suppress(psutil.NoSuchProcess):
                family = [psutil.Process(process.pid), *map(psutil.Process, also)]
                sizes = [p.memory_info().rss for p in family + family[0].children(recursive=True)]
                largest, total = max(largest, *sizes), max(total, sum(sizes))
            with suppress(subprocess.TimeoutExpired):
                process.wait(0.05)
        seconds = time.perf_counter() - start
        if process.returncode:
            log.seek(0)
            sys.exit(log.read())
    return Cost(seconds, largest / 1e6, total / 1e6)
