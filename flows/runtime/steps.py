"""How a sequence runs its steps. The sequence is the same with Prefect and without."""

import time
from collections.abc import Callable, Sequence
from typing import ParamSpec, TypeVar

from flows.runtime.local_pool import map_on_all_cores

P = ParamSpec("P")
T = TypeVar("T")
B = TypeVar("B")


class Steps:
    """Runs each step as a plain call, and times it."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}

    def __call__(self, step: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        """Run one step."""
        start = time.perf_counter()
        result = self.execute(step.__name__, lambda: step(*args, **kwargs))
        self.seconds[step.__name__] = round(time.perf_counter() - start, 3)
        return result

    def map(self, description: str, work: Callable[[B], T], batches: Sequence[B]) -> list[T]:
        """Compute batches in parallel, and return their results in order.

        `work` may run in another process or on another machine. It gets all that it needs in its
        batch, and neither reads nor writes the warehouse.
        """
        return self.execute(description, lambda: map_on_all_cores(description, work, batches))

    def execute(self, name: str, work: Callable[[], T]) -> T:
        """Do a step's work."""
        return work()
