"""Alerts for a state that differs from the last one published, or whose doubt does."""

import numpy as np

from tasks.alerts.message import Crossing
from tasks.alerts.outbox import Alert, raise_alert
from tasks.index.nowcast import Nowcast
from tasks.reading.query import outage_warning
from tasks.run.assess import Assessment
from tasks.run.inputs import Inputs
from tasks.run.movement import split_change
from tasks.run.runs import Run
from warehouse.alerts import count_crossings, kinds_raised_across
from warehouse.connection import Row, Warehouse
from warehouse.results import last_current_nowcast


def alert_on_crossings(
    warehouse: Warehouse, run: Run, inputs: Inputs, assessment: Assessment
) -> None:
    """Raise an alert for each change of state since the reading that people last had."""
    nowcast = assessment.nowcast
    # A look at the past told nobody, so a current run compares with the last current one.
    told = None if inputs.is_past else last_current_nowcast(warehouse, run.index_name)
    baseline = told or inputs.previous
    if baseline is None:
        return
    doubt = assessment.why_unconfirmed(-1)
    if positions := changes_since(baseline, nowcast):
        _raise_crossings(warehouse, run, inputs, assessment, baseline, told, positions)
        # The last crossing's alert carries its own doubt.
        is_news = bool(doubt) and not assessment.why_unconfirmed(positions[-1])
    else:
        is_news = bool(baseline["doubt"]) != bool(doubt)
    if told and is_news:
        raise_alert(warehouse, run, _change_of_doubt(run, inputs, nowcast, doubt), to_send=True)


def _raise_crossings(
    warehouse: Warehouse,
    run: Run,
    inputs: Inputs,
    assessment: Assessment,
    baseline: Row,
    told: Row | None,
    positions: list[int],
) -> None:
    nowcast = assessment.nowcast
    moves = split_change(warehouse, nowcast, baseline)
    on_record = kinds_raised_across(warehouse, run.index_name, nowcast.as_of)
    outage = outage_warning(warehouse, run.index_name, run.run_id)
    for position in positions:
        crossing = Crossing(assessment, position, baseline, moves, position == positions[0])
        if inputs.is_past and crossing.kind in on_record:
            continue
        # An old crossing is no news. But people who last heard of the other state must be told.
        corrects = told is not None and position == positions[-1] and told["state"] != nowcast.state
        to_send = (corrects or not crossing.is_old) and not inputs.is_past
        # Numbered, because revisions can cross, undo and cross again in the very same month.
        key = f"{count_crossings(warehouse, run.index_name, to_send=to_send)} {crossing.period}"
        text = crossing.title(), crossing.body(inputs.source, outage)
        alert = Alert(crossing.kind, key, *text, nowcast.as_of, crossing.period, crossing.value)
        raise_alert(warehouse, run, alert, to_send=to_send)


def _change_of_doubt(run: Run, inputs: Inputs, nowcast: Nowcast, doubt: str | None) -> Alert:
    """A wrong value can hide a crossing, and a signal that was doubted can prove true."""
    when = "now" if doubt else "no longer"
    body = (
        f"{run.index_name} is at {nowcast.value:.1%} in {nowcast.period:%B %Y}.",
        doubt or "The state no longer rests on an outlying value.",
        f"Data: {inputs.source}. As of {nowcast.as_of}.",
    )
    return Alert(
        "data_quality",
        f"{when} unconfirmed as of {nowcast.as_of}, in run {run.run_id}",
        f"{run.index_name}: the state, {nowcast.state}, is {when} unconfirmed",
        "\n\n".join(body),
        nowcast.as_of,
        nowcast.period,
        nowcast.value,
    )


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
