"""The scheduled work as Prefect flows. Parameters are stored in clear text, so none is a secret."""

from datetime import date

from prefect import flow, get_run_logger

from flows.announce import emit_crossings, leave_summary
from flows.guard import guarded_start
from flows.monthly import Outcome, monthly_run
from flows.prefect_steps import PrefectSteps
from tasks.alerts.delivery import retry_alerts
from tasks.home import find_home
from tasks.run import Context
from tasks.settings import load_settings
from tasks.wording import describe_undelivered


@flow(name="cliots-monthly", persist_result=False, retries=2, retry_delay_seconds=60)
def monthly_flow(
    source: str | None = None,
    as_of: date | None = None,
    index: str | None = None,
    home: str | None = None,
) -> Outcome:
    """Load the data, refit the models, publish the index and alert on a crossing."""
    folder = find_home(home)
    with guarded_start(folder, index, as_of):
        context = Context.load(folder, index)
    outcome = monthly_run(PrefectSteps(), context, source, as_of)
    emit_crossings(folder, context.settings)
    leave_summary(outcome)
    return outcome


@flow(name="cliots-alert-retry", persist_result=False)
def alert_retry_flow(home: str | None = None) -> None:
    """Send the alerts whose back-off is over, and the events that a crash held back."""
    folder = find_home(home)
    for delivery in retry_alerts(folder, only_due=True):
        if delivery["error"]:
            get_run_logger().warning(describe_undelivered(delivery))
    emit_crossings(folder, load_settings(folder))
