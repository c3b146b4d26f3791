"""Alerts for a state that differs from the last one published."""

import numpy as np

from cliots_engine.cycle.signals import Kind
from tasks.alerts.outbox import Alert, raise_alert
from tasks.index.nowcast import Nowcast
from tasks.run import Inputs, Run
from warehouse.connection import Row, Warehouse
from warehouse.results import last_current_nowcast


def alert_on_crossings(warehouse: Warehouse, run: Run, inputs: Inputs, nowcast: Nowcast) -> None:
    """Raise an alert for each change of state since the reading that people last had."""
    # A look at the past told nobody, so a current run compares with the last current one.
    told = None if inputs.is_past else last_current_nowcast(warehouse, run.index_name)
    baseline = told or inputs.previous
    if baseline is None:
        return
    for position in _changes_since(baseline, nowcast):
        alert = _describe(position, baseline, inputs, nowcast)
        raise_alert(warehouse, run, alert, to_send=not inputs.is_past)


def _changes_since(baseline: Row, nowcast: Nowcast) -> list[int]:
    """Find the months that change the state, so that an episode between two runs is seen too."""
    last = len(nowcast.periods) - 1
    first = int(np.searchsorted(nowcast.periods, np.datetime64(baseline["period"], "M"), "right"))
    first = min(first, last)
    states = [baseline["state"] == "recession", *nowcast.in_recession[first:]]
    return (first + np.flatnonzero(np.diff(states))).tolist()


def _describe(position: int, baseline: Row, inputs: Inputs, nowcast: Nowcast) -> Alert:
    kind: Kind = "start" if nowcast.in_recession[position] else "end"
    period, value = nowcast.periods[position].item(), float(nowcast.values[position])
    title = f"{nowcast.definition.name} signals the {kind} of a recession"
    body = f"The index is {value:.0%} in {period:%B %Y}. Data: {inputs.source}."
    key = f"{baseline['as_of']} {baseline['input_hash']} {period}"
    return Alert(kind, key, title, body, nowcast.as_of, period, value)
