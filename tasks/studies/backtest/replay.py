"""Replaying days with the monthly run's own nowcast."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np
from numpy.typing import NDArray

from cliots_engine.cycle import two_quarter_rule
from cliots_engine.cycle.chronology import Periods
from cliots_engine.cycle.sahm import SAHM_THRESHOLD, sahm_indicator
from tasks.errors import EXPECTED_ERRORS
from tasks.index.chronology import known_chronology
from tasks.index.definition import Definition
from tasks.index.nowcast import state_name
from tasks.index.state import Day, next_state, read_day
from tasks.studies.backtest.plan import SAHM, SAHM_SERIES, TWO_QUARTERS, Batch, Plan
from warehouse.snapshots import Snapshot


@dataclass(frozen=True)
class Replayed:
    """What one index would have said on one day, or why it would have said nothing.

    `day` has the values that the rule saw, from which the state is carried under any rule.
    """

    index_name: str
    as_of: date
    period: date | None = None
    value: float | None = None
    state: str | None = None
    message: str | None = None
    day: Day | None = field(default=None, compare=False, repr=False)


def states_of(definition: Definition, days: Sequence[Replayed]) -> NDArray[np.bool_]:
    """Return the state on each of an index's days that gave a nowcast."""
    state, states = None, []
    for day in filter(None, (replayed.day for replayed in days)):
        state = next_state(definition, state, day)
        states.append(state.in_recession)
    return np.array(states, np.bool_)


def target_months(days: Sequence[Replayed]) -> Periods:
    """A nowcast answers for the month before its vintage, however late its data are."""
    months: Periods = np.array([day.as_of for day in days], "datetime64[M]") - 1
    return months


def replay_batch(batch: Batch) -> list[Replayed]:
    """Refit the index on each of the batch's days, and its peers on those that are scored."""
    scored = [snapshot for snapshot in batch.snapshots if snapshot.as_of in batch.scored]
    replayed = [_replay(batch.definition, snapshot) for snapshot in batch.snapshots]
    replayed += [day for peer in batch.peers for day in _replay_peer(peer, scored)]
    replayed += [_replay_quarters(batch.gdp, snapshot) for snapshot in scored if batch.gdp]
    return replayed + list(map(_replay_sahm, scored if batch.with_sahm else []))


def carry_states(plan: Plan, replayed: Sequence[Replayed]) -> list[Replayed]:
    """Carry the index's state from day to day, which no one batch can do."""
    own = [d for d in replayed if d.index_name == plan.definition.name and d.day]
    states = zip(own, map(state_name, states_of(plan.definition, own)), strict=True)
    carried = {day: replace(day, state=state) for day, state in states}
    return [carried.get(day, day) for day in replayed]


def _replay_peer(peer: Definition, snapshots: list[Snapshot]) -> Iterator[Replayed]:
    """A peer reads fewer series, so on many days it has nothing new and says what it said."""
    inputs: object = None
    day: Replayed | None = None
    for snapshot in snapshots:
        levels = [
            snapshot.levels[name].tobytes() for name in peer.series_ids if name in snapshot.levels
        ]
        before, inputs = inputs, (levels, known_chronology(peer.chronology, snapshot).recessions)
        if day and day.value is not None and inputs == before:
            day = replace(day, as_of=snapshot.as_of)
        else:
            day = _replay(peer, snapshot)
        yield day


def _replay(definition: Definition, snapshot: Snapshot) -> Replayed:
    try:
        nowcast, day = read_day(definition, snapshot)
    except EXPECTED_ERRORS as error:
        return Replayed(definition.name, snapshot.as_of, message=str(error))
    return Replayed(
        definition.name, snapshot.as_of, nowcast.period, nowcast.value, nowcast.state, day=day
    )


def _replay_quarters(gdp: str, snapshot: Snapshot) -> Replayed:
    if gdp not in snapshot.levels:
        return Replayed(TWO_QUARTERS, snapshot.as_of, message=f"{gdp} has no data yet.")
    last = int(np.flatnonzero(~np.isnan(snapshot.levels[gdp]))[-1])
    falls = two_quarter_rule(snapshot.levels[gdp][last % 3 : last + 1 : 3])[-1]
    period = snapshot.periods[last].item()
    return Replayed(TWO_QUARTERS, snapshot.as_of, period, float(falls), state_name(falls))


def _replay_sahm(snapshot: Snapshot) -> Replayed:
    rate = snapshot.levels.get(SAHM_SERIES, np.empty(0))
    indicator = sahm_indicator(rate)
    known = np.flatnonzero(~np.isnan(indicator + rate))
    if not len(known):
        return Replayed(SAHM, snapshot.as_of, message=f"{SAHM_SERIES} has too few months.")
    period, value = snapshot.periods[known[-1]].item(), float(indicator[known[-1]])
    return Replayed(SAHM, snapshot.as_of, period, value, state_name(value >= SAHM_THRESHOLD))
