"""Storing vintages: only what changed, and with the same answers in any order of loading."""

from collections import Counter
from collections.abc import Callable, Sequence
from datetime import date
from operator import attrgetter
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from warehouse.clock import utc_now
from warehouse.connection import Row, Warehouse
from warehouse.errors import WarehouseError
from warehouse.ledger import Ledger, Months, Values, read_ledgers
from warehouse.load import Load, Receipt, Vintage

_ROWS_PER_INSERT = 500_000
KINDS = ("added", "revised", "withdrawn")


class Change(NamedTuple):
    """What a vintage did to one series: its values before and after, one a month.

    `given` is where the vintage had a row, and `changed` where the two differ. `follows` is the
    date and the load of the vintage that gave `old`.
    """

    series_id: str
    first_month: int
    old: Values
    new: Values
    given: Months
    changed: Months
    follows: tuple[date, int] | None
    added: int
    revised: int
    withdrawn: int


Watch: TypeAlias = Callable[[Vintage, list[Change]], None]


class Loader:
    """Stores loads one after another, and writes them in large batches."""

    def __init__(self, warehouse: Warehouse) -> None:
        self.warehouse = warehouse
        self.load_id = warehouse.value("SELECT coalesce(max(load_id), 0) FROM store.loads")
        self.sequence = warehouse.value("SELECT coalesce(max(sequence), 0) FROM store.changes")
        self.ledgers: dict[str, Ledger] = {}
        self.loads: list[Row] = []
        self.aliases: list[Row] = []
        self.vintages: list[tuple[str, date, str, list[date] | None, int]] = []
        self.changes: list[tuple[str, date, int, int, Months, Values]] = []
        self.pending_rows = 0
        self.corrected: dict[str, tuple[date, int]] = {}

    def store(self, load: Load, fingerprint: str = "", watch: Watch | None = None) -> None:
        """Store a load, and show `watch` what each vintage changes."""
        self.load_id += 1
        counts: Counter[str] = Counter()
        dates, aliases = [], dict[str, str]()
        for vintage in load.vintages:
            changes = self.store_vintage(vintage, self.load_id, load.origin)
            counts.update({kind: sum(map(attrgetter(kind), changes)) for kind in KINDS})
            dates.append(vintage.vintage_date)
            aliases |= vintage.aliases
            if watch:
                watch(vintage, changes)
        self.aliases += [
            {"alias": alias, "series_id": series_id, "load_id": self.load_id}
            for alias, series_id in aliases.items()
        ]
        row = {
            "load_id": self.load_id,
            "loaded_at": utc_now(),
            "source": load.source,
            "origin": load.origin,
            "sha256": load.sha256,
            "fingerprint": fingerprint,
            "newest_vintage": max(dates, default=None),
        }
        self.loads.append(row | {kind: counts[kind] for kind in KINDS})

    def finish(self) -> Receipt:
        """Write all that is still pending."""
        self._flush()
        self.warehouse.append("loads", self.loads)
        self.warehouse.append("aliases", self.aliases)
        warnings = []
        if self.corrected:
            series_id, (day, load_id) = next(iter(self.corrected.items()))
            others = f" and {len(self.corrected) - 1} more" if len(self.corrected) > 1 else ""
            warnings.append(
                f"{series_id}{others} already had other values for the vintage of {day}, from load "
                f"{load_id}. The new ones count as a correction; a separate vintage needs its own "
                "--vintage date."
            )
        added, revised, withdrawn = (sum(load[kind] for load in self.loads) for kind in KINDS)
        newest = max(filter(None, (load["newest_vintage"] for load in self.loads)), default=None)
        ids = tuple(load["load_id"] for load in self.loads)
        return Receipt(len(self.ledgers), added, revised, withdrawn, tuple(warnings), newest, ids)

    def open_ledgers(self, frequencies: dict[str, str]) -> None:
        """Read these series in one query. One that is not stored will have the frequency given."""
        stored = read_ledgers(self.warehouse, list(frequencies))
        self.ledgers |= {name: stored.get(name) or Ledger(f) for name, f in frequencies.items()}

    def store_vintage(self, vintage: Vintage, load_id: int, origin: str) -> list[Change]:
        """Store one vintage as part of a load, and return what it does to each series."""
        self.sequence += 1
        if unseen := [name for name in vintage.series_ids if name not in self.ledgers]:
            self.open_ledgers(dict.fromkeys(unseen, vintage.frequency))
        self._check_frequency(vintage.series_ids, vintage.frequency, origin)
        months = vintage.periods.astype("datetime64[M]").astype(np.int64)
        changes = []
        for series_id, values in zip(vintage.series_ids, vintage.values.T, strict=True):
            if vintage.whole:
                changes.append(self._store_series(series_id, vintage, load_id, months, values))
            elif (has := ~np.isnan(values)).any():
                changes.append(
                    self._store_series(series_id, vintage, load_id, months[has], values[has])
                )
        if self.pending_rows > _ROWS_PER_INSERT:
            self._flush()
        return changes

    def _check_frequency(self, series_ids: Sequence[str], frequency: str, origin: str) -> None:
        for series_id in series_ids:
            ledger = self.ledgers[series_id]
            if ledger.frequency != frequency:
                _, load_id = ledger.last_vintage(date.max) or (None, self.load_id)
                raise WarehouseError(
                    f"{series_id} is {frequency} in {origin} but {ledger.frequency} in the "
                    "warehouse. A series has one frequency: give --frequency, or another name "
                    f"with --name. If the warehouse is wrong, use `cliots unload {load_id}`."
                )

    def _store_series(
        self, series_id: str, vintage: Vintage, load_id: int, months: Months, values: Values
    ) -> Change:
        ledger, day = self.ledgers[series_id], vintage.vintage_date
        if len(months):
            ledger.cover(months)
        old, follows = ledger.known_on(day), ledger.last_vintage(day)
        given, new = months - ledger.first_month, old.copy()
        if vintage.whole:
            new.fill(np.nan)
        new[given] = values
        (changed,) = ((old != new) & ~(np.isnan(old) & np.isnan(new))).nonzero()
        was, now = old[changed], new[changed]
        added, withdrawn = (int(np.count_nonzero(np.isnan(part))) for part in (was, now))
        if len(changed) > added and follows and follows[0] == day and follows[1] != load_id:
            self.corrected[series_id] = follows
        ledger.note_vintage(day, None if vintage.whole else months, load_id)
        periods = None if vintage.whole else months.astype("datetime64[M]").tolist()
        self.vintages.append((series_id, day, vintage.frequency, periods, load_id))
        first_month = ledger.first_month
        if len(changed):
            at = changed + first_month
            for row_day, row_months, row_values in [(day, at, now), *ledger.repairs(day, at, was)]:
                ledger.note_changes(row_day, row_months, row_values)
                row = (series_id, row_day, self.sequence, load_id, row_months, row_values)
                self.changes.append(row)
                self.pending_rows += len(row_months)
        counts = added, len(changed) - added - withdrawn, withdrawn
        return Change(series_id, first_month, old, new, given, changed, follows, *counts)

    def _flush(self) -> None:
        columns = ["series_id", "vintage_date", "frequency", "held", "load_id"]
        self.warehouse.append("vintages", pd.DataFrame(self.vintages, columns=columns))
        if self.changes:
            names, days, sequences, load_ids, months, values = zip(*self.changes, strict=True)
            sizes = [len(batch) for batch in months]
            rows = {
                "series_id": pd.Categorical(names).repeat(sizes),
                "period": np.concatenate(months).astype("datetime64[M]").astype("datetime64[s]"),
                "vintage_date": np.array(days, "datetime64[s]").repeat(sizes),
                "value": np.concatenate(values),
                "sequence": np.array(sequences, np.int32).repeat(sizes),
                "load_id": np.array(load_ids, np.int32).repeat(sizes),
            }
            self.warehouse.append("changes", pd.DataFrame(rows))
        self.vintages, self.changes, self.pending_rows = [], [], 0
