"""A replay's scorecard. Its fields are the keys of `backtest --json`."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, Self

# Fewer months of vintages than this say too little to be called a record.
MONTHS_FOR_A_RECORD = 24


@dataclass(frozen=True)
class ScoredSignal:
    """A change of state. One with no `turning_point` is false, or too recent to judge."""

    kind: str
    as_of: date
    period: date | None
    value: float | None
    turning_point: date | None
    lag_days: int | None
    false: bool


@dataclass(frozen=True)
class ScoredRecession:
    """A recession, and the day on which it was first signalled. One that was missed has none."""

    peak: date
    trough: date | None
    signalled: date | None
    lag_days: int | None


@dataclass(frozen=True)
class MeanLags:
    """Mean days from the turning points to their signals. An early one counts by its distance."""

    start: float | None
    end: float | None


@dataclass(frozen=True, kw_only=True)
class Card:
    """One contestant's record. One that gives no probability has no scores.

    `found` counts the `recessions` that were signalled. `capped_lag_days` is the mean distance of
    their signals from their peaks, in which a miss, or anything over a year, counts as 365.
    """

    index: str
    vintages: int | None = None
    qps: float | None = None
    aps: float | None = None
    auroc: float | None = None
    mean_lag_days: MeanLags
    false_signals: int = 0
    missed_signals: int = 0
    signals: tuple[ScoredSignal, ...]
    recessions: tuple[ScoredRecession, ...] = ()
    found: int = 0
    capped_lag_days: float | None = None


@dataclass(frozen=True)
class Margin:
    """How near the record came to being worse.

    `highest_away` is the highest reading more than six months from any recession. Each entry
    threshold from `clean_from` to `clean_to`, in steps of 0.05, gives no false or missed signal.
    """

    highest_away: float | None = None
    highest_away_on: date | None = None
    clean_from: float | None = None
    clean_to: float | None = None


@dataclass(frozen=True)
class Skipped:
    """A day that gave no nowcast."""

    as_of: date
    message: str


@dataclass(frozen=True, kw_only=True)
class Scorecard(Card):
    """The record of the index that was replayed, with its peers'.

    `lag_months` has the publication delays of a pseudo-real-time replay, by series. `gdp` is the
    series that the two-quarter rule read.
    """

    mode: str
    source: str
    definition_hash: str
    from_: date
    to: date
    skipped: tuple[Skipped, ...]
    peers: tuple[Card, ...]
    method: str = "seri"
    every_vintage: bool = False
    windowed: bool = False
    too_short: bool = False
    margin: Margin = Margin()
    lag_months: dict[str, int] = field(default_factory=dict)
    gdp: str | None = None

    @classmethod
    def from_json(cls, stored: dict[str, Any]) -> Self:
        """Rebuild a stored scorecard. One of an earlier release lacks the fields with defaults."""
        from pydantic import TypeAdapter

        known = {"from_": stored["from"], "too_short": stored["vintages"] < MONTHS_FOR_A_RECORD}
        return TypeAdapter(cls).validate_python(known | stored)
