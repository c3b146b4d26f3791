"""A finding: anything that is wrong with an index, its data or its runs."""

import re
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


def cause_of(message: str) -> str:
    """Leave out numbers and a server's paths, which change while the cause stays."""
    return re.sub(r"\b\d+([.,]\d+)*", "#", re.sub(r"(://[^/\s]+)\S*", r"\1", message))


@dataclass(frozen=True)
class Finding:
    """`text` gives the cause and the remedy, and may change while the finding stays open.

    One with a `title` gets an alert of its own. `period` is the month of an outlier. Indexes
    whose findings have the same kind and `cause` share the alert of the first.
    """

    kind: FindingKind
    subject: str
    severity: Severity
    text: str
    title: str | None = None
    period: date | None = None
    cause: str | None = None

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> "Finding":
        """Rebuild a stored finding."""
        return cls(**{field.name: row[field.name] for field in fields(cls) if field.name in row})

    @property
    def key(self) -> tuple[object, ...]:
        """What makes it the same finding from one run to the next."""
        return self.kind, self.subject, self.period
