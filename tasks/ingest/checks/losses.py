"""Checks for the months and series that a vintage no longer has."""

from collections.abc import Callable, Iterator

import numpy as np

from tasks.ingest.checks.common import Oddity, count_values, month_at, old_load, series_names
from warehouse.ledger import Values
from warehouse.vintages import Change

_LAG_MONTHS = 2  # By which one publisher may trail another.


def find_losses(
    changes: list[Change], series: int, load_id: int, may_lag: Callable[[int], bool]
) -> Iterator[Oddity]:
    """Find the months and series that are gone. It is grave if most of the `series` lost some.

    `may_lag` tells whether the vintage may well end a month or two before that of a given load.
    """
    emptied = [change for change in changes if change.withdrawn and not count_values(change.new)]
    losers = [change for change in changes if change.withdrawn and count_values(change.new)]
    half = (series - len(emptied)) / 2
    if emptied:
        text = f"it has no values for {series_names(emptied)}, so the stored ones are withdrawn"
        yield Oddity(text, False, old_load(emptied[0]), emptied)
    # Within one table of vintages, a publisher often began again with a year or two on a new base.
    thinned = [
        c for c in losers if old_load(c) != load_id and 2 * c.withdrawn > count_values(c.old)
    ]
    if cut := [change for change in losers if _last(change.new) < _last(change.old)]:
        worst = max(cut, key=lambda change: _last(change.old) - _last(change.new))
        now, was, previous = _last(worst.new), _last(worst.old), old_load(worst)
        text = (
            f"it is cut short, ending in {month_at(worst, now)} for {series_names(cut)}, while "
            f"values up to {month_at(worst, was)} are stored"
        )
        lags = was - now <= _LAG_MONTHS and may_lag(previous)
        yield Oddity(text, len(cut) > half and not lags, previous, cut)
    elif thinned and len(thinned) > half:
        lost = sum(change.withdrawn for change in thinned)
        text = f"it lacks most of the history of {series_names(thinned)}, {lost:,} values"
        yield Oddity(text, True, old_load(thinned[0]), thinned)


def _last(values: Values) -> int:
    return int(np.flatnonzero(values == values)[-1])
