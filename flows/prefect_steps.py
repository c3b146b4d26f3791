"""Steps as Prefect tasks, on this machine or on a Dask cluster."""

from collections.abc import Callable
from typing import TypeVar

from prefect import task
from prefect.cache_policies import NO_CACHE

from flows.steps import Steps

B = TypeVar("B")
T = TypeVar("T")


class PrefectSteps(Steps):
    """Runs each step as a Prefect task, in the flow's own thread and so in its transaction."""

    def execute(self, name: str, work: Callable[[], T]) -> T:
        """Keep arguments and result out of Prefect's sight: it would walk, hash or store them."""
        results: list[T] = []

        @task(name=name, cache_policy=NO_CACHE, persist_result=False)
        def run_step() -> None:
            results.append(work())

        run_step()
        return results[-1]
