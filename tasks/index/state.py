"""The state, from one vintage to the next. Runs and backtests both fold `next_state` over them.

A method may carry its state, as a form of hysteresis: a probability of 0.72 that is revised to
0.68 has not come near the exit, and must not take the signal back. Then only the months that are
new since the last confirmed state, and the newest one, can change it.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import partial, reduce

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.cycle.chronology import add_months, month_number
from tasks.errors import EXPECTED_ERRORS
from tasks.index.confirmation import Suspects, find_suspects
from tasks.index.definition import Definition
from tasks.index.nowcast import Nowcast, compute_nowcast, deciding_values
from warehouse.snapshots import Snapshot

# With no threshold passed for this long, the state is read from the nowcast's own history again.
CARRY_MONTHS = 24


@dataclass(frozen=True, eq=False)
class Day:
    """What the state needs of a nowcast: the values that the rule sees, up to `period`.

    `repaired` has them with usual values in place of the outlying ones, if there are any.
    """

    period: date
    values: Floats
    repaired: Floats | None = None

    @classmethod
    def of(cls, nowcast: Nowcast, suspects: Suspects | None) -> "Day":
        """Sum up a nowcast."""
        repaired = suspects.repaired if suspects else None
        return cls(nowcast.period, deciding_values(nowcast.model), repaired)


@dataclass(frozen=True)
class State:
    """The state as judged up to `period`. It was last called in the month numbered `called`.

    `origin` is the day whose history gives it. An unconfirmed state would be the other one but for
    an outlying value. It is not carried: the next day starts again from `confirmed`.
    """

    in_recession: bool
    period: date
    called: int
    origin: Day
    is_unconfirmed: bool = False
    confirmed: "State | None" = None


def next_state(definition: Definition, previous: State | None, day: Day) -> State:
    """Apply the index's rule to one more vintage."""
    if previous and previous.is_unconfirmed:
        previous = previous.confirmed
    if not definition.by.carries_state:
        previous = None
    state = _decide(definition, previous, day)
    if day.repaired is not None:
        without = _decide(definition, previous, Day(day.period, day.repaired))
        if without.in_recession != state.in_recession:
            return replace(state, is_unconfirmed=True, confirmed=previous)
    return state


def _decide(definition: Definition, previous: State | None, day: Day) -> State:
    now = month_number(day.period)
    present = np.flatnonzero(day.values == day.values)
    calls = definition.rule.calls(day.values[present])
    (made,) = calls.nonzero()
    called = now - len(day.values) + (1 + int(present[made[-1]]) if len(made) else 0)
    own = State(bool(len(made) and calls[made[-1]] == 1), day.period, called, day)
    if previous is None or called == now or called > month_number(previous.period):
        return own
    if now - previous.called > CARRY_MONTHS:
        return replace(own, called=previous.called)
    return replace(previous, period=day.period)


def read_day(definition: Definition, snapshot: Snapshot) -> tuple[Nowcast, Day]:
    """Compute a nowcast, and test it for outlying values if its state is carried."""
    nowcast = compute_nowcast(definition, snapshot)
    suspects = find_suspects(nowcast, snapshot) if definition.by.carries_state else None
    return nowcast, Day.of(nowcast, suspects)


def first_day_that_matters(period: date) -> date:
    """Return the day before which no vintage can change the state of this month."""
    return add_months(period, -CARRY_MONTHS)


def carry_state(nowcast: Nowcast, day: Day, earlier: Iterable[Snapshot]) -> tuple[Nowcast, State]:
    """Give a nowcast the state that the earlier vintages, newest first, lead to.

    They are read only back to one whose newest month decides the state alone.
    """
    definition, days = nowcast.definition, [day]
    before = _days(definition, earlier if definition.by.carries_state else ())
    while not _decides_alone(definition, days[-1]) and (older := next(before, None)):
        days.append(older)
    first = next_state(definition, None, days.pop())
    state = reduce(partial(next_state, definition), reversed(days), first)
    if state.in_recession == nowcast.in_recession[-1]:
        return nowcast, state
    history = definition.rule.in_recession(state.origin.values)
    spell = int(np.argmax(history[::-1] != history[-1])) or len(history)
    since = add_months(state.origin.period, 1 - spell)
    start = np.datetime64(min(max(since, nowcast.since), nowcast.period), "M")
    states = np.where(nowcast.periods >= start, state.in_recession, nowcast.in_recession)
    return replace(nowcast, in_recession=states), state


def _decides_alone(definition: Definition, day: Day) -> bool:
    versions = [day] if day.repaired is None else [day, Day(day.period, day.repaired)]
    states = [_decide(definition, None, version) for version in versions]
    now = month_number(day.period)
    return all((s.called, s.in_recession) == (now, states[0].in_recession) for s in states)


def _days(definition: Definition, snapshots: Iterable[Snapshot]) -> Iterator[Day]:
    for snapshot in snapshots:
        with suppress(*EXPECTED_ERRORS):
            yield read_day(definition, snapshot)[1]
