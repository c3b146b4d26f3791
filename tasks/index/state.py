"""The state, from one vintage to the next. Runs and backtests both fold `next_state` over them.

A method may carry its state, as a form of hysteresis: a probability of 0.72 that is revised to
0.68 has not come near the exit, and must not take the signal back. Then only the months that are
new since the last confirmed state, and the newest one, can change it. So can late data for the two
months before the newest, if the rule has a `late_entry`.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import partial, reduce
from math import inf

import numpy as np

from cliots_engine.arrays import Floats
from cliots_engine.cycle.chronology import add_months, month_number
from cliots_engine.cycle.decision import LATE_MONTHS
from tasks.errors import EXPECTED_ERRORS
from tasks.index.confirmation import Suspects, find_suspects
from tasks.index.definition import Definition
from tasks.index.nowcast import LateStart, Nowcast, compute_nowcast, deciding_values
from warehouse.snapshots import Snapshot

# With no threshold passed for this long, the state is read from the nowcast's own history again.
# That can change it with no crossing, so the limit outlasts even a long stagnation.
CARRY_MONTHS = 60


@dataclass(frozen=True, eq=False)
class Day:
    """What the state needs of a nowcast: the values that the rule sees, up to `period`.

    `repaired` has them with usual values in place of the outlying ones, if there are any.
    """

    period: date
    values: Floats
    repaired: Floats | None = None
    as_of: date = date.min

    @classmethod
    def of(cls, nowcast: Nowcast, suspects: Suspects | None) -> "Day":
        """Sum up a nowcast."""
        repaired = suspects.repaired if suspects else None
        return cls(nowcast.period, deciding_values(nowcast.model), repaired, nowcast.as_of)

    def without_outliers(self) -> "Day":
        """Return the day as it would be with the repaired values."""
        return self if self.repaired is None else Day(self.period, self.repaired, None, self.as_of)


@dataclass(frozen=True)
class State:
    """The state as judged up to `period`. It was last called in the month numbered `called`.

    `origin` is the day whose history gives it. An unconfirmed state would be the other one but for
    an outlying value. It is not carried: the next day starts again from `confirmed`.
    Late data cannot start a recession in the month numbered `ended`, or before it: that month
    ended the last signal.
    """

    in_recession: bool
    period: date
    called: int
    origin: Day
    is_unconfirmed: bool = False
    confirmed: "State | None" = None
    ended: float = -inf
    late: LateStart | None = None


def next_state(definition: Definition, previous: State | None, day: Day) -> State:
    """Apply the index's rule to one more vintage."""
    if previous and previous.is_unconfirmed:
        previous = previous.confirmed
    if not definition.by.carries_state:
        previous = None
    state = _decide(definition, previous, day)
    if day.repaired is not None:
        without = _decide(definition, previous, day.without_outliers())
        if without.in_recession != state.in_recession:
            return replace(state, is_unconfirmed=True, confirmed=previous)
    return state


def _decide(definition: Definition, previous: State | None, day: Day) -> State:
    state, now = _by_new_months(definition, previous, day), month_number(day.period)
    if definition.rule.late_entry is None:
        return state
    if previous is None:
        history = definition.rule.in_recession(day.values)
        return replace(
            state, ended=now - int(np.argmax(history[::-1])) + 1 if history.any() else -inf
        )
    ended = min(previous.ended, now)
    # A newest month that was already low when late data started the signal does not end it.
    is_open = not previous.in_recession or (previous.late and previous.called == now)
    if not state.in_recession and is_open:
        back = definition.rule.late_start(day.values, int(min(now - ended - 1, LATE_MONTHS)))
        if back and previous.in_recession:
            return previous
        if back:
            late = LateStart(add_months(day.period, -back), float(day.values[-1 - back]), day.as_of)
            return State(True, day.period, now, day, ended=ended, late=late)
    ended = now if previous.in_recession and not state.in_recession else ended
    return state if state.ended == ended else replace(state, ended=ended)


def _by_new_months(definition: Definition, previous: State | None, day: Day) -> State:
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
    while not _decides_alone(definition, days) and (older := next(before, None)):
        days.append(older)
    first = next_state(definition, None, days.pop())
    state = reduce(partial(next_state, definition), reversed(days), first)
    nowcast = replace(nowcast, late=state.late)
    if state.in_recession == nowcast.in_recession[-1]:
        return nowcast, state
    history = definition.rule.in_recession(state.origin.values)
    spell = int(np.argmax(history[::-1] != history[-1])) or len(history)
    since = add_months(state.origin.period, 1 - spell)
    since = state.late.period if state.late else max(since, nowcast.since)
    start = np.datetime64(min(since, nowcast.period), "M")
    states = np.where(nowcast.periods >= start, state.in_recession, nowcast.in_recession)
    return replace(nowcast, in_recession=states), state


def _decides_alone(definition: Definition, days: list[Day]) -> bool:
    """Tell whether no day before the last of these, which is the oldest, can matter."""
    oldest = days[-1]
    states = [_by_new_months(definition, None, v) for v in (oldest, oldest.without_outliers())]
    now = month_number(oldest.period)
    if any((s.called, s.in_recession) != (now, states[0].in_recession) for s in states):
        return False
    # Whether late data for its months start a signal depends on when the last one ended.
    return states[0].in_recession or not any(
        (back := definition.rule.late_start(version.values))
        and month_number(day.period) - back <= now
        for day in days
        for version in (day, day.without_outliers())
    )


def _days(definition: Definition, snapshots: Iterable[Snapshot]) -> Iterator[Day]:
    for snapshot in snapshots:
        with suppress(*EXPECTED_ERRORS):
            yield read_day(definition, snapshot)[1]
