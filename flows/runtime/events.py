"""The events that crossings leave in Prefect, for automations."""

from pathlib import Path
from uuid import NAMESPACE_OID, uuid5

from prefect.events import emit_event
from prefect.events.worker import EventsWorker

from tasks.console import inform
from tasks.settings import Settings
from warehouse.alerts import crossings_to_emit
from warehouse.files import has_warehouse
from warehouse.writer import open_writer


def emit_crossings(home: Path, settings: Settings) -> None:
    """Emit `cliots.recession.start` or `.end` for each crossing that has had no event yet."""
    if not has_warehouse(home):
        return
    with open_writer(home, settings.lock_timeout_seconds, inform) as warehouse:
        for alert in crossings_to_emit(warehouse):
            name = alert["index_name"]
            keys = ("alert_id", "index_name", "as_of", "period", "value", "title", "body")
            event = emit_event(
                f"cliots.recession.{alert['kind']}",
                {"prefect.resource.id": f"cliots.index.{name}", "prefect.resource.name": name},
                payload={key: alert[key] for key in keys},
                id=uuid5(NAMESPACE_OID, f"{home} {alert['alert_id']}"),
            )
            if event is None:
                return
            EventsWorker.instance().wait_until_empty()
            with warehouse.transaction():
                warehouse.append("emitted", [{"alert_id": alert["alert_id"]}])
