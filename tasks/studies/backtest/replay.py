"""Replaying days with the monthly run's own nowcast."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from cliots_engine.arrays import Floats
from cliots_engine.cycle import DecisionRule
from cliots_engine.cycle.chronology import Periods
from cliots_engine.cycle.sahm import SAHM_THRESHOLD, sahm_indicator
from tasks.errors import EXPECTED_ERRORS
from tasks.index.chronology import known_chronology
from tasks.index.definition import Definition
from tasks.index.nowcast import compute_nowcast, deciding_values, state_name
from tasks.index.state import deciding_months
from tasks.studies.backtest.plan import SAHM, SAHM_SERIES, Batch, Plan
from warehouse.snapshots import Snapshot

_RECENT_MONTHS = 60


@dataclass(frozen=True)
class Replayed:
    """What one index would have said on one day, or why it would have said nothing.

    `recent` has the last values that the rule saw, so that another rule can be tried on them.
    """

    index_name: str
    as_of: date
    period: date | None = None
    value: float | None = None
    state: str | None = None
    message: str | None = None
    recent: Floats = field(default_factory=lambda: np.empty(0), compare=False, repr=False)


class StateTracker:
    """The state on each of an index's days under any rule, held as `tasks.index.state` does."""

    def __init__(self, definition: Definition, days: Sequence[Replayed]) -> None:
        self.recent = np.array([day.recent for day in days])
        months = np.full(len(days), _RECENT_MONTHS)
        if definition.method == "joint":
            periods = [day.period for day in days if day.period]
            months[1:] = [deciding_months(now, before) for before, now in pairwise(periods)]
        self.can_decide = np.arange(_RECENT_MONTHS, 0, -1) <= months[:, None]

    def states(self, rule: DecisionRule) -> NDArray[np.bool_]:
        """Take each day's last call among the months that can decide, or else the day before's."""
        calls = (rule.calls(self.recent) * self.can_decide).ravel()
        last_call = np.maximum.accumulate(np.where(calls, np.arange(len(calls)), 0))
        states: NDArray[np.bool_] = calls[last_call[_RECENT_MONTHS - 1 :: _RECENT_MONTHS]] == 1
        return states


def target_months(days: Sequence[Replayed]) -> Periods:
    """A nowcast answers for the month before its vintage, however late its data are."""
    months: Periods = np.array([day.as_of for day in days], "datetime64[M]") - 1
    return months


def replay_batch(batch: Batch) -> list[Replayed]:
    """Refit the index on each of the batch's days, and its peers on those that are scored."""
    scored = [snapshot for snapshot in batch.snapshots if snapshot.as_of in batch.scored]
    replayed = [_replay(batch.definition, snapshot) for snapshot in batch.snapshots]
    replayed += [day for peer in batch.peers for day in _replay_peer(peer, scored)]
    return replayed + list(map(_replay_sahm, scored if batch.with_sahm else []))


def hold_states(plan: Plan, replayed: Sequence[Replayed]) -> list[Replayed]:
    """Carry the joint method's state from day to day, which no one batch can do."""
    definition = plan.definition
    own = [d for d in replayed if d.index_name == definition.name and d.value is not None]
    if definition.method != "joint" or not own:
        return list(replayed)
    states = StateTracker(definition, own).states(definition.rule)
    held = {
        day: replace(day, state=state_name(state)) for day, state in zip(own, states, strict=True)
    }
    return [held.get(day, day) for day in replayed]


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
        nowcast = compute_nowcast(definition, snapshot)
    except EXPECTED_ERRORS as error:
        return Replayed(definition.name, snapshot.as_of, message=str(error))
    values = deciding_values(nowcast.model)
    recent = np.concatenate([np.zeros(_RECENT_MONTHS), values[~np.isnan(values)]])[
        -_RECENT_MONTHS:
    ].copy()
    return Replayed(
        definition.name, snapshot.as_of, nowcast.period, nowcast.value, nowcast.state, recent=recent
    )


def _replay_sahm(snapshot: Snapshot) -> Replayed:
    rate = snapshot.levels.get(SAHM_SERIES, np.empty(0))
    indicator = sahm_indicator(rate)
    known = np.flatnonzero(~np.isnan(indicator + rate))
    if not len(known):
        return Replayed(SAHM, snapshot.as_of, message=f"{SAHM_SERIES} has too few months.")
    period, value = snapshot.periods[known[-1]].item(), float(indicator[known[-1]])
    return Replayed(SAHM, snapshot.as_of, period, value, state_name(value >= SAHM_THRESHOLD))
