"""Which days a backtest replays, and the data of each."""

from dataclasses import dataclass
from datetime import date
from typing import Literal

from cliots_engine.cycle import Chronology
from cliots_engine.cycle.chronology import month_end
from tasks.errors import TaskError
from tasks.index.catalogue import load_definition
from tasks.index.chronology import first_dated_month, full_chronology
from tasks.index.definition import Definition
from tasks.index.gdp import find_gdp
from tasks.run.context import Context
from tasks.run.inputs import require_vintages
from tasks.sources.provenance import describe_sources
from tasks.studies.backtest.pseudo import cut_short, pseudo_days, publication_lags
from warehouse import clock
from warehouse.connection import Warehouse
from warehouse.snapshots import Snapshot, read_snapshot, read_snapshots

SAHM = "Sahm rule"
SAHM_SERIES = "UNRATE"
TWO_QUARTERS = "Two-quarter rule"

_PAPER = "seri-2002"
# A batch's days are neighbours, so that a series that has not changed is not fitted again.
_BATCHES, _LEAST_DAYS_PER_BATCH = 40, 10
_LEAST_VINTAGES = 3


@dataclass(frozen=True)
class BacktestRequest:
    """Which days to replay. By default, the last vintage of every month held."""

    start: date | None = None
    end: date | None = None
    pseudo_real_time: bool = False
    every_vintage: bool = False


@dataclass(frozen=True)
class Batch:
    """Some days of a replay, with all that a worker needs."""

    definition: Definition
    peers: tuple[Definition, ...]
    with_sahm: bool
    gdp: str | None
    snapshots: list[Snapshot]
    scored: frozenset[date]


@dataclass(frozen=True)
class Plan:
    """A backtest, ready to compute. Its batches may hold more than the `days` that are scored."""

    definition: Definition
    mode: Literal["real-time", "pseudo-real-time"]
    every_vintage: bool
    windowed: bool
    source: str
    chronology: Chronology
    days: frozenset[date]
    batches: list[Batch]
    lag_months: dict[str, int]


def plan_backtest(warehouse: Warehouse, context: Context, request: BacktestRequest) -> Plan:
    """Choose the days and read their data. With only a vintage or two, cut the newest short."""
    definition, start, end = context.definition, request.start, request.end
    paper = load_definition(_PAPER, context.home)
    is_us = definition.chronology == paper.chronology
    peers = (paper,) if is_us and definition != paper else ()
    series_ids = sorted({name for d in (definition, *peers) for name in d.series_ids})

    held = list(require_vintages(warehouse, definition))
    days = held if request.every_vintage else list({(d.year, d.month): d for d in held}.values())
    newest = read_snapshot(warehouse, series_ids, held[-1])
    pseudo = request.pseudo_real_time or len(days) < _LEAST_VINTAGES
    if pseudo:
        days = pseudo_days(newest, definition, start)
    first_dated = first_dated_month(definition.chronology, newest)
    days = [day for day in days if day >= first_dated]
    chosen = [d for d in days if (start or date.min) <= d <= (month_end(end) if end else date.max)]
    if not chosen:
        raise TaskError(
            f"No vintage lies between --from and --to; {_span(days)}. Widen the window, load "
            "older vintages, or cut the newest one short with --pseudo-real-time."
        )
    lags = publication_lags(newest, definition, peers) if pseudo else {}
    if pseudo:
        snapshots = [cut_short(newest, lags, day) for day in chosen]
    else:
        # A state is carried from one vintage to the next, scored or not.
        needed = [d for d in held if d <= chosen[-1]] if definition.by.carries_state else chosen
        snapshots = list(read_snapshots(warehouse, series_ids, needed))

    with_sahm, scored = is_us and SAHM_SERIES in newest.levels, frozenset(chosen)
    gdp = find_gdp(definition, newest.quarterly & newest.levels.keys())
    size = max(len(snapshots) // _BATCHES, _LEAST_DAYS_PER_BATCH)
    return Plan(
        definition,
        "pseudo-real-time" if pseudo else "real-time",
        request.every_vintage and not pseudo,
        len(chosen) < len(days) or (pseudo and start is not None),
        describe_sources(warehouse, definition.series_ids, held[-1] if pseudo else chosen[-1]),
        full_chronology(definition.chronology, newest).settled_by(clock.today()),
        scored,
        [
            Batch(definition, peers, with_sahm, gdp, snapshots[first : first + size], scored)
            for first in range(0, len(snapshots), size)
        ],
        {name: lags[name] for name in definition.series_ids if name in lags},
    )


def _span(days: list[date]) -> str:
    if not days:
        return "the data are too short to replay"
    return f"they run from {days[0]:%Y-%m} to {days[-1]:%Y-%m}"
