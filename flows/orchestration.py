"""Every Prefect flow. Parameters are stored in clear text, so none is a secret."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import date
from pathlib import Path

from prefect import flow, get_run_logger
from prefect.context import FlowRunContext
from prefect.runtime import deployment

from flows.backtest import backtest
from flows.diagnose import diagnose
from flows.monthly import Outcome, run_watched
from flows.rank import rank
from flows.runtime.artifact import leave_summary
from flows.runtime.client import SERVER_ERRORS, lasting_server
from flows.runtime.events import emit_crossings
from flows.runtime.failures import Request, for_each_index
from flows.runtime.leftovers import begin_flow_run
from flows.runtime.log import shorten_expected_failures
from flows.runtime.prefect_steps import ClusterSteps, PrefectSteps
from tasks.alerts.delivery.send import retry_alerts
from tasks.diagnostics.batches import DiagnoseRequest
from tasks.errors import EXPECTED_ERRORS
from tasks.home import find_home
from tasks.reading.text import describe_undelivered
from tasks.run.context import Context
from tasks.serialize import to_plain
from tasks.settings import load_settings
from tasks.studies.rank import RankRequest
from warehouse.connection import Row

shorten_expected_failures()


@flow(name="cliots-monthly", persist_result=False, retries=2, retry_delay_seconds=60)
def monthly_flow(
    source: str | None = None,
    as_of: date | None = None,
    index: str | None = None,
    home: str | None = None,
) -> Outcome | list[Outcome]:
    """Load the data, refit the models, publish each watched index and alert on a crossing."""
    request = Request(_begin(home), index, source, as_of, may_alert=_is_last_attempt())
    outcomes = list(_run_watched(request))
    return outcomes[0] if len(outcomes) == 1 else outcomes


def run_monthly_now(request: Request, show: Callable[[Iterator[Outcome]], None]) -> None:
    """Run the monthly flow for someone who waits: once, and with no parameter left in Prefect."""

    @flow(name=monthly_flow.name, persist_result=False, retries=0)
    def attended_flow() -> None:
        _begin(request.home)
        show(_run_watched(request))

    attended_flow()


@flow(name="cliots-alert-retry", persist_result=False)
def alert_retry_flow(home: str | None = None) -> None:
    """Send the alerts whose back-off is over, and the events that a crash held back."""
    folder = _begin(home)
    for delivery in retry_alerts(folder, only_due=True):
        if delivery["error"]:
            get_run_logger().warning(describe_undelivered(delivery))
    emit_crossings(folder)


@flow(name="cliots-backtest", persist_result=False)
def backtest_flow(
    index: str | None = None,
    start: date | None = None,
    end: date | None = None,
    pseudo_real_time: bool = False,
    home: str | None = None,
    every_vintage: bool = False,
) -> Row:
    """Replay the vintages held, and store the real-time record.

    A deployment does so for each watched index, and returns the record of the first.
    """

    def replay(index: str | None) -> Row:
        step, context = _steps_and_context(home, index)
        scorecard = backtest(step, context, start, end, pseudo_real_time, every_vintage)
        return dict(to_plain(scorecard, dates=True))

    if not deployment.id:
        return replay(index)
    first, *_ = for_each_index(load_settings(find_home(home)).watched(index), replay)
    return first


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


def _begin(home: Path | str | None) -> Path:
    """Show that this flow run is alive, clear up after those that are not, and find the home."""
    folder = find_home(home)
    if lasting_server():
        begin_flow_run(folder)
    return folder


def _is_last_attempt() -> bool:
    context = FlowRunContext.get()
    run = context.flow_run if context else None
    return run is None or run.run_count > (run.empirical_policy.retries or 0)


def _run_watched(request: Request) -> Iterator[Outcome]:
    try:
        for outcome in run_watched(PrefectSteps(), request):
            # A summary is no reason to leave the other indexes undone.
            with suppress(*SERVER_ERRORS):
                leave_summary(outcome)
            yield outcome
    finally:
        # The next alert retry emits what this cannot, and the run's own error is the news.
        with suppress(*EXPECTED_ERRORS):
            emit_crossings(request.home)


def _steps_and_context(home: str | None, index: str | None) -> tuple[PrefectSteps, Context]:
    """Load the context, and choose between this machine and a Dask cluster."""
    context = Context.load(_begin(home), index)
    address = context.settings.dask_scheduler
    return ClusterSteps(address) if address else PrefectSteps(), context
