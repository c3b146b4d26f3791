"""The monthly run, for each index that is watched."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from flows.runtime.failures import Request, guarded_runs, guarded_start
from flows.runtime.steps import Steps
from tasks.alerts.delivery.send import deliver_alerts, queue_alerts
from tasks.alerts.findings import record_findings
from tasks.bugs import logging_bugs
from tasks.console import inform
from tasks.findings import Finding
from tasks.index.catalogue import load_definition
from tasks.reading.model import Reading
from tasks.reading.query import read_reading
from tasks.report.refresh import refresh_report
from tasks.run.context import Context
from tasks.run.fetch import load_for_index
from tasks.run.findings import about_loads, about_missing_data, about_unchanged_reading
from tasks.run.inputs import Inputs, read_inputs
from tasks.run.own_sources import plan_downloads
from tasks.run.runs import Run, finish_run
from tasks.settings import load_settings
from tasks.sources.http import fetching_once
from warehouse.alerts import alerts_of_run
from warehouse.connection import Row, Warehouse


@dataclass(frozen=True)
class Outcome:
    """What a run has to tell: the reading, whether it is new, its alerts and its page."""

    reading: Reading
    is_new: bool
    alerts: list[Row]
    report: Path | None


def monthly_run(
    step: Steps, request: Request, warehouse: Warehouse, run: Run, context: Context
) -> Outcome:
    """Load; then refit, save and raise alerts, all or nothing; then deliver and report."""
    settings = context.settings
    findings = step(load_for_index, warehouse, context, request.source, request.as_of)
    with warehouse.transaction():
        inputs = step(read_inputs, warehouse, context.definition, request.as_of)
        findings += about_loads(warehouse, inputs)
        if inputs.are_new:
            findings += _refit(step, warehouse, run, inputs, findings)
        else:
            findings += about_unchanged_reading(warehouse, inputs)
        findings += about_missing_data(warehouse, context, inputs, request.source)
        record_findings(warehouse, run, inputs, findings, can_send=bool(settings.alert_urls))
        finish_run(warehouse, run, inputs)
        queue_alerts(warehouse, settings)
    if not inputs.is_past:
        step(deliver_alerts, warehouse, settings)
    past_day = request.as_of if inputs.is_past else None
    reading = read_reading(warehouse, run.index_name, past_day)
    report = step(refresh_report, warehouse, request.home, reading, past_day)
    return Outcome(reading, inputs.are_new, alerts_of_run(warehouse, run.run_id), report)


def _refit(
    step: Steps, warehouse: Warehouse, run: Run, inputs: Inputs, findings: list[Finding]
) -> list[Finding]:
    # Importing these takes longer than all the work of a day with nothing new.
    from tasks.alerts.crossings import alert_on_crossings
    from tasks.diagnostics.monthly import diagnose_components
    from tasks.run.assess import assess
    from tasks.run.save import save_nowcast

    inform(f"Fitting and checking {inputs.definition.name}")
    assessment = step(assess, warehouse, inputs)
    step(alert_on_crossings, warehouse, run, inputs, assessment, findings + assessment.findings)
    step(save_nowcast, warehouse, run, inputs, assessment)
    return assessment.findings + step(
        diagnose_components, warehouse, run, inputs, assessment.nowcast
    )


def run_watched(step: Steps, request: Request) -> Iterator[Outcome]:
    """Run the index asked for, or each that is watched."""
    with guarded_start(request):
        settings = load_settings(request.home)
    indicators = plan_downloads(request.home, settings, settings.watched(request.index))

    def run_index(warehouse: Warehouse, run: Run, index: str) -> Outcome:
        context = Context(request.home, settings, load_definition(index, request.home), indicators)
        return monthly_run(step, request, warehouse, run, context)

    try:
        with logging_bugs(request.home), fetching_once():
            yield from guarded_runs(step, request, settings, run_index)
    finally:
        if len(settings.watch) > 1:
            from tasks.report.overview import write_overview

            step(write_overview, request.home, settings)
