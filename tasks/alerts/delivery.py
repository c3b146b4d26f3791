"""Emptying the outbox. An alert is marked as sent only afterwards, so a crash can repeat it."""

from datetime import timedelta
from pathlib import Path

from tasks.alerts.destinations import Destination, read_destinations
from tasks.console import inform
from tasks.settings import Settings, load_settings
from warehouse.alerts import CROSSINGS, pending_deliveries, queue_deliveries, record_attempt
from warehouse.connection import Row, Warehouse, utc_now
from warehouse.files import has_warehouse
from warehouse.writer import open_writer

_FIRST_WAIT = timedelta(minutes=5)
_LONGEST_WAIT = timedelta(hours=2)


def queue_alerts(warehouse: Warehouse, settings: Settings) -> None:
    """Address the alerts that are still news to each destination. Call it in a transaction."""
    if destinations := read_destinations(settings.alert_urls):
        queue_deliveries(warehouse, [destination.name for destination in destinations])


def deliver_alerts(
    warehouse: Warehouse, settings: Settings, *, only_due: bool = False
) -> list[Row]:
    """Try each pending delivery, or only those whose wait is over. Return them, with `error`.

    The caller holds the writer's lock, so no two processes send the same alert.
    """
    destinations = {d.name: d for d in read_destinations(settings.alert_urls)}
    if not destinations:
        return []
    with warehouse.transaction():
        queue_deliveries(warehouse, list(destinations))
    tried, held_up = [], set()
    for delivery in pending_deliveries(warehouse):
        # An end must not overtake its start. Nothing else waits: one bad message blocks no other.
        is_crossing = delivery["kind"] in CROSSINGS
        lane = delivery["destination"], delivery["index_name" if is_crossing else "alert_id"]
        is_early = only_due and delivery["attempts"] and delivery["next_attempt_at"] > utc_now()
        if is_early or lane in held_up:
            held_up.add(lane)
            continue
        error = _attempt(warehouse, delivery, destinations[delivery["destination"]])
        tried.append(delivery | {"error": error})
        if error:
            held_up.add(lane)
    return tried


def _attempt(warehouse: Warehouse, delivery: Row, destination: Destination) -> str | None:
    error = destination.send(delivery["kind"], delivery["title"], delivery["body"])
    wait = _FIRST_WAIT * min(2 ** delivery["attempts"], _LONGEST_WAIT // _FIRST_WAIT)
    with warehouse.transaction():
        record_attempt(warehouse, delivery, error, utc_now() + wait)
    return error


def retry_alerts(home: Path, *, only_due: bool) -> list[Row]:
    """Deliver outside a run. Return the deliveries tried, each with its `error`."""
    settings = load_settings(home)
    if not has_warehouse(home):
        return []
    with open_writer(home, settings.lock_timeout_seconds, inform) as warehouse:
        return deliver_alerts(warehouse, settings, only_due=only_due)
