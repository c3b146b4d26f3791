"""The monthly run."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import date

from flows.steps import Steps
from tasks.alerts.crossings import alert_on_crossings
from tasks.console import inform
from tasks.errors import EXPECTED_ERRORS
from tasks.index.nowcast import compute_nowcast
from tasks.index.publish import save_nowcast
from tasks.ingest import load_for_index
from tasks.reading import read_reading
from tasks.run import Context, Run, begin_run, finish_run, read_inputs, record_failure
from warehouse.alerts import alerts_of_run
from warehouse.connection import Row, Warehouse
from warehouse.writer import open_writer


@dataclass(frozen=True)
class Outcome:
    """What a run has to tell: the reading, whether it is new, and the alerts that it raised."""

    reading: Row
    is_new: bool
    alerts: list[Row]


def monthly_run(step: Steps, context: Context, source: str | None, as_of: date | None) -> Outcome:
    """Load, refit, publish and alert, all or nothing."""
    definition = context.definition
    with open_writer(context.home, context.settings.lock_timeout_seconds, inform) as warehouse:
        run = begin_run(warehouse, definition.name, step.seconds)
        with _recording_failure(warehouse, run, as_of), warehouse.transaction():
            step(load_for_index, warehouse, context, source)
            inputs = step(read_inputs, warehouse, definition, as_of)
            if inputs.are_new:
                inform(f"Fitting {len(definition.components)} components")
                nowcast = step(compute_nowcast, definition, inputs.snapshot)
                step(alert_on_crossings, warehouse, run, inputs, nowcast)
                step(save_nowcast, warehouse, run, inputs, nowcast)
            finish_run(warehouse, run, inputs)
        reading = read_reading(warehouse, definition.name, as_of if inputs.is_past else None)
        return Outcome(reading, inputs.are_new, alerts_of_run(warehouse, run.run_id))


@contextmanager
def _recording_failure(warehouse: Warehouse, run: Run, as_of: date | None) -> Iterator[None]:
    try:
        yield
    except Exception as error:
        # Only our own messages are known to hold no secret.
        message = str(error) if isinstance(error, EXPECTED_ERRORS) else type(error).__name__
        with warehouse.transaction():
            record_failure(warehouse, run, as_of, message)
        raise
