"""Steps as Prefect tasks, on this machine or on a Dask cluster."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from prefect import task
from prefect.cache_policies import NO_CACHE
from prefect.settings import get_current_settings

from flows.runtime.steps import Steps
from tasks.console import progress
from tasks.errors import TaskError

B = TypeVar("B")
T = TypeVar("T")


class PrefectSteps(Steps):
    """Runs each step as a Prefect task, in the flow's own thread and so in its transaction."""

    def execute(self, name: str, work: Callable[[], T]) -> T:
        """Pass no argument or result through Prefect, which would traverse, hash or store it."""
        results: list[T] = []

        @task(name=name, cache_policy=NO_CACHE, persist_result=False)
        def run_step() -> None:
            results.append(work())

        run_step()
        return results[-1]


@task(cache_policy=NO_CACHE, persist_result=False)
def compute_batch(work: Callable[[], Any]) -> Any:
    """Compute one batch on a worker."""
    return work()


def _submit(runner: Any, work: Callable[[], Any]) -> Any:
    if get_current_settings().api.url:
        return runner.submit(compute_batch, {"work": work})
    # Workers outlive a temporary server. As Prefect tasks, each would start one of its own.
    return runner.client.submit(work, pure=False)


class ClusterSteps(PrefectSteps):
    """Sends batches to a Dask cluster. Everything else, and all writing, stays in this process."""

    def __init__(self, scheduler_address: str) -> None:
        super().__init__()
        self.scheduler_address = scheduler_address

    def map(self, description: str, work: Callable[[B], T], batches: Sequence[B]) -> list[T]:
        """Compute the batches on the cluster."""
        try:
            from prefect_dask.task_runners import DaskTaskRunner
        except ImportError:
            raise TaskError(
                "dask_scheduler is set, but Dask is not installed. Install cliots with its "
                "`dask` extra, or remove the setting."
            ) from None
        with DaskTaskRunner(address=self.scheduler_address) as runner:
            self._wait_for_a_worker(runner)
            futures = [_submit(runner, partial(work, batch)) for batch in batches]
            return [future.result() for future in progress(futures, description, len(futures))]

    def _wait_for_a_worker(self, runner: Any) -> None:
        # Without this, a cluster that has no worker would keep the flow waiting for ever.
        try:
            runner.client.wait_for_workers(1, timeout=120)
        except (OSError, ValueError) as error:
            raise TaskError(
                f"No Dask worker answers at {self.scheduler_address} ({error}). Start the "
                "cluster, or remove the setting dask_scheduler."
            ) from None
