"""One series' changes in memory: what was known on a day, and what a new vintage changes."""

from bisect import bisect_right, insort
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from warehouse.connection import Row, Warehouse

Months: TypeAlias = NDArray[np.int64]  # Counted from 1970-01, as datetime64[M] does.
Values: TypeAlias = NDArray[np.float64]

WANTED = "series_id IN (SELECT unnest($1::VARCHAR[]))"


@dataclass(slots=True)
class _Day:
    """The vintages of a series on one day. `given` has the months of those that are not whole."""

    load_id: int = 0
    whole: bool = False
    given: frozenset[int] = frozenset()
    changes: list[tuple[Months, Values]] = field(default_factory=list)


class Ledger:
    """Replays changes in date order. Moving forward costs only the changes passed."""

    def __init__(self, frequency: str) -> None:
        self.frequency = frequency
        self.first_month = 0
        self._days: dict[date, _Day] = {}
        self._dates: list[date] = []
        self._state: Values = np.empty(0)
        self._applied = 0  # How many of the dates `_state` reflects.

    def last_vintage(self, day: date) -> tuple[date, int] | None:
        """Return the date and the load of the newest vintage up to a day."""
        if not (stop := bisect_right(self._dates, day)):
            return None
        return self._dates[stop - 1], self._days[self._dates[stop - 1]].load_id

    def note_vintage(self, day: date, given: Months | None, load_id: int) -> None:
        """Record a vintage, which is whole if `given` is None."""
        if day not in self._days:
            self._rewind_before(day)
            self._days[day] = _Day()
            insort(self._dates, day)
        entry = self._days[day]
        entry.load_id = max(entry.load_id, load_id)
        if given is None:
            entry.whole = True
        else:
            entry.given = entry.given.union(given.tolist())

    def note_changes(self, day: date, months: Months, values: Values) -> None:
        """Record changes of a noted vintage, NaN for a withdrawal. `months` is sorted."""
        self.cover(months)
        self._rewind_before(day)
        self._days[day].changes.append((months, values))

    def cover(self, months: Months) -> None:
        """Widen the calendar to hold these sorted months."""
        first, last = months.item(0), months.item(-1)
        if not self._state.size:
            self.first_month = first
        if first < self.first_month or last >= self.first_month + self._state.size:
            before = max(self.first_month - first, 0)
            # With room to spare, since each new vintage brings one more month.
            after = max(last + 24 - self.first_month - len(self._state), 0)
            parts = np.full(before, np.nan), self._state, np.full(after, np.nan)
            self._state = np.concatenate(parts)
            self.first_month -= before

    def known_on(self, day: date) -> Values:
        """Return a copy of the values known on a day, one a month from `first_month`."""
        stop = bisect_right(self._dates, day)
        if stop < self._applied:
            self._rewind()
        for passed in self._dates[self._applied : stop]:
            for months, values in self._days[passed].changes:
                self._state[months - self.first_month] = values
        self._applied = stop
        return self._state.copy()

    def repairs(
        self, day: date, months: Months, old: Values
    ) -> Iterator[tuple[date, Months, Values]]:
        """Find the rows that later vintages need once these months change on an earlier day.

        A later vintage that repeated the old value stored nothing for it, and must now say so.
        """
        for later in self._dates[bisect_right(self._dates, day) :]:
            entry = self._days[later]
            has = np.full(len(months), True) if entry.whole else np.isin(months, list(entry.given))
            silent = has.copy()
            for changed, _ in entry.changes:
                silent &= ~np.isin(months, changed)
            if silent.any():
                yield later, months[silent], old[silent]
            months, old = months[~has], old[~has]
            if not len(months):
                return

    def _rewind_before(self, day: date) -> None:
        if self._applied and day <= self._dates[self._applied - 1]:
            self._rewind()

    def _rewind(self) -> None:
        self._state[:] = np.nan
        self._applied = 0


def read_ledgers(warehouse: Warehouse, series_ids: Sequence[str]) -> dict[str, Ledger]:
    """Read the ledger of each of these series that the warehouse holds."""
    ledgers: dict[str, Ledger] = {}
    sql = f"""
        SELECT series_id, vintage_date, frequency, held, max(load_id) AS load_id
        FROM store.vintages WHERE {WANTED} GROUP BY ALL
    """
    note_rows(ledgers, warehouse.rows(sql, list(series_ids)), read_batches(warehouse, series_ids))
    return ledgers


def read_batches(warehouse: Warehouse, series_ids: Sequence[str]) -> pd.DataFrame:
    """Return these series' changes in the order of storing, one row a series and vintage."""
    return warehouse.frame(
        f"""
        SELECT load_id, series_id, vintage_date,
            list(date_diff('month', DATE '1970-01-01', period)) AS months,
            list(coalesce(value, 'NaN'::DOUBLE)) AS "values"
        FROM store.changes WHERE {WANTED}
        GROUP BY load_id, series_id, vintage_date, sequence ORDER BY sequence
        """,
        list(series_ids),
    )


def note_rows(ledgers: dict[str, Ledger], vintages: Iterable[Row], batches: pd.DataFrame) -> None:
    """Enter rows of `store.vintages`, and their changes, in the ledgers."""
    for row in vintages:
        if row["series_id"] not in ledgers:
            ledgers[row["series_id"]] = Ledger(row["frequency"])
        given = row["held"] and np.array(row["held"], "datetime64[M]").astype(np.int64)
        ledgers[row["series_id"]].note_vintage(row["vintage_date"], given, row["load_id"])
    for _, series_id, day, months, values in batches.itertuples(index=False):
        order = np.argsort(months)
        ledgers[series_id].note_changes(day.date(), months[order], values[order])
