"""Alerts for failed runs: one for each index and cause, and one more when the runs work again."""

import re
from contextlib import suppress
from pathlib import Path

from tasks.alerts.delivery.destinations import read_destinations
from tasks.alerts.outbox import Alert, raise_alert
from tasks.errors import EXPECTED_ERRORS
from tasks.home import short_hash
from tasks.run.runs import Run
from tasks.settings import read_alert_urls
from warehouse.clock import utc_now
from warehouse.connection import Warehouse
from warehouse.files import private_path
from warehouse.outages import last_good_run

# What has failed, if it is too early to say which index.
EVERY_INDEX = "cliots"


def describe_error(error: Exception) -> str:
    """Name a failure. Only our own messages are known to hold no secret."""
    return str(error) if isinstance(error, EXPECTED_ERRORS) else type(error).__name__


def alert_on_failure(warehouse: Warehouse, run: Run, message: str) -> None:
    """Raise an alert, unless this cause has had one since the last good run."""
    good = last_good_run(warehouse, run.index_name)
    key = f"{_cause(message)} since run {good['run_id'] if good else 0}"
    raise_alert(warehouse, run, _failure(run.index_name, key, message), to_send=True)


def alert_on_recovery(warehouse: Warehouse, run: Run) -> None:
    """Raise the alert that closes an outage."""
    title = f"The run of {run.index_name} works again"
    body = "The failure reported earlier is over. `cliots status` shows the reading."
    raise_alert(warehouse, run, Alert("recovery", str(run.run_id), title, body), to_send=True)


def send_failure_directly(home: Path, index_name: str, message: str) -> None:
    """Tell of a failure that the warehouse cannot record, such as a full disk.

    An empty file, which a full disk still takes, notes each destination that has been told.
    """
    alert = _failure(index_name, str(utc_now()), message)
    row = alert.as_row(index_name, to_send=True)
    for destination in read_destinations(read_alert_urls()):
        name = _note_prefix(index_name) + short_hash(f"{_cause(message)} {destination.name}")
        note = private_path(home).with_name(name)
        with suppress(OSError):
            if note.exists():
                continue
        if destination.send(alert.kind, row["title"], row["body"]) is None:
            with suppress(OSError):
                note.parent.mkdir(parents=True, exist_ok=True)
                note.touch()


def direct_failure_notes(home: Path, index_name: str) -> list[Path]:
    """Find the notes of the failures, sent directly, that a good run of this index ends."""
    folder = private_path(home).parent
    prefixes = map(_note_prefix, {index_name, EVERY_INDEX})
    return [note for prefix in prefixes for note in folder.glob(f"{prefix}*")]


def _cause(message: str) -> str:
    """Leave out numbers and a server's paths, which change while the cause stays."""
    message = re.sub(r"(://[^/\s]+)\S*", r"\1", message)
    return re.sub(r"\b\d+([.,]\d+)*", "#", message)


def _note_prefix(index_name: str) -> str:
    return f"failure-told-{short_hash(index_name)}-"


def _failure(index_name: str, key: str, message: str) -> Alert:
    body = (
        f"{message}\n\nUntil a run succeeds, a recession could go unseen. You will hear again "
        "when one does, or if the runs fail for another reason."
    )
    return Alert("failure", key, f"The run of {index_name} failed", body)
