"""Clearing up after an interruption, which Prefect does not do: dead runs, and missed ones."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.actions import GlobalConcurrencyLimitUpdate
from prefect.client.schemas.filters import FlowFilter, FlowRunFilter
from prefect.client.schemas.objects import FlowRun
from prefect.client.schemas.responses import DeploymentResponse
from prefect.client.schemas.sorting import FlowRunSort
from prefect.context import FlowRunContext
from prefect.states import Cancelled, Crashed

from flows.runtime.client import SERVER_ERRORS, open_client
from flows.runtime.liveness import mark_alive, read_marks, remove_mark
from tasks.console import warn

_OUR_FLOWS = FlowFilter(name={"like_": "cliots-"})
# A run that has left no mark may still be starting.
_TIME_TO_START = timedelta(minutes=10)
_MISSED_AFTER = timedelta(minutes=5)
# Two concurrency slots, so that a dead run leaves one for the run that clears it up.
_SLOTS = 2


@contextmanager
def clearing_up() -> Iterator[SyncPrefectClient]:
    """Open a client for housekeeping, whose failure is only a warning."""
    with open_client() as client:
        try:
            yield client
        except (OSError, *SERVER_ERRORS) as error:
            warn(f"Could not clear up after earlier runs ({type(error).__name__}).")


def begin_flow_run(home: Path) -> None:
    """Mark the present flow run as alive, and clear up after the others of this home."""
    context = FlowRunContext.get()
    if not context or not (run := context.flow_run):
        return
    with clearing_up() as client:
        mark_alive(home, str(run.id))
        ours = read_our_deployments(client) if run.deployment_id else []
        same_home = [
            deployment
            for deployment in ours
            if deployment.work_pool_name == run.work_pool_name
            and deployment.parameters.get("home") == run.parameters.get("home")
        ]
        mark_dead_runs(client, home, same_home, _TIME_TO_START)
        cancel_missed_runs(client, same_home)


def read_our_deployments(client: SyncPrefectClient) -> list[DeploymentResponse]:
    """Return the deployments of our flows."""
    return client.read_deployments(flow_filter=_OUR_FLOWS)


def mark_dead_runs(
    client: SyncPrefectClient,
    home: Path,
    deployments: list[DeploymentResponse],
    time_to_start: timedelta = timedelta(0),
) -> None:
    """Mark as crashed the runs whose process is gone, and free their deployments' slots.

    A run without a mark counts only if it is of `deployments`: others may work on another home.
    """
    marks, ids = read_marks(home), {deployment.id for deployment in deployments}
    begun = [
        *_read_runs(client, state={"type": {"any_": ["PENDING", "RUNNING", "CANCELLING"]}}),
        *_read_runs(client, state={"name": {"any_": ["AwaitingRetry"]}}),
    ]
    living = []
    for run in begun:
        is_overdue = run.state and run.state.timestamp < datetime.now(UTC) - time_to_start
        if marks.get(str(run.id), not (run.deployment_id in ids and is_overdue)):
            living.append(run.deployment_id)
        else:
            reason = "Its process ended before the run did."
            client.set_flow_run_state(run.id, Crashed(message=reason), force=True)
    for run_id in (run_id for run_id, is_alive in marks.items() if not is_alive):
        remove_mark(home, run_id)
    for deployment in deployments:
        _free_slots(client, deployment, living.count(deployment.id))


def cancel_missed_runs(client: SyncPrefectClient, deployments: list[DeploymentResponse]) -> None:
    """Cancel each missed run whose work a later one, or one under way, will do."""
    if not deployments:
        return
    now = datetime.now(UTC)
    due = _read_runs(
        client,
        deployment_id={"any_": [deployment.id for deployment in deployments]},
        state={"type": {"any_": ["SCHEDULED", "RUNNING"]}},
        expected_start_time={"before_": now},
    )
    runs = list(due)
    # One that waits for its next attempt is under way too.
    covered = [_work(run) for run in runs if run.run_count]
    for run in (run for run in runs if not run.run_count):
        if _work(run) not in covered:
            covered.append(_work(run))
        elif run.expected_start_time and run.expected_start_time < now - _MISSED_AFTER:
            client.set_flow_run_state(run.id, Cancelled(message="Missed. Another run covers it."))


def _work(run: FlowRun) -> object:
    return run.deployment_id, run.parameters


def _free_slots(client: SyncPrefectClient, deployment: DeploymentResponse, in_use: int) -> None:
    """Count the slots again. A restarted server forgets whose they are, and never frees them."""
    slots = deployment.global_concurrency_limit
    if slots and (slots.active_slots > in_use or slots.limit == 1):
        update = GlobalConcurrencyLimitUpdate(
            limit=_SLOTS if slots.limit == 1 else slots.limit,
            active_slots=min(slots.active_slots, in_use),
        )
        client.update_global_concurrency_limit(slots.name, update)


def _read_runs(client: SyncPrefectClient, **criteria: Any) -> Iterator[FlowRun]:
    """Yield all the runs of our flows that match, the latest first."""
    offset = 0
    while page := client.read_flow_runs(
        flow_filter=_OUR_FLOWS,
        flow_run_filter=FlowRunFilter(**criteria),
        sort=FlowRunSort.EXPECTED_START_TIME_DESC,
        offset=offset,
    ):
        yield from page
        offset += len(page)
