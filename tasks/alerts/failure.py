"""Alerts for failed runs: one for each index and cause, and one more when the runs work again."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from tasks.alerts.delivery.destinations import read_destinations
from tasks.alerts.findings import closing_alerts, is_told_elsewhere, opening_alerts, save_findings
from tasks.alerts.outbox import raise_alert
from tasks.findings import Finding, cause_of
from tasks.home import short_hash
from tasks.run.runs import Run
from tasks.settings import read_alert_urls
from warehouse.clock import utc_now
from warehouse.connection import Warehouse
from warehouse.files import private_path
from warehouse.findings import open_failures

# What has failed, if it is too early to say which index.
EVERY_INDEX = "cliots"


def alert_on_failure(
    warehouse: Warehouse, run: Run, message: str, cause: str, *, to_alert: bool
) -> None:
    """Store a failed run's finding. Alert unless its cause has since the last good run."""
    finding = _finding(message, cause)
    is_told = any(r["subject"] == finding.subject for r in open_failures(warehouse, run.index_name))
    if to_alert and not is_told and not is_told_elsewhere(warehouse, run, finding):
        (alert,) = opening_alerts(run.index_name, run.run_id, [replace(finding, text=message)])
        raise_alert(warehouse, run, alert, to_send=True)
        is_told = True
    save_findings(warehouse, run, [finding], [finding] * is_told)


def alert_on_recovery(warehouse: Warehouse, run: Run) -> None:
    """Raise the alert that closes an outage."""
    (alert,) = closing_alerts(run, [_finding("")])
    raise_alert(warehouse, run, alert, to_send=True)


def send_failure_directly(home: Path, index_name: str, message: str) -> None:
    """Tell of a failure that the warehouse cannot record, such as a full disk.

    An empty file, which a full disk still takes, notes each destination that has been told.
    """
    finding = replace(_finding(message), text=message)
    (alert,) = opening_alerts(index_name, utc_now(), [finding])
    row = alert.as_row(index_name, to_send=True)
    for destination in read_destinations(read_alert_urls()):
        name = _note_prefix(index_name) + short_hash(f"{finding.subject} {destination.name}")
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


def _finding(message: str, cause: str = "") -> Finding:
    cause = cause_of(cause or message)
    text = f"The last run, at {utc_now():%Y-%m-%d %H:%M} UTC, failed: {message}"
    return Finding("failed_run", cause, "serious", text, cause=cause)


def _note_prefix(index_name: str) -> str:
    return f"failure-told-{short_hash(index_name)}-"
