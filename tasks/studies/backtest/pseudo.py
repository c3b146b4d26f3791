"""Pseudo-real time: mimicking earlier vintages by cutting the newest one short."""

from collections.abc import Mapping, Sequence
from datetime import date

import numpy as np

from cliots_engine.cycle.chronology import add_months, month_end, month_number
from tasks.index.definition import Definition
from warehouse.snapshots import Snapshot

# By default the replay begins once the models have some cycles to learn from.
_MONTHS_BEFORE_FIRST_DAY = 180


def pseudo_days(newest: Snapshot, definition: Definition, start: date | None) -> list[date]:
    """Return the ends of months, through the one after the components' last."""
    first, last = _span(newest, definition)
    first = max(first, definition.training.start or date.min)
    first = max(start, first) if start else add_months(first, _MONTHS_BEFORE_FIRST_DAY)
    months = np.arange(np.datetime64(first, "M"), np.datetime64(last, "M") + 2)
    return [month_end(month.item()) for month in months]


def publication_lags(
    newest: Snapshot, definition: Definition, peers: Sequence[Definition]
) -> dict[str, int]:
    """Return each series' `lag_months`: as given, or else read from where the series ends.

    The promptest component is then known through the month before, unless one is given a lag of 0,
    and the others as much later as in the newest vintage. A series that has ended is not late, so
    `stale_after_months` is the most, and in a splice it takes the lag of its successor.
    """
    is_prompt = any(c.lag_months == 0 and c.series in newest.levels for c in definition.components)
    day = month_number(_span(newest, definition)[1]) + (0 if is_prompt else 1)
    most = max(definition.stale_after_months, 1)
    lags = {name: min(max(day - _months(newest, name)[-1], 0), most) for name in newest.levels}
    for component in (c for each in (*peers, definition) for c in each.components):
        spliced = [name for name in (component.series, *component.splice) if name in lags]
        shortest = min(map(lags.__getitem__, spliced), default=0)
        lags |= dict.fromkeys(spliced, shortest)
    given = {feed.series: feed.lag_months for feed in definition.leading.feeds}
    given |= {n: c.lag_months for c in definition.components for n in (c.series, *c.splice)}
    return {name: lag if (own := given.get(name)) is None else own for name, lag in lags.items()}


def cut_short(newest: Snapshot, lags: Mapping[str, int], day: date) -> Snapshot:
    """Keep what was known at the end of a month. A quarter is known with its last month."""
    first = month_number(newest.periods[0].item())
    cut = {}
    for name, levels in newest.levels.items():
        stop = month_number(day) - lags[name] - (name in newest.quarterly) - first + 1
        cut[name] = first, levels[: max(stop, 0)]
    return Snapshot.aligned(day, cut, newest.quarterly)


def _months(snapshot: Snapshot, name: str) -> list[int]:
    """Return the first and the last month that a series covers."""
    first, last = snapshot.periods[~np.isnan(snapshot.levels[name])][[0, -1]].astype(int).tolist()
    return [first, last + (name in snapshot.quarterly)]


def _span(snapshot: Snapshot, definition: Definition) -> tuple[date, date]:
    own = {name for c in definition.components for name in c.series_ids} & set(snapshot.levels)
    months = [month for name in own or snapshot.levels for month in _months(snapshot, name)]
    return np.datetime64(min(months), "M").item(), np.datetime64(max(months), "M").item()
