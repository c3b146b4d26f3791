"""One monthly run: its identity, and its row in `runs`."""

import json
from dataclasses import dataclass, field
from datetime import date, datetime
from importlib.metadata import version
from typing import Literal

from tasks.run.inputs import Inputs, present_day
from warehouse import results
from warehouse.clock import utc_now
from warehouse.connection import Warehouse


@dataclass(frozen=True)
class Run:
    """A run that has begun."""

    run_id: int
    index_name: str
    started_at: datetime
    step_seconds: dict[str, float] = field(default_factory=dict)
    asks_a_source: bool = False


def begin_run(
    warehouse: Warehouse,
    index_name: str,
    step_seconds: dict[str, float],
    *,
    asks_a_source: bool = False,
) -> Run:
    """Start a run. Nothing is written until it ends."""
    return Run(results.next_run_id(warehouse), index_name, utc_now(), step_seconds, asks_a_source)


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
    """Record a run whose results were rolled back."""
    latest = results.last_nowcast(warehouse, run.index_name)
    is_past = as_of is not None and as_of < present_day(warehouse, latest)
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
    if run.asks_a_source:
        warehouse.append("source_runs", [{"run_id": run.run_id}])
