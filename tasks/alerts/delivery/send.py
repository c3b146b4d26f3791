"""Emptying the outbox. An alert is marked as sent only afterwards, so a crash can repeat it."""

from datetime import timedelta
from pathlib import Path
from time import monotonic

from tasks.alerts.delivery.destinations import Destination, hash_urls, read_destinations
from tasks.console import inform
from tasks.settings import Settings, load_settings
from warehouse.alerts import (
    has_anything_to_deliver,
    pending_deliveries,
    queue_deliveries,
    record_attempt,
    record_former_name,
    record_queued,
)
from warehouse.clock import utc_now
from warehouse.connection import Row, Warehouse
from warehouse.files import has_warehouse
from warehouse.writer import open_writer

_FIRST_WAIT = timedelta(minutes=5)
_LONGEST_WAIT = timedelta(hours=2)
# Other writers may be waiting for the lock. So a round of deliveries is limited, and gives up on
# a destination that is slow to fail. What is left untried goes with the next retry.
_ROUND_SECONDS = 300
_SLOW_SECONDS = 10
# Alerts in the same queue are sent in order, so that an end never comes before its start, nor a
# recovery before its failure. Any other alert has its own queue, so a bad message blocks no other.
_QUEUES = {"start": "state", "end": "state", "failure": "run", "recovery": "run"}


def queue_alerts(warehouse: Warehouse, settings: Settings) -> None:
    """Queue the recent alerts for each destination. Call it in a transaction."""
    _queue(warehouse, settings, _destinations_if_needed(warehouse, settings))


def deliver_alerts(
    warehouse: Warehouse, settings: Settings, *, only_due: bool = False
) -> list[Row]:
    """Try each pending delivery, or only those whose wait is over. Return them, with `error`.

    The caller holds the writer's lock, so no two processes send the same alert.
    """
    if not (destinations := _destinations_if_needed(warehouse, settings)):
        return []
    with warehouse.transaction():
        _queue(warehouse, settings, destinations)
    tried, blocked, given_up = [], set(), set()
    deadline = monotonic() + _ROUND_SECONDS
    for delivery in pending_deliveries(warehouse):
        name = delivery["destination"]
        queue = name, delivery["index_name"], _QUEUES.get(delivery["kind"], delivery["alert_id"])
        is_early = only_due and delivery["attempts"] and delivery["next_attempt_at"] > utc_now()
        if is_early or queue in blocked or name in given_up:
            blocked.add(queue)
            continue
        began = monotonic()
        error = _attempt(warehouse, delivery, destinations[name])
        tried.append(delivery | {"error": error})
        if error:
            blocked.add(queue)
        if error and monotonic() - began > _SLOW_SECONDS:
            given_up.add(name)
        if monotonic() > deadline:
            break
    return tried


def _destinations_if_needed(warehouse: Warehouse, settings: Settings) -> dict[str, Destination]:
    """Read the URLs only if there may be something to send: importing Apprise is slow."""
    if not (
        settings.alert_urls and has_anything_to_deliver(warehouse, hash_urls(settings.alert_urls))
    ):
        return {}
    return {destination.name: destination for destination in read_destinations(settings.alert_urls)}


def _queue(warehouse: Warehouse, settings: Settings, destinations: dict[str, Destination]) -> None:
    for name, destination in destinations.items():
        for former_name in destination.former_names:
            record_former_name(warehouse, name, former_name)
    if destinations and settings.alert_urls:
        queue_deliveries(warehouse, list(destinations))
        record_queued(warehouse, hash_urls(settings.alert_urls))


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
