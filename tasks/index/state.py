"""Holding the joint method's state from one vintage to the next.

A probability of 0.72 that is revised to 0.68 has not come near the exit, and must not take the
signal back. So only months that are new in a vintage, and its last month, can change the state.
Where they do not cross a threshold, the state is that of the vintage before.
"""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from datetime import date

import numpy as np

from cliots_engine.cycle.chronology import month_number
from tasks.errors import EXPECTED_ERRORS
from tasks.index.definition import Definition
from tasks.index.nowcast import Nowcast, compute_nowcast
from warehouse.snapshots import Snapshot


def deciding_months(period: date, previous_period: date) -> int:
    """Count the months at the end of a reading that can change the state of the one before."""
    return max(month_number(period) - month_number(previous_period), 1)


def hold_state(nowcast: Nowcast, earlier: Iterable[Snapshot]) -> Nowcast:
    """Go back through the earlier vintages, newest first, to the one that decided the state."""
    definition, origin = nowcast.definition, nowcast
    if definition.method != "joint" or _crosses(origin, 1):
        return nowcast
    for before in _nowcasts(definition, earlier):
        if _crosses(origin, deciding_months(origin.period, before.period)):
            break
        origin = before
    if origin.state == nowcast.state:
        return nowcast
    first = np.datetime64(min(max(origin.since, nowcast.since), nowcast.period), "M")
    states = np.where(nowcast.periods >= first, origin.in_recession[-1], nowcast.in_recession)
    return replace(nowcast, in_recession=states)


def _crosses(nowcast: Nowcast, months: int) -> bool:
    return bool(nowcast.definition.rule.calls(nowcast.values)[-months:].any())


def _nowcasts(definition: Definition, snapshots: Iterable[Snapshot]) -> Iterator[Nowcast]:
    for snapshot in snapshots:
        with suppress(*EXPECTED_ERRORS):
            yield compute_nowcast(definition, snapshot)
