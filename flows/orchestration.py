"""The sequences as Prefect flows. Parameters are stored in clear text, so none is a secret."""

from collections.abc import Callable
from datetime import date
from typing import TypeVar

from prefect import flow, task
from prefect.cache_policies import NO_CACHE

from flows.monthly import Outcome, monthly_run
from flows.steps import Steps
from tasks.home import find_home
from tasks.run import Context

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


@flow(name="cliots-monthly", persist_result=False)
def monthly_flow(
    source: str | None = None,
    as_of: date | None = None,
    index: str | None = None,
    home: str | None = None,
) -> Outcome:
    """Load the data, refit the models, publish the index and alert on a crossing."""
    return monthly_run(PrefectSteps(), Context.load(find_home(home), index), source, as_of)
