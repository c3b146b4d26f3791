"""The events that crossings leave in Prefect, for automations."""

import time
from pathlib import Path
from uuid import NAMESPACE_OID, uuid5

from prefect.client.orchestration import SyncPrefectClient
from prefect.events import Event
from prefect.runtime import flow_run

from flows.runtime.client import SERVER_ERRORS, lasting_server, open_client
from tasks.console import inform, warn
from tasks.settings import load_settings
from warehouse.alerts import crossings_to_emit
from warehouse.connection import Row
from warehouse.files import has_warehouse
from warehouse.reader import open_reader
from warehouse.writer import open_writer

# The server accepts an event at once, but stores it up to five seconds later.
_STORED_WITHIN_SECONDS = 20


def emit_crossings(home: Path) -> None:
    """Emit `cliots.recession.start` or `.end` for each crossing that the server does not have.

    They go over plain HTTP, because Prefect's websocket cannot say whether an event arrived. The
    writer's lock is free meanwhile.
    """
    if not lasting_server() or not has_warehouse(home):
        return
    with open_reader(home) as warehouse:
        alerts = crossings_to_emit(warehouse)
    for alert in alerts:
        if not _emit(_event(home, alert)):
            warn("Prefect's server has not stored a crossing's event. It will be sent again.")
            return
        timeout = load_settings(home).lock_timeout_seconds
        with open_writer(home, timeout, inform) as warehouse, warehouse.transaction():
            warehouse.append("emitted", [{"alert_id": alert["alert_id"]}])


def _event(home: Path, alert: Row) -> Event:
    name = alert["index_name"]
    keys = ("alert_id", "index_name", "as_of", "period", "value", "title", "body")
    run = {
        "prefect.resource.id": f"prefect.flow-run.{flow_run.id}",
        "prefect.resource.role": "flow-run",
    }
    return Event(
        id=uuid5(NAMESPACE_OID, f"{home} {alert['alert_id']}"),
        event=f"cliots.recession.{alert['kind']}",
        resource={"prefect.resource.id": f"cliots.index.{name}", "prefect.resource.name": name},
        related=[run],
        payload={key: alert[key] for key in keys},
    )


def _emit(event: Event) -> bool:
    deadline = time.monotonic() + _STORED_WITHIN_SECONDS
    try:
        with open_client() as client:
            if not _is_stored(client, event):
                client.request("POST", "/events", json=[event.model_dump(mode="json")])
            while not (stored := _is_stored(client, event)) and time.monotonic() < deadline:
                time.sleep(0.5)
            return stored
    except SERVER_ERRORS:
        return False


def _is_stored(client: SyncPrefectClient, event: Event) -> bool:
    wanted = {"filter": {"id": {"id": [str(event.id)]}}}
    return bool(client.request("POST", "/events/filter", json=wanted).json()["events"])
