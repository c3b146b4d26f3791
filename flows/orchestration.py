"""The scheduled work as Prefect flows. Parameters are stored in clear text, so none is a secret."""

from datetime import date

from prefect import flow

from flows.monthly import Outcome, monthly_run
from flows.prefect_steps import PrefectSteps
from tasks.home import find_home
from tasks.run import Context


@flow(name="cliots-monthly", persist_result=False)
def monthly_flow(
    source: str | None = None,
    as_of: date | None = None,
    index: str | None = None,
    home: str | None = None,
) -> Outcome:
    """Load the data, refit the models, publish the index and alert on a crossing."""
    return monthly_run(PrefectSteps(), Context.load(find_home(home), index), source, as_of)
