"""Alerts for a state that differs from the last one published."""

from dataclasses import replace

import numpy as np

from cliots_engine.cycle.chronology import add_months
from tasks.alerts.message import Crossing
from tasks.alerts.outbox import Alert, raise_alert
from tasks.findings import Finding
from tasks.index.nowcast import LateStart, Nowcast
from tasks.run.assess import Assessment
from tasks.run.inputs import Inputs
from tasks.run.runs import Run
from warehouse.alerts import count_crossings, kinds_raised_across
from warehouse.connection import Row, Warehouse
from warehouse.contents import unloaded_since
from warehouse.snapshots import released_on


def alert_on_crossings(
    warehouse: Warehouse, run: Run, inputs: Inputs, assessment: Assessment, findings: list[Finding]
) -> None:
    """Raise an alert for each change of state since the reading that people last had."""
    nowcast, told = assessment.nowcast, inputs.told
    # A look at the past told nobody, so a current run compares with the last current one.
    baseline = told or inputs.previous
    if baseline is None or not (positions := changes_since(baseline, nowcast)):
        return
    on_record = kinds_raised_across(warehouse, run.index_name, nowcast.as_of)
    undone = unloaded_since(warehouse, baseline["run_id"])
    for position in positions:
        crossing = Crossing(
            assessment,
            position,
            baseline,
            position == positions[0],
            position == positions[-1],
            undone,
        )
        if crossing.is_last and crossing.kind == "start" and nowcast.late:
            crossing = _started_late(warehouse, crossing, nowcast.late)
        if inputs.is_past and crossing.kind in on_record:
            continue
        # An old crossing is no news. But people who last heard of the other state must be told.
        corrects = told is not None and crossing.is_last and told["state"] != nowcast.state
        to_send = (corrects or not crossing.is_old) and not inputs.is_past
        # Numbered, because revisions can cross, undo and cross again in the very same month.
        key = f"{count_crossings(warehouse, run.index_name, to_send=to_send)} {crossing.period}"
        text = crossing.title(), crossing.body(inputs.source, findings)
        alert = Alert(crossing.kind, key, *text, nowcast.as_of, crossing.period, crossing.value)
        raise_alert(warehouse, run, alert, to_send=to_send)


def _started_late(warehouse: Warehouse, crossing: Crossing, late: LateStart) -> Crossing:
    """Move a crossing to the month that passed, and name the components whose release did it."""
    nowcast, names = crossing.nowcast, []
    for used in nowcast.components:
        first = add_months(late.period, -used.growth.quarterly)
        if released_on(warehouse, used.component.series_ids, late.as_of, first, late.period):
            names.append(used.component.name)
    position = int(np.searchsorted(nowcast.periods, np.datetime64(late.period, "M")))
    return replace(crossing, position=position, late=late, released=names)


def changes_since(baseline: Row, nowcast: Nowcast) -> list[int]:
    """Find the months that change the state, so that an episode between two runs is seen too.

    Starting from the state that was published makes starts and ends alternate, however the
    months before were revised.
    """
    last = len(nowcast.periods) - 1 - nowcast.model.provisional_months
    first = int(np.searchsorted(nowcast.periods, np.datetime64(baseline["period"], "M"), "right"))
    first = min(first, last)
    states = [baseline["state"] == "recession", *nowcast.in_recession[first:]]
    return (first + np.flatnonzero(np.diff(states))).tolist()
