"""Putting an alert in the outbox, once."""

import hashlib
from dataclasses import dataclass
from datetime import date

from tasks.run import Run
from warehouse.alerts import has_alert
from warehouse.connection import Warehouse, utc_now


@dataclass(frozen=True)
class Alert:
    """Something that a person should know. `key` tells it from others of its kind and index."""

    kind: str
    key: str
    title: str
    body: str
    as_of: date | None = None
    period: date | None = None
    value: float | None = None


def raise_alert(warehouse: Warehouse, run: Run, alert: Alert, *, to_send: bool) -> None:
    """Write the alert, unless it was raised before. Its id depends on its content alone."""
    identity = repr((run.index_name, alert.kind, alert.key, to_send))
    alert_id = hashlib.sha256(identity.encode()).hexdigest()[:16]
    if has_alert(warehouse, alert_id):
        return
    row = {
        "alert_id": alert_id,
        "run_id": run.run_id,
        "raised_at": utc_now(),
        "index_name": run.index_name,
        "to_send": to_send,
    }
    columns = ("kind", "title", "body", "as_of", "period", "value")
    warehouse.append("alerts", [row | {name: getattr(alert, name) for name in columns}])
