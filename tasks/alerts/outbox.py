"""Putting an alert in the outbox."""

import hashlib
from dataclasses import asdict, dataclass
from datetime import date

from tasks.console import printable
from tasks.run.runs import Run
from warehouse.clock import utc_now
from warehouse.connection import Row, Warehouse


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

    def as_row(self, index_name: str, *, to_send: bool) -> Row:
        """Return the alert as it is stored and sent. Its id follows from its kind and key."""
        columns = asdict(self)
        identity = repr((index_name, self.kind, columns.pop("key"), to_send))
        alert_id = hashlib.sha256(identity.encode()).hexdigest()[:16]
        return columns | {
            "alert_id": alert_id,
            "index_name": index_name,
            "to_send": to_send,
            "title": printable(" ".join(self.title.split())),
            "body": printable(f"{self.body}\n\nAlert id: {alert_id}"),
        }


def raise_alert(warehouse: Warehouse, run: Run, alert: Alert, *, to_send: bool) -> None:
    """Write the alert to the outbox."""
    row = alert.as_row(run.index_name, to_send=to_send)
    warehouse.append("alerts", [row | {"run_id": run.run_id, "raised_at": utc_now()}])
