"""What it would take: the figures with which the next month would change the state.

Every monthly component gets one more value, each as many of its usual deviations from its usual
change. The index is computed on these as a run would, and the number is found by bisection.
"""

from dataclasses import dataclass, replace
from datetime import date

import numpy as np

from tasks.index.methods import Used
from tasks.index.nowcast import Nowcast, compute_nowcast
from tasks.index.state import Day, State, next_state
from warehouse.snapshots import Snapshot

# The joint model clips a change at about half this many deviations.
_MOST_DEVIATIONS = 8.0
_STEPS = 12
_RECENT_MONTHS = 120
# A series that is further behind has no figure for a month that could still decide.
_MOST_MONTHS_LATE = 3


@dataclass(frozen=True)
class Figure:
    """A series' next value, in its own units."""

    component: str
    series_id: str
    period: date
    last_value: float
    value: float


@dataclass(frozen=True)
class WhatItWouldTake:
    """Any worse than the `figures` starts a signal, or any better ends it, as `signal` says.

    They lie `deviations` below the usual changes. There are none if no single month could change
    the state, or if any would.
    """

    signal: str
    possible: bool
    deviations: float | None = None
    figures: tuple[Figure, ...] = ()


def what_it_would_take(nowcast: Nowcast, state: State, snapshot: Snapshot) -> WhatItWouldTake:
    """Find the next figures that lie on the threshold."""
    moving = [
        used
        for used in nowcast.components
        if not used.growth.quarterly and used.growth.months_late <= _MOST_MONTHS_LATE
    ]

    def figures(deviations: float) -> tuple[Figure, ...]:
        return tuple(_next_figure(used, snapshot, deviations) for used in moving)

    def changes_state(deviations: float) -> bool:
        then = compute_nowcast(nowcast.definition, _with(snapshot, figures(deviations)))
        after = next_state(nowcast.definition, state, Day.of(then, None))
        return after.in_recession != state.in_recession

    signal, far = ("end", -_MOST_DEVIATIONS) if state.in_recession else ("start", _MOST_DEVIATIONS)
    near = -far
    if not (moving and changes_state(far)):
        return WhatItWouldTake(signal, possible=False)
    if changes_state(near):
        return WhatItWouldTake(signal, possible=True)
    for _ in range(_STEPS):
        middle = (near + far) / 2
        near, far = (near, middle) if changes_state(middle) else (middle, far)
    return WhatItWouldTake(signal, True, far, figures(far))


def _next_figure(used: Used, snapshot: Snapshot, deviations: float) -> Figure:
    component, growth = used.component, used.growth
    series_id = component.series_ids[growth.spliced_from[-1 - growth.months_late]]
    levels = snapshot.levels[series_id]
    last = int(np.flatnonzero(~np.isnan(levels))[-1])
    recent = growth.values[~np.isnan(growth.values)][-_RECENT_MONTHS:]
    low, usual, high = np.quantile(recent, [0.1, 0.5, 0.9])
    change = component.sign * (usual - deviations * ((high - low) / 2.56 or recent.std()))
    if component.adjust:
        raw = np.log(levels) if component.is_logged else levels
        raw = raw if component.transform == "level" else np.diff(raw, prepend=np.nan)
        same_month = raw[last - 11 :: -12][: _RECENT_MONTHS // 12]
        change += np.nanmedian(same_month) - component.sign * usual
    value = {
        "log-growth": lambda: levels[last] * np.exp(change),
        "difference": lambda: levels[last] + change,
        "level": lambda: change,
    }[component.transform]()
    period = (snapshot.periods[last] + 1).item()
    return Figure(component.name, series_id, period, float(levels[last]), float(value))


def _with(snapshot: Snapshot, figures: tuple[Figure, ...]) -> Snapshot:
    periods = np.append(snapshot.periods, snapshot.periods[-1] + 1)
    levels = {name: np.append(values, np.nan) for name, values in snapshot.levels.items()}
    for figure in figures:
        levels[figure.series_id][periods == np.datetime64(figure.period, "M")] = figure.value
    return replace(snapshot, periods=periods, levels=levels)
