"""Storing vintages: only what changed, and with the same answers in any order of loading."""

from collections import Counter
from collections.abc import Iterable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from warehouse.connection import Warehouse, utc_now
from warehouse.errors import WarehouseError
from warehouse.ledger import Ledger, Months, Values, read_ledgers
from warehouse.load import Load, Receipt, Vintage

_ROWS_PER_INSERT = 500_000
_KINDS = ("added", "revised", "withdrawn")


def store_loads(warehouse: Warehouse, loads: Iterable[Load]) -> Receipt:
    """Store each load's vintages and its provenance. Call this inside a transaction."""
    loader = _Loader(warehouse)
    for load in loads:
        loader.store(load)
    return loader.finish()


class _Loader:
    def __init__(self, warehouse: Warehouse) -> None:
        self.warehouse = warehouse
        self.load_id = warehouse.value("SELECT coalesce(max(load_id), 0) FROM store.loads")
        self.sequence = warehouse.value("SELECT coalesce(max(sequence), 0) FROM store.changes")
        self.ledgers: dict[str, Ledger] = {}
        self.loads: list[dict[str, Any]] = []
        self.vintages: list[tuple[str, date, str, list[date] | None, int]] = []
        self.changes: list[tuple[str, date, int, Months, Values]] = []
        self.pending_rows = 0
        self.counts: Counter[str] = Counter()
        self.corrected: dict[str, date] = {}
        self.warnings: list[str] = []

    def store(self, load: Load) -> None:
        self.load_id += 1
        self.counts = Counter()
        dates = []
        for vintage in load.vintages:
            self._store_vintage(vintage, load.origin)
            dates.append(vintage.vintage_date)
        self.loads.append(
            {
                "load_id": self.load_id,
                "loaded_at": utc_now(),
                "source": load.source,
                "origin": load.origin,
                "sha256": load.sha256,
                "newest_vintage": max(dates, default=None),
            }
            | {kind: self.counts[kind] for kind in _KINDS}
        )

    def finish(self) -> Receipt:
        self._flush()
        self.warehouse.append("loads", self.loads)
        if self.corrected:
            series_id, day = next(iter(self.corrected.items()))
            others = f" and {len(self.corrected) - 1} more" if len(self.corrected) > 1 else ""
            self.warnings.append(
                f"{series_id}{others} already had other values for the vintage of {day}. The new "
                "ones count as a correction; a separate vintage needs its own --vintage date."
            )
        added, revised, withdrawn = (sum(load[kind] for load in self.loads) for kind in _KINDS)
        warnings = tuple(dict.fromkeys(self.warnings))
        newest = max(filter(None, (load["newest_vintage"] for load in self.loads)), default=None)
        return Receipt(len(self.ledgers), added, revised, withdrawn, warnings, newest)

    def _store_vintage(self, vintage: Vintage, origin: str) -> None:
        self.sequence += 1
        if unseen := [name for name in vintage.series_ids if name not in self.ledgers]:
            stored = read_ledgers(self.warehouse, unseen)
            self.ledgers |= {name: stored.get(name) or Ledger(vintage.frequency) for name in unseen}
        months = vintage.periods.astype("datetime64[M]").astype(np.int64)
        for series_id, values in zip(vintage.series_ids, vintage.values.T, strict=True):
            held = self.ledgers[series_id].frequency
            if held != vintage.frequency:
                raise WarehouseError(
                    f"{series_id} is {vintage.frequency} in {origin} but {held} in the warehouse. "
                    "A series has one frequency: give --frequency, or another name with --name."
                )
            self._store_series(series_id, vintage, months, values)
        if self.pending_rows > _ROWS_PER_INSERT:
            self._flush()

    def _store_series(
        self, series_id: str, vintage: Vintage, months: Months, values: Values
    ) -> None:
        ledger, day = self.ledgers[series_id], vintage.vintage_date
        if not vintage.whole:
            months, values = months[~np.isnan(values)], values[~np.isnan(values)]
        if len(months):
            ledger.cover(months)
        elif not vintage.whole:
            return
        old = ledger.known_on(day)
        new = np.full(len(old), np.nan) if vintage.whole else old.copy()
        positions = months - ledger.first_month
        new[positions] = values
        if not vintage.whole and (ratio := _change_of_base(old, positions, values)):
            self.warnings.append(
                f"{series_id} is about {ratio:.3g} times its stored values where they overlap, "
                "like a change of base or units. Growth across the join would be false: load the "
                "whole history on the new base."
            )

        # A value is unequal to itself only if it is missing.
        (changed,) = ((old != new) & ((old == old) | (new == new))).nonzero()
        old, new = old[changed], new[changed]
        added, withdrawn = int(np.count_nonzero(old != old)), int(np.count_nonzero(new != new))
        self.counts["added"] += added
        self.counts["withdrawn"] += withdrawn
        self.counts["revised"] += len(changed) - added - withdrawn
        if len(changed) > added and ledger.has_vintage(day):
            self.corrected[series_id] = day
        if ledger.note_vintage(day, None if vintage.whole else months) or len(changed):
            held = None if vintage.whole else months.astype("datetime64[M]").tolist()
            self.vintages.append((series_id, day, vintage.frequency, held, self.load_id))
        if len(changed):
            changed_months = changed + ledger.first_month
            repairs = list(ledger.repairs(day, changed_months, old))
            for row_day, row_months, row_values in [(day, changed_months, new), *repairs]:
                ledger.note_changes(row_day, row_months, row_values)
                self.changes.append((series_id, row_day, self.sequence, row_months, row_values))
                self.pending_rows += len(row_months)

    def _flush(self) -> None:
        columns = ["series_id", "vintage_date", "frequency", "held", "load_id"]
        self.warehouse.append("vintages", pd.DataFrame(self.vintages, columns=columns))
        if self.changes:
            names, days, sequences, months, values = zip(*self.changes, strict=True)
            sizes = [len(batch) for batch in months]
            rows = {
                "series_id": pd.Categorical(names).repeat(sizes),
                "period": np.concatenate(months).astype("datetime64[M]").astype("datetime64[s]"),
                "vintage_date": np.array(days, "datetime64[s]").repeat(sizes),
                "value": np.concatenate(values),
                "sequence": np.repeat(sequences, sizes),
            }
            self.warehouse.append("changes", pd.DataFrame(rows))
        self.vintages, self.changes, self.pending_rows = [], [], 0


def _change_of_base(old: Values, positions: Months, values: Values) -> float | None:
    """Return the factor by which a partial file rescales the overlap, if it plainly does."""
    with np.errstate(all="ignore"):
        shifts = np.log(values / old[positions])
    shifts = shifts[np.isfinite(shifts)]
    if not len(shifts) or np.count_nonzero(old == old) == np.isfinite(old[positions]).sum():
        return None
    shift = float(np.median(shifts))
    # A revision moves a few months by a few percent; a new base moves them all alike.
    large = abs(shift) > (0.01 if len(shifts) >= 6 else 0.1)
    alike = np.mean(np.abs(shifts - shift) < abs(shift) / 2) >= 0.8
    return float(np.exp(shift)) if large and alike else None
