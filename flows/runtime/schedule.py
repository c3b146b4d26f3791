"""The deployments of prefect.yaml, served in place of a work pool. `cliots serve` runs this."""

import asyncio
import sys
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any

import yaml  # type: ignore[import-untyped]
from prefect.client.orchestration import SyncPrefectClient
from prefect.client.schemas.filters import FlowRunFilter
from prefect.client.schemas.responses import DeploymentResponse
from prefect.client.schemas.sorting import FlowRunSort
from prefect.deployments.runner import RunnerDeployment
from prefect.flows import load_flow_from_entrypoint
from prefect.runner import Runner
from prefect.schedules import Cron
from prefect.types.entrypoint import EntrypointType

from flows.runtime.client import SERVER_ERRORS, open_client, require_prefect_server
from flows.runtime.leftovers import (
    cancel_missed_runs,
    clearing_up,
    mark_dead_runs,
    read_our_deployments,
)
from tasks.console import inform
from tasks.errors import EXPECTED_ERRORS
from tasks.home import find_home
from tasks.settings import Settings, load_settings
from tasks.time_limit import call_within

_CUT_SHORT = ("CRASHED", "CANCELLED")


def read_schedule() -> list[dict[str, Any]]:
    """Read prefect.yaml: a wheel has it inside `flows`, and a checkout beside."""
    package = Path(__file__).parents[1]
    paths = (folder / "prefect.yaml" for folder in (package, package.parent))
    text = next(path for path in paths if path.exists()).read_text(encoding="utf-8")
    entries: list[dict[str, Any]] = yaml.safe_load(text)["deployments"]
    return entries


def serve_schedule(home: Path, ready: Path) -> None:
    """Deploy the flows, catch up, and run them for ever. Create `ready` once they are served."""
    settings, entries = load_settings(home), read_schedule()
    # First, because the server cannot end a run whose concurrency limit has been taken away.
    with clearing_up() as client:
        mark_dead_runs(client, home, list(_served(client).values()))
    runner = Runner(pause_on_shutdown=False)
    for entry in entries:
        runner.add_deployment(_deployment(entry, settings))
    with clearing_up() as client:
        served = _served(client)
        _catch_up(client, served["monthly"])
        cancel_missed_runs(client, list(served.values()))
    names = ", ".join(entry["name"] for entry in entries)
    address = require_prefect_server()

    async def run() -> None:
        running = asyncio.create_task(runner.start())
        while not (runner.started or running.done()):
            await asyncio.sleep(0.1)
        if runner.started:
            ready.touch()
            inform(f"Serving {names} on {address}. Stop with Ctrl-C.")
        await running

    asyncio.run(run())


def wind_down(home: Path) -> None:
    """Pause the schedule, and mark the runs that stopping cut short, if the server answers."""

    def tell_the_server() -> None:
        with open_client() as client:
            served = list(_served(client).values())
            for deployment in served:
                client.pause_deployment(deployment.id)
            mark_dead_runs(client, home, served)

    with suppress(OSError, *SERVER_ERRORS):
        call_within(6, tell_the_server)


def _deployment(entry: dict[str, Any], settings: Settings) -> RunnerDeployment:
    parameters = entry.get("parameters", {})
    if settings.source:
        # Each run then reads the setting itself, and no secret in it reaches Prefect.
        parameters.pop("source", None)
    return RunnerDeployment.from_flow(
        load_flow_from_entrypoint(entry["entrypoint"]),
        entry["name"],
        schedules=[Cron(s["cron"], timezone=s["timezone"]) for s in entry["schedules"]],
        parameters=parameters,
        # Stopping pauses a deployment, and by default it would stay paused after a restart.
        paused=False,
        # No limit is needed, because missed runs are cancelled before any starts.
        concurrency_limit=None,
        entrypoint_type=EntrypointType.MODULE_PATH,
    )


def _served(client: SyncPrefectClient) -> dict[str, DeploymentResponse]:
    names = [entry["name"] for entry in read_schedule()]
    ours = read_our_deployments(client)
    return {d.name: d for d in ours if d.name in names and not d.work_pool_name}


def _catch_up(client: SyncPrefectClient, monthly: DeploymentResponse) -> None:
    """Ask for a run now if the last was cut short, or began over a day ago."""
    of_monthly = {"any_": [monthly.id]}
    ended = FlowRunFilter(
        deployment_id=of_monthly, state={"type": {"any_": ["COMPLETED", "FAILED", *_CUT_SHORT]}}
    )
    due = FlowRunFilter(
        deployment_id=of_monthly,
        state={"type": {"any_": ["SCHEDULED"]}},
        expected_start_time={"before_": datetime.now(UTC)},
    )
    last = client.read_flow_runs(flow_run_filter=ended, sort=FlowRunSort.START_TIME_DESC, limit=1)
    if not last or client.read_flow_runs(flow_run_filter=due, limit=1):
        return
    if last[0].state_type in _CUT_SHORT:
        client.create_flow_run_from_deployment(monthly.id, parameters=last[0].parameters)
    elif datetime.now(UTC) - (last[0].start_time or datetime.now(UTC)) > timedelta(days=1):
        client.create_flow_run_from_deployment(monthly.id)


if __name__ == "__main__":
    try:
        serve_schedule(find_home(), Path(sys.argv[1]))
    except EXPECTED_ERRORS as error:
        sys.exit(f"Error: {error}")
    except SERVER_ERRORS as error:
        sys.exit(f"Error: Prefect's server failed to take the schedule ({type(error).__name__}).")
