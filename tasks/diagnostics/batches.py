"""Diagnosing many series, in batches that a worker can take."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from tasks.diagnostics.attempts import Attempts
from tasks.diagnostics.diagnosis import Method, diagnose_series
from tasks.diagnostics.record import summary_record
from tasks.run.context import Context
from tasks.sources import ReadOptions
from tasks.sources.lookup import Found, find_series
from tasks.sources.provenance import describe_sources
from warehouse.connection import Row, Warehouse
from warehouse.snapshots import read_stored_series, series_frequencies

_SERIES_PER_BATCH = 4


@dataclass(frozen=True)
class DiagnoseRequest:
    """What to diagnose. `names` are files or series; none means every stored series."""

    names: Sequence[str] = ()
    method: Method = field(default_factory=Method)
    options: ReadOptions = field(default_factory=ReadOptions)
    column: str | None = None


@dataclass(frozen=True)
class DiagnoseBatch:
    """Some series, with all that a worker needs to diagnose them."""

    series: Sequence[Found]
    method: Method


def read_every_series(warehouse: Warehouse) -> list[Found]:
    """Read the newest vintage of every stored series."""
    return [
        Found(read_stored_series(warehouse, name), describe_sources(warehouse, [name], date.max))
        for name in series_frequencies(warehouse)
    ]


def read_named_series(context: Context, request: DiagnoseRequest) -> list[Found]:
    """Read each file or series. One that cannot be read is an error, before any work is done."""
    return [
        find_series(name, context.home, context.settings, request.options, request.column)
        for name in dict.fromkeys(request.names)
    ]


def in_batches(series: Sequence[Found], method: Method) -> list[DiagnoseBatch]:
    """Share the series out, keeping their order."""
    starts = range(0, len(series), _SERIES_PER_BATCH)
    return [DiagnoseBatch(series[first : first + _SERIES_PER_BATCH], method) for first in starts]


def diagnose_batch(batch: DiagnoseBatch) -> list[Row]:
    """Summarise each series. One on which nothing can run gets an `error` instead."""
    rows = []
    for found in batch.series:
        attempt = Attempts()
        row = attempt("series", _summarise, found, batch.method)
        heading = {"series": found.series.name, "source": found.source}
        rows.append((row or heading) | {"error": attempt.failures.get("series")})
    return rows


def _summarise(found: Found, method: Method) -> Row:
    return summary_record(diagnose_series(found, method, breaks=False))
