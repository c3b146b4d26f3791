"""Alerts for a failed run: one for each outage, however many runs and retries it lasts."""

import hashlib
from contextlib import suppress
from datetime import date
from pathlib import Path

from tasks.alerts.destinations import read_destinations
from tasks.alerts.outbox import Alert, raise_alert
from tasks.errors import EXPECTED_ERRORS
from tasks.index.runs import Run
from tasks.settings import read_alert_urls
from warehouse.alerts import last_good_run_at
from warehouse.connection import Warehouse
from warehouse.files import private_path

_TOLD = "failure-told-"


def describe_error(error: Exception) -> str:
    """Name a failure. Only our own messages are known to hold no secret."""
    return str(error) if isinstance(error, EXPECTED_ERRORS) else type(error).__name__


def alert_on_failure(warehouse: Warehouse, run: Run, message: str) -> None:
    """Raise an alert, unless one was raised since the last good run."""
    since = last_good_run_at(warehouse, run.index_name) or "the start"
    raise_alert(warehouse, run, _failure(run.index_name, f"since {since}", message), to_send=True)


def send_failure_directly(home: Path, index_name: str, message: str) -> None:
    """Tell of a failure that the warehouse cannot record, such as a full disk.

    An empty file, which a full disk still takes, notes each destination that has been told.
    """
    condition = message.partition(":")[0]
    alert = _failure(index_name, f"{date.today()} {condition}", message)
    row = alert.as_row(index_name, to_send=True)
    for destination in read_destinations(read_alert_urls()):
        digest = hashlib.sha256(repr((index_name, condition, destination.name)).encode())
        note = private_path(home).with_name(_TOLD + digest.hexdigest()[:16])
        with suppress(OSError):
            if note.exists():
                continue
        if destination.send(alert.kind, row["title"], row["body"]) is None:
            with suppress(OSError):
                note.parent.mkdir(parents=True, exist_ok=True)
                note.touch()


def forget_direct_failures(home: Path) -> None:
    """Let the next outage be told, now that this one is over."""
    for note in private_path(home).parent.glob(f"{_TOLD}*"):
        note.unlink(missing_ok=True)


def _failure(index_name: str, key: str, message: str) -> Alert:
    body = (
        f"{message}\n\nUntil a run succeeds, a recession could go unseen. No further alert "
        "follows while the runs keep failing."
    )
    return Alert("failure", key, f"The run of {index_name} failed", body)
