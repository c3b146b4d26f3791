"""Alerts for a state that differs from the last one published."""

import numpy as np

from tasks.alerts.message import Crossing
from tasks.alerts.outbox import Alert, raise_alert
from tasks.index.inputs import Inputs
from tasks.index.movement import split_change
from tasks.index.nowcast import Nowcast
from tasks.index.runs import Run
from warehouse.alerts import count_crossings, kinds_raised_across
from warehouse.connection import Row, Warehouse
from warehouse.results import components_of_run, last_current_nowcast

_NEWS_DAYS = 366


def alert_on_crossings(warehouse: Warehouse, run: Run, inputs: Inputs, nowcast: Nowcast) -> None:
    """Raise an alert for each change of state since the reading that people last had."""
    # A look at the past told nobody, so a current run compares with the last current one.
    told = None if inputs.is_past else last_current_nowcast(warehouse, run.index_name)
    baseline = told or inputs.previous
    if baseline is None or not (positions := _changes_since(baseline, nowcast)):
        return
    moves = split_change(nowcast, baseline, components_of_run(warehouse, baseline["run_id"]))
    on_record = kinds_raised_across(warehouse, run.index_name, nowcast.as_of)
    for position in positions:
        crossing = Crossing(nowcast, position, baseline, moves, is_first=position == positions[0])
        if crossing.kind in on_record:
            continue
        # After a look at 1990, the first current run must not announce every recession since.
        is_news = told is not None or (nowcast.period - crossing.period).days <= _NEWS_DAYS
        to_send = is_news and not inputs.is_past
        # Numbered, because revisions can cross, undo and cross again in the very same month.
        key = f"{count_crossings(warehouse, run.index_name, to_send=to_send)} {crossing.period}"
        text = crossing.title(), crossing.body(inputs.source)
        alert = Alert(crossing.kind, key, *text, nowcast.as_of, crossing.period, crossing.value)
        raise_alert(warehouse, run, alert, to_send=to_send)


def _changes_since(baseline: Row, nowcast: Nowcast) -> list[int]:
    """Find the months that change the state, so that an episode between two runs is seen too.

    Starting from the state that was published makes starts and ends alternate, however the
    months before were revised.
    """
    last = len(nowcast.periods) - 1
    first = int(np.searchsorted(nowcast.periods, np.datetime64(baseline["period"], "M"), "right"))
    first = min(first, last)
    states = [baseline["state"] == "recession", *nowcast.in_recession[first:]]
    return (first + np.flatnonzero(np.diff(states))).tolist()
