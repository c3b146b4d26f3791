"""A finding: anything that is wrong with an index, its data or its runs."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from datetime import date
from typing import Any, Literal, TypeAlias

# In the order in which people are shown them.
FindingKind: TypeAlias = Literal[
    "unconfirmed",
    "failed_run",
    "undelivered",
    "left_out",
    "doubtful_load",
    "held_back",
    "poor_index",
    "undone_load",
    "unfetched",
    "outlier",
    "nonstationary",
    "unchecked",
    "stale",
]
# A note is only shown. A warning also alerts when it opens, and a serious finding when it closes.
Severity: TypeAlias = Literal["note", "warning", "serious"]


@dataclass(frozen=True)
class Finding:
    """`text` gives the cause and the remedy, and may change while the finding stays open.

    One with a `title` gets an alert of its own. `period` is the month of an outlier.
    """

    kind: FindingKind
    subject: str
    severity: Severity
    text: str
    title: str | None = None
    period: date | None = None

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "Finding":
        """Rebuild a stored finding."""
        return cls(**{field.name: row[field.name] for field in fields(cls) if field.name in row})

    @property
    def key(self) -> tuple[object, ...]:
        """What makes it the same finding from one run to the next."""
        return self.kind, self.subject, self.period
