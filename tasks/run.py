"""One monthly run: its identity, its inputs, and its row in `runs`."""

import hashlib
import json
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import date, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Literal

from tasks.console import inform
from tasks.errors import TaskError
from tasks.index.definition import Definition, load_definition
from tasks.index.reference import known_chronology
from tasks.settings import Settings, load_settings
from warehouse import results
from warehouse.connection import Row, Warehouse, utc_now
from warehouse.snapshots import Snapshot, read_snapshot, sources_as_of, vintage_dates
from warehouse.writer import open_writer


@dataclass(frozen=True)
class Context:
    """The home folder, its settings and the index that a command works on."""

    home: Path
    settings: Settings
    definition: Definition

    @classmethod
    def load(cls, home: Path, index: str | None) -> "Context":
        """Read the settings, and the named index or else the one that they name."""
        settings = load_settings(home)
        return cls(home, settings, load_definition(index or settings.index, home))

    def open_writer(self) -> AbstractContextManager[Warehouse]:
        """Open the warehouse for writing, waiting for the lock as long as the settings allow."""
        return open_writer(self.home, self.settings.lock_timeout_seconds, inform)


@dataclass(frozen=True)
class Run:
    """A run that has begun."""

    run_id: int
    index_name: str
    started_at: datetime
    step_seconds: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Inputs:
    """All that a nowcast depends on, and the reading that it follows.

    `is_past` says that newer data or a newer reading is already held.
    """

    definition: Definition
    snapshot: Snapshot
    vintage_date: date
    source: str
    input_hash: str
    is_past: bool
    previous: Row | None

    @property
    def are_new(self) -> bool:
        """Whether no run has published this very input."""
        previous = self.previous
        same_day = previous is not None and previous["as_of"] == self.snapshot.as_of
        return not (previous and same_day and previous["input_hash"] == self.input_hash)


def read_inputs(warehouse: Warehouse, definition: Definition, as_of: date | None) -> Inputs:
    """Read the data as of a day: by default the newest vintage, or a later reading's day."""
    vintages = require_vintages(warehouse, definition)
    latest = results.last_nowcast(warehouse, definition.name)
    present = max(vintages[-1], latest["as_of"] if latest else date.min)
    as_of = as_of or present
    if as_of > max(date.today(), present):
        raise TaskError(f"--as-of {as_of} is in the future. Give today's date or an earlier one.")
    if as_of < vintages[0]:
        raise TaskError(
            f"Nothing was known as of {as_of}: the oldest vintage held is of {vintages[0]}. "
            "Use a later --as-of, or load older vintages with `cliots ingest`."
        )
    snapshot = read_snapshot(warehouse, definition.series_ids, as_of)
    return Inputs(
        definition,
        snapshot,
        vintage_date=max(day for day in vintages if day <= as_of),
        source=describe_sources(warehouse, definition.series_ids, as_of),
        input_hash=_hash_inputs(definition, snapshot),
        is_past=as_of < present,
        previous=results.last_nowcast(warehouse, definition.name, as_of),
    )


def require_vintages(warehouse: Warehouse, definition: Definition) -> list[date]:
    """List the days on which an index's data changed, of which there must be one."""
    if vintages := vintage_dates(warehouse, definition.series_ids):
        return vintages
    raise TaskError(
        f"The warehouse holds none of the series of {definition.name} "
        f"({', '.join(definition.series_ids)}). Load them with `cliots ingest`."
    )


def describe_sources(warehouse: Warehouse, series_ids: list[str], as_of: date) -> str:
    """Say where these series came from, with the vintage of each source."""
    rows = sources_as_of(warehouse, series_ids, as_of)
    return "; ".join(describe_source(row["source"], row["vintage_date"]) for row in rows)


def describe_source(source: str, vintage_date: date) -> str:
    """Name one source and its vintage."""
    names = {"bundled": "bundled snapshot of FRED-MD", "fred": "FRED", "fred-md": "FRED-MD"}
    return f"{names.get(source, source)}, vintage {vintage_date}"


def _hash_inputs(definition: Definition, snapshot: Snapshot) -> str:
    announced = known_chronology(definition.chronology, snapshot).recessions
    described = (version("cliots"), definition.fingerprint, announced, str(snapshot.periods[:1]))
    digest = hashlib.sha256(repr(described).encode())
    for series_id, levels in snapshot.levels.items():
        digest.update(series_id.encode() + levels.tobytes())
    return digest.hexdigest()


def begin_run(warehouse: Warehouse, index_name: str, step_seconds: dict[str, float]) -> Run:
    """Start a run. Nothing is written until it ends."""
    return Run(results.next_run_id(warehouse), index_name, utc_now(), step_seconds)


def finish_run(warehouse: Warehouse, run: Run, inputs: Inputs) -> None:
    """Record a good run, in the transaction that holds its results."""
    _record(
        warehouse,
        run,
        "published" if inputs.are_new else "unchanged",
        as_of=inputs.snapshot.as_of,
        is_past=inputs.is_past,
        input_hash=inputs.input_hash,
        definition_hash=inputs.definition.fingerprint,
    )


def record_failure(warehouse: Warehouse, run: Run, as_of: date | None, message: str) -> None:
    """Record a run whose work was rolled back, so that `status` can say that it failed."""
    is_past = as_of is not None and as_of < date.today()
    _record(warehouse, run, "failed", as_of=as_of, is_past=is_past, message=message)


def _record(
    warehouse: Warehouse,
    run: Run,
    status: Literal["published", "unchanged", "failed"],
    **columns: object,
) -> None:
    row = {
        "run_id": run.run_id,
        "index_name": run.index_name,
        "status": status,
        "started_at": run.started_at,
        "finished_at": utc_now(),
        "step_seconds": json.dumps(run.step_seconds),
        "cliots_version": version("cliots"),
    }
    warehouse.append("runs", [row | columns])
