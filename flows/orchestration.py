"""Every Prefect flow. Parameters are stored in clear text, so none is a secret."""

from datetime import date

from prefect import flow, get_run_logger

from flows.backtest import backtest
from flows.diagnose import diagnose
from flows.monthly import Outcome, monthly_run
from flows.rank import rank
from flows.runtime.artifact import leave_summary
from flows.runtime.events import emit_crossings
from flows.runtime.failures import guarded_start
from flows.runtime.prefect_steps import ClusterSteps, PrefectSteps
from tasks.alerts.delivery import retry_alerts
from tasks.diagnostics.batches import DiagnoseRequest
from tasks.home import find_home
from tasks.index.context import Context
from tasks.index.rank import RankRequest
from tasks.index.wording import describe_undelivered
from tasks.settings import load_settings
from warehouse.connection import Row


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


@flow(name="cliots-backtest", persist_result=False)
def backtest_flow(
    index: str | None = None,
    start: date | None = None,
    end: date | None = None,
    pseudo_real_time: bool = False,
    home: str | None = None,
) -> Row:
    """Replay the vintages held, and store the real-time record."""
    return backtest(*_steps_and_context(home, index), start, end, pseudo_real_time)


@flow(name="cliots-rank", persist_result=False)
def rank_flow(
    request: RankRequest | None = None, index: str | None = None, home: str | None = None
) -> Row:
    """Score series as components of an index."""
    return rank(*_steps_and_context(home, index), request or RankRequest())


@flow(name="cliots-diagnose", persist_result=False)
def diagnose_flow(request: DiagnoseRequest | None = None, home: str | None = None) -> list[Row]:
    """Diagnose many series: by default all that are held."""
    return diagnose(*_steps_and_context(home, None), request or DiagnoseRequest())


def _steps_and_context(home: str | None, index: str | None) -> tuple[PrefectSteps, Context]:
    """Load the context, and choose between this machine and a Dask cluster."""
    context = Context.load(find_home(home), index)
    address = context.settings.dask_scheduler
    return ClusterSteps(address) if address else PrefectSteps(), context
