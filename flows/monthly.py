"""The monthly run."""

from dataclasses import dataclass
from datetime import date
from pathlib import Path

from flows.runtime.failures import guarded_run
from flows.runtime.steps import Steps
from tasks.alerts.crossings import alert_on_crossings
from tasks.alerts.data_quality import alert_on_data_quality
from tasks.alerts.delivery import deliver_alerts, queue_alerts
from tasks.alerts.staleness import alert_on_stale_data
from tasks.console import inform
from tasks.diagnostics.monthly import diagnose_components
from tasks.index.context import Context
from tasks.index.inputs import read_inputs
from tasks.index.loading import load_for_index
from tasks.index.nowcast import compute_nowcast
from tasks.index.publish import save_nowcast
from tasks.index.published import read_reading
from tasks.index.reading import Reading
from tasks.index.runs import finish_run
from tasks.report.monthly import write_run_report
from warehouse.alerts import alerts_of_run
from warehouse.connection import Row


@dataclass(frozen=True)
class Outcome:
    """What a run has to tell: the reading, whether it is new, its alerts and its page."""

    reading: Reading
    is_new: bool
    alerts: list[Row]
    report: Path | None


def monthly_run(step: Steps, context: Context, source: str | None, as_of: date | None) -> Outcome:
    """Load, refit, publish and raise alerts, all or nothing; then deliver and report."""
    definition = context.definition
    with guarded_run(step, context, as_of) as (warehouse, run):
        with warehouse.transaction():
            step(load_for_index, warehouse, context, source)
            inputs = step(read_inputs, warehouse, definition, as_of)
            if inputs.are_new:
                inform(f"Fitting and checking {len(definition.components)} components")
                nowcast = step(compute_nowcast, definition, inputs.snapshot)
                step(alert_on_crossings, warehouse, run, inputs, nowcast)
                step(save_nowcast, warehouse, run, inputs, nowcast)
                checks = step(diagnose_components, warehouse, run, inputs, nowcast)
                alert_on_data_quality(warehouse, run, inputs, nowcast, checks)
            finish_run(warehouse, run, inputs)
            alert_on_stale_data(warehouse, run, context, inputs, source)
            queue_alerts(warehouse, context.settings)
        if not inputs.is_past:
            step(deliver_alerts, warehouse, context.settings)
        past_day = as_of if inputs.is_past else None
        report = step(write_run_report, warehouse, context.home, definition.name, past_day)
        reading = read_reading(warehouse, definition.name, past_day)
        return Outcome(reading, inputs.are_new, alerts_of_run(warehouse, run.run_id), report)
