"""A published reading. Its fields are the keys of `status --json`."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from tasks.findings import Finding
from tasks.index.methods import Labels, Move, find_method
from tasks.index.next_month import WhatItWouldTake
from tasks.serialize import to_plain

MOVE_PARTS = ("new_months", "revisions", "refit")


@dataclass(frozen=True)
class Rule:
    """The thresholds that the reading was decided by."""

    entry: float
    exit: float
    entry_months: int
    exit_months: int
    late_entry: float | None = None


@dataclass(frozen=True)
class ComponentReading:
    """A component or leading series in the reading's month. One left out has no figures."""

    component: str
    series_id: str
    status: str
    last_period: date | None
    growth: float | None
    filtered_probability: float | None
    weight: float | None
    contribution: float | None
    evidence: float | None
    is_leading: bool = False
    is_quarterly: bool = False


@dataclass(frozen=True)
class MonthAhead:
    """The probability expected for a month to come."""

    months_ahead: int
    period: date
    value: float


@dataclass(frozen=True)
class Change:
    """The change since the reading before, in parts that add up to `total`."""

    previous_as_of: date
    previous_period: date
    previous_value: float
    total: float
    new_months: float
    revisions: float
    refit: float
    components: tuple[Move, ...]


@dataclass(frozen=True)
class SecondOpinion:
    """The other method's reading from the same data, or the `reason` that it has none."""

    method: str
    period: date | None = None
    value: float | None = None
    state: str | None = None
    since: date | None = None
    provisional: bool = False
    agrees: bool | None = None
    reason: str | None = None


@dataclass(frozen=True)
class Reading:
    """What an index said on one day, and all that explains it.

    A `provisional` month has too few data to change the state. An `unconfirmed` state rests on an
    outlying value, which the first warning names. `warnings` are the texts of the `findings`.
    """

    index: str
    title: str
    as_of: date
    period: date
    value: float
    state: str
    since: date
    turning_point: date | None
    lower: float
    upper: float
    source: str
    vintage_date: date
    run_id: int
    data_age_days: int
    stale: bool
    rule: Rule
    components: tuple[ComponentReading, ...]
    outlook: tuple[MonthAhead, ...]
    change: Change | None
    undelivered_alerts: int
    warnings: tuple[str, ...]
    method: str
    estimated_by: str
    provisional: bool
    unconfirmed: bool
    second_opinion: SecondOpinion | None
    components_in_use: int
    components_in_month: int
    findings: tuple[Finding, ...]
    track_record: str | None
    what_it_would_take: WhatItWouldTake | None

    @property
    def labels(self) -> Labels:
        """The words of its method."""
        return find_method(self.method).labels

    def __getitem__(self, key: str) -> Any:
        """Serve callers of the monthly flow that take its reading for a dict."""
        return to_plain(self, dates=True)[key]
